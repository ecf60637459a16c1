"""Each demand's cheapest path over a design, and the flows that they add up to."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.network.arrays import Network
from solver.network.dtypes import Floats, Ints, Mask
from solver.network.trees import Router, Trees

_PATHS_AT_ONCE = 5000
_STEPS_AT_ONCE = 5_000_000


class Paths(NamedTuple):
    """The paths of a run of demands."""

    demands: Ints
    unit_cost: Floats
    """Per demand; infinite without a route."""
    step_demand: Ints
    """One entry per link that a served demand crosses, in order from its destination backwards."""
    step_slot: Ints
    """2 × link + direction."""


class Load(NamedTuple):
    unit_cost: Floats
    """Per demand, of its cheapest route, served or not; infinite without one."""
    flow: Floats
    """[link, direction]"""
    taken: Mask
    """The links that a served demand crosses, even one with no amount."""


def shortest_paths(network: Network, design: Mask, demands: Ints | None = None) -> Iterator[Paths]:
    """Route all the demands, or the ascending selection given."""
    router = Router(network, design)
    # A path may pass every node.
    at_once = max(min(_PATHS_AT_ONCE, _STEPS_AT_ONCE // len(network.node_ids)), 2)
    for trees in router.trees(demands):
        served = _served(network, trees)
        for rows in np.array_split(np.arange(len(served)), 1 + len(served) // at_once):
            steps = router.shortcuts.spelled_out(*_walk_back(trees, rows[served[rows]]))
            yield Paths(trees.demands[rows], trees.unit_cost[rows], *steps)


def route_costs(network: Network, design: Mask) -> Floats:
    """`Load.unit_cost` alone."""
    return np.concatenate([np.zeros(0), *(trees.unit_cost for trees in Router(network, design).trees())])


def load_of(network: Network, design: Mask) -> Load:
    router, amount = Router(network, design), network.demands.amount
    unit_cost, (flow, uses) = np.zeros(len(amount)), np.zeros((2, router.shortcuts.arcs))
    for trees in router.trees():
        unit_cost[trees.demands], served = trees.unit_cost, _served(network, trees)
        vertex, arriving = _flow_into_vertices(
            trees.previous, trees.goal[served], amount[trees.demands[served]]
        )
        arc = trees.arc_into(vertex)
        np.add.at(flow, arc, arriving)
        uses[arc] = 1
    flow, uses = (router.shortcuts.on_slots(load).reshape(-1, 2) for load in (flow, uses))
    return Load(unit_cost, flow, uses.sum(axis=1) > 0)


def _served(network: Network, trees: Trees) -> Mask:
    return trees.unit_cost <= network.demands.unserved_cost[trees.demands]


def _walk_back(trees: Trees, rows: Ints) -> tuple[Ints, Ints]:
    walker, at = trees.demands[rows], trees.goal[rows]
    walkers, visited = [walker[:0]], [at[:0]]
    while (moving := trees.previous[at] >= 0).any():
        walker, at = walker[moving], at[moving]
        walkers.append(walker)
        visited.append(at)
        at = trees.previous[at]
    return np.concatenate(walkers), trees.arc_into(np.concatenate(visited))


def _flow_into_vertices(previous: Ints, goal: Ints, amount: Floats) -> tuple[Ints, Floats]:
    """Add amounts up from the leaves, touching each vertex on a path once, however many paths share it."""
    waiting, scratch = np.zeros(len(previous), np.int64), np.empty(len(previous), np.int64)
    is_seen = previous < 0

    def distinct(vertices: Ints) -> Ints:
        scratch[vertices] = positions = np.arange(len(vertices))
        once: Ints = vertices[scratch[vertices] == positions]
        return once

    at = goals = distinct(goal[~is_seen[goal]])
    while len(at):
        is_seen[at], at = True, previous[at]
        np.add.at(waiting, at, 1)
        at = distinct(at[~is_seen[at]])

    flow = np.bincount(goal, amount, len(previous)).astype(np.float64, copy=False)
    at, done = goals[waiting[goals] == 0], [goals[:0]]
    while len(at):
        done.append(at)
        parent = previous[at]
        np.add.at(flow, parent, flow[at])
        np.subtract.at(waiting, parent, 1)
        at = distinct(parent[(waiting[parent] == 0) & (previous[parent] >= 0)])
    vertices = np.concatenate(done)
    return vertices, flow[vertices]
