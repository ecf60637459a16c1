"""The form of an instance that kernels work on: usable links only, and demands in groups.

A link has two slots, 2 × link and 2 × link + 1, one for each direction; `slot ^ 1` is the way back.
A group is the demands with one origin and one tariff. They share a shortest-path tree, and so never
cross a link in opposite directions.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from solver.network import Network
from solver.network.dtypes import Floats, Ints, Mask


class Problem(NamedTuple):
    through: Mask
    ends: Ints
    """Slot s leads from node `ends[s]` to node `ends[s ^ 1]`."""
    build_cost: Floats
    unit_cost: Floats
    """[tariff, slot]; infinite against a one-way link."""
    first_slot: Ints
    slots: Ints
    """The slots that leave node n are `slots[first_slot[n] : first_slot[n + 1]]`."""
    origin: Ints
    tariff: Ints
    first_demand: Ints
    """Per group, as are `origin` and `tariff`."""
    destination: Ints
    amount: Floats


class DemandRows(NamedTuple):
    origin: Ints
    destination: Ints
    amount: Floats
    tariff: Ints


def problem_of(network: Network) -> Problem:
    """Link k of the problem is the network's k-th usable link."""
    links, demands = network.links, network.demands
    tariffs = len(demands.tariff_start) - 1
    unit_cost = np.tile(links.unit_cost, (tariffs, 1, 1))
    own = np.repeat(np.arange(tariffs), np.diff(demands.tariff_start)), demands.tariff_link
    unit_cost[own] = np.where(np.isinf(unit_cost[own]), np.inf, demands.tariff_cost[:, None])
    usable = links.usable
    rows = DemandRows(demands.origin, demands.destination, demands.amount, demands.tariff)
    ends = np.column_stack([links.tail, links.head])
    return assemble(network.through, ends[usable], links.build_cost[usable], unit_cost[:, usable], rows)


def assemble(through: Mask, ends: Ints, build_cost: Floats, unit_cost: Floats, rows: DemandRows) -> Problem:
    """Index the links by node, and group the demands, adding up repeated ones."""
    nodes, ends = len(through), ends.ravel()
    keys, row_key = np.unique(
        (rows.tariff * nodes + rows.origin) * nodes + rows.destination, return_inverse=True
    )
    groups, first_demand = np.unique(keys // nodes, return_index=True)
    return Problem(
        through=through,
        ends=ends,
        build_cost=build_cost,
        unit_cost=np.ascontiguousarray(unit_cost).reshape(len(unit_cost), len(ends)),
        first_slot=np.append(0, np.cumsum(np.bincount(ends, minlength=nodes))),
        slots=np.argsort(ends, kind="stable"),
        origin=groups % nodes,
        tariff=groups // nodes,
        first_demand=np.append(first_demand, len(keys)),
        destination=keys % nodes,
        amount=np.bincount(row_key, rows.amount, len(keys)).astype(np.float64),
    )


def group_of_demand(problem: Problem) -> Ints:
    return np.repeat(np.arange(len(problem.origin)), np.diff(problem.first_demand))


def demand_rows(problem: Problem) -> DemandRows:
    group = group_of_demand(problem)
    return DemandRows(problem.origin[group], problem.destination, problem.amount, problem.tariff[group])


def terminals(problem: Problem) -> Mask:
    terminal = np.zeros(len(problem.through), np.bool_)
    terminal[problem.origin] = terminal[problem.destination] = True
    return terminal


def demand_labels(problem: Problem) -> Ints:
    """Where each demand's destination is in an array indexed by group × nodes + node."""
    return group_of_demand(problem) * len(problem.through) + problem.destination


def demand_components(demands: DemandRows, nodes: int) -> Ints:
    """Number each node by the set that demands tie it to. A design need not connect two such sets."""
    graph = csr_array((np.ones(len(demands.origin)), (demands.origin, demands.destination)), (nodes, nodes))
    component: Ints = connected_components(graph, directed=False)[1]
    return component
