"""How a design carries the demand: on cheapest paths, or split as is cheapest where those would overflow."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.network.arrays import Network
from solver.network.dtypes import Floats, Ints, Mask
from solver.network.flows.memory import split_once
from solver.network.flows.splitting import Split, cheapest_split, never
from solver.network.flows.traffic import Steps, Traffic
from solver.network.paths import load_of, shortest_paths
from solver.network.reach import arcs_of

# Flows may pass a capacity by this share of it, and cost this share more than their tolls prove.
FLOW_TOLERANCE = 5e-7


class Stopped(Exception):
    """While a linear programme ran."""


class Carriage(NamedTuple):
    routing_cost: Floats
    unserved_amount: Floats
    unserved_cost: Floats
    """These three are per demand, and for its whole amount."""
    flow: Floats
    """[link, direction]"""
    taken: Mask
    """The links that a served demand crosses, even one with no amount."""
    paths: Steps | None = None
    """Over slots. None if each demand that is served takes its cheapest path."""
    path_amount: Floats = np.zeros(0)
    path_unit_cost: Floats = np.zeros(0)
    toll: Floats | None = None
    """Per slot: what a unit more of its capacity would save."""

    @property
    def cost(self) -> float:
        return float(np.sum(self.routing_cost)) + float(np.sum(self.unserved_cost))


class DesignTraffic(NamedTuple):
    """A design's traffic, with the slot of each arc and the row of each demand."""

    traffic: Traffic
    slot: Ints
    row: Ints


def carry(
    network: Network, design: Mask, should_stop: Callable[[], bool] = never, near: Carriage | None = None
) -> Carriage | None:
    """None if a demand that must be served has no route, or does not fit.

    Starting `near` the carriage of a similar design is quicker, but may break ties between flows another way.
    """
    demands, (unit_cost, flow, taken) = network.demands, load_of(network, design)
    if np.isinf(np.minimum(unit_cost, demands.unserved_cost)).any():
        return None
    if network.has_capacities and (flow > network.limit[:, None]).any():
        return _split_over(network, design, should_stop, near)
    served = unit_cost <= demands.unserved_cost
    routing, staying = np.where(served, unit_cost, 0), np.where(served, 0, demands.unserved_cost)
    return Carriage(demands.amount * routing, demands.amount * ~served, demands.amount * staying, flow, taken)


def traffic_over(network: Network, design: Mask) -> DesignTraffic:
    demands, arcs = network.demands, arcs_of(network, design & (network.limit > 0))
    row = np.flatnonzero(demands.amount > 0)
    traffic = Traffic(
        arcs.vertices,
        arcs.tail,
        arcs.head,
        network.limit[arcs.slot // 2],
        network.class_unit_costs().reshape(-1, network.links.unit_cost.size)[:, arcs.slot],
        arcs.exit[demands.origin[row]],
        demands.destination[row],
        demands.amount[row],
        demands.unserved_cost[row],
        demands.cost_class[row],
    )
    return DesignTraffic(traffic, arcs.slot, row)


def _split_near(near: Carriage, over: DesignTraffic, should_stop: Callable[[], bool]) -> Split:
    if near.paths is None or near.toll is None:
        return cheapest_split(over.traffic, should_stop=should_stop)
    arc = np.full(len(near.toll), -1)
    arc[over.slot] = np.arange(len(over.slot))
    paths = Steps(np.searchsorted(over.row, near.paths.demand), near.paths.path, arc[near.paths.arc])
    is_whole = np.bincount(paths.path, paths.arc < 0, len(paths.demand)) == 0
    return cheapest_split(over.traffic, near.toll[over.slot], np.inf, should_stop, paths.only(is_whole))


def _split_over(
    network: Network, design: Mask, should_stop: Callable[[], bool], near: Carriage | None
) -> Carriage | None:
    traffic, slot, row = over = traffic_over(network, design)
    split = split_once(traffic, should_stop) if near is None else _split_near(near, over, should_stop)
    if split.cost == np.inf:
        if should_stop():
            raise Stopped
        return None
    demands, links, rows = network.demands, network.links, len(network.demands.amount)
    paths = Steps(row[split.paths.demand], split.paths.path, slot[split.paths.arc])
    unit_cost = split.paths.sums(traffic.unit_cost, traffic.cost_class)
    flow, unserved = np.zeros(links.unit_cost.shape), np.zeros(rows)
    flow.flat[slot], unserved[row] = split.load(), split.unserved
    if (flow > network.limit[:, None] * (1 + FLOW_TOLERANCE)).any():
        raise ArithmeticError("the linear programme's flows pass a capacity")
    if split.cost - split.bound > FLOW_TOLERANCE * (split.cost + float(np.sum(split.toll * split.load()))):
        raise ArithmeticError(f"flows cost {split.cost}, but their tolls prove only {split.bound}")

    taken = flow.sum(axis=1) > 0
    for connections in shortest_paths(network, design, np.flatnonzero(demands.amount == 0)):
        taken[connections.step_slot // 2] = True
    return Carriage(
        np.bincount(paths.demand, split.amount * unit_cost, rows).astype(np.float64),
        unserved,
        unserved * np.where(unserved > 0, demands.unserved_cost, 0),
        np.minimum(flow, network.limit[:, None]),
        taken,
        paths,
        split.amount,
        unit_cost,
        np.bincount(slot, split.toll, flow.size).astype(np.float64),
    )
