"""The form of an instance that kernels work on: usable links in choices, and demands in groups.

A link has two slots, 2 × link and 2 × link + 1, one for each direction; `slot ^ 1` is the way back.
A choice is the links that are built together: most often one. A design is a mask over the choices.
A group is the demands with one origin and one cost class. They never cross a link in opposite
directions, since such flows could be cancelled. Without capacities they share a shortest-path tree.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from solver.network.dtypes import Floats, Ints, Mask


class Problem(NamedTuple):
    through: Mask
    ends: Ints
    """Slot s leads from node `ends[s]` to node `ends[s ^ 1]`."""
    unit_cost: Floats
    """[cost class, slot]; infinite against a one-way link."""
    capacity: Floats
    """Per link, in each direction; infinite if it cannot bind."""
    first_slot: Ints
    slots: Ints
    """The slots that leave node n are `slots[first_slot[n] : first_slot[n + 1]]`."""
    choice: Ints
    first_link: Ints
    """Links are sorted by their choice."""
    build_cost: Floats
    """Per choice, unweighted. One that costs nothing is free, and is in every design."""
    build_weight: float
    budget: float
    origin: Ints
    cost_class: Ints
    first_demand: Ints
    """Per group, as are `origin` and `cost_class`."""
    destination: Ints
    amount: Floats
    unserved_cost: Floats
    """Infinite for a demand that must be served. A group's demands are sorted by destination."""


class LinkRows(NamedTuple):
    ends: Ints
    """[link, end]."""
    unit_cost: Floats
    """[cost class, link, direction]."""
    capacity: Floats
    choice: Ints


class DemandRows(NamedTuple):
    origin: Ints
    destination: Ints
    amount: Floats
    cost_class: Ints
    unserved_cost: Floats

    def only(self, rows: Mask | Ints) -> "DemandRows":
        return DemandRows._make(column[rows] for column in self)


class Money(NamedTuple):
    build_cost: Floats
    build_weight: float
    budget: float


class Design(NamedTuple):
    cost: float
    """Infinite if it strands a demand, or is over the budget."""
    built: Mask


def assemble(through: Mask, links: LinkRows, money: Money, rows: DemandRows) -> Problem:
    """Index the links, which are sorted by choice, and group the demands, adding up repeated ones."""
    nodes, ends = len(through), links.ends.ravel()
    pair = (rows.cost_class * nodes + rows.origin) * nodes + rows.destination
    order = np.lexsort((rows.unserved_cost, pair))
    pair, unserved_cost = pair[order], rows.unserved_cost[order]
    first = np.ones(len(pair), np.bool_)
    first[1:] = (pair[1:] != pair[:-1]) | (unserved_cost[1:] != unserved_cost[:-1])
    pair = pair[first]
    groups, first_demand = np.unique(pair // nodes, return_index=True)
    return Problem(
        through=through,
        ends=ends,
        unit_cost=np.ascontiguousarray(links.unit_cost).reshape(len(links.unit_cost), len(ends)),
        capacity=links.capacity,
        first_slot=starts_of(np.bincount(ends, minlength=nodes)),
        slots=np.argsort(ends, kind="stable"),
        choice=links.choice,
        first_link=starts_of(np.bincount(links.choice, minlength=len(money.build_cost))),
        build_cost=money.build_cost,
        build_weight=float(money.build_weight),
        budget=float(money.budget),
        origin=groups % nodes,
        cost_class=groups // nodes,
        first_demand=np.append(first_demand, len(pair)),
        destination=pair % nodes,
        amount=np.bincount(np.cumsum(first) - 1, rows.amount[order], len(pair)).astype(np.float64),
        unserved_cost=unserved_cost[first],
    )


def starts_of(counts: Ints) -> Ints:
    """Where each of these runs begins, and where the last one ends."""
    return np.append(0, np.cumsum(counts))


def runs(first: Ints, chosen: Ints) -> Ints:
    """The members of the chosen runs, given where each run starts."""
    counts = first[chosen + 1] - first[chosen]
    return np.arange(counts.sum()) + np.repeat(first[chosen] - starts_of(counts)[:-1], counts)


def link_rows(problem: Problem) -> LinkRows:
    cost_classes, links = len(problem.unit_cost), len(problem.choice)
    unit_cost = problem.unit_cost.reshape(cost_classes, links, 2)
    return LinkRows(problem.ends.reshape(links, 2), unit_cost, problem.capacity, problem.choice)


def has_capacities(problem: Problem) -> bool:
    return bool(np.isfinite(problem.capacity).any())


def money_of(problem: Problem) -> Money:
    return Money(problem.build_cost, problem.build_weight, problem.budget)


def group_of_demand(problem: Problem) -> Ints:
    return np.repeat(np.arange(len(problem.origin)), np.diff(problem.first_demand))


def demand_rows(problem: Problem) -> DemandRows:
    group = group_of_demand(problem)
    return DemandRows(
        problem.origin[group],
        problem.destination,
        problem.amount,
        problem.cost_class[group],
        problem.unserved_cost,
    )


def terminals(problem: Problem) -> Mask:
    terminal = np.zeros(len(problem.through), np.bool_)
    terminal[problem.origin] = terminal[problem.destination] = True
    return terminal


def demand_labels(problem: Problem) -> Ints:
    """Where each demand's destination is in an array indexed by group × nodes + node."""
    return group_of_demand(problem) * len(problem.through) + problem.destination


def route_costs(problem: Problem, distance: Floats) -> Floats:
    """What each demand pays, given the distance to its destination."""
    return problem.amount * np.minimum(distance, problem.unserved_cost)


def demand_components(demands: DemandRows, nodes: int) -> Ints:
    """Number each node by the set that demands tie it to. A design need not connect two such sets."""
    tying = demands.only(np.isinf(demands.unserved_cost))
    graph = csr_array((np.ones(len(tying.origin)), (tying.origin, tying.destination)), (nodes, nodes))
    component: Ints = connected_components(graph, directed=False)[1]
    return component
