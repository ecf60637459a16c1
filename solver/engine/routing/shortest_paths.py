"""Shortest paths that are looked at once and not kept, so they need no memory per group."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from solver.engine.kernels.compiler import ZERO, kernel
from solver.engine.kernels.heap import Heap, new_heap, pop, push
from solver.engine.kernels.team import Team
from solver.engine.problem import Problem, route_costs, starts_of
from solver.network.dtypes import Floats, Ints, Mask

Outcome = TypeVar("Outcome")

_MOST_PIECES, _LEAST_ARCS_PER_PIECE = 8, 500_000
# Searching this many takes a few milliseconds, so even a halted run finishes it.
ARCS_BEFORE_HALTING = 2_000_000
_NO_NODES = np.zeros(0, np.int64)


class Adjacency(NamedTuple):
    """The arcs of a design under one cost class, by tail."""

    first_arc: Ints
    head: Ints
    cost: Floats
    slot: Ints
    through: Mask


class Search(NamedTuple):
    """A node that the search stopped short of has an infinite distance."""

    distance: Floats
    via: Ints
    order: Ints
    wanted: Floats
    heap: Heap


def graph_of(problem: Problem, built: Mask, unit_cost: Floats) -> Adjacency:
    slot = problem.slots[(np.repeat(built[problem.choice], 2) & np.isfinite(unit_cost))[problem.slots]]
    first_arc = starts_of(np.bincount(problem.ends[slot], minlength=len(problem.through)))
    return Adjacency(
        first_arc,
        problem.ends[slot ^ 1],
        unit_cost[slot],
        slot,
        problem.through,
    )


def new_search(nodes: int) -> Search:
    return Search(
        np.zeros(nodes),
        np.zeros(nodes, np.int64),
        np.zeros(nodes, np.int64),
        np.zeros(nodes),
        new_heap(nodes),
    )


def distances_within(graph: Adjacency, search: Search, source: int, radius: float) -> Floats:
    _search(graph, search, source, _NO_NODES, radius)
    return search.distance


def search_group(problem: Problem, graph: Adjacency, search: Search, group: int) -> int:
    """Go as far as the group's demands would. Return how many nodes are in `search.order`."""
    demands = demands_of(problem, group)
    radius = problem.unserved_cost[demands].max()
    return _search(graph, search, problem.origin[group], problem.destination[demands], radius)


def path_between(graph: Adjacency, search: Search, ends: Ints, source: int, target: int) -> tuple[Ints, int]:
    """The arcs of a cheapest path, which must exist; and how many nodes it took to find it."""
    settled, arcs = _search(graph, search, source, np.array([target]), np.inf), []
    while target != source:
        arcs.append(search.via[target])
        target = ends[graph.slot[arcs[-1]]]
    return np.array(arcs, np.int64), settled


def demands_of(problem: Problem, group: int) -> slice:
    return slice(problem.first_demand[group], problem.first_demand[group + 1])


def in_pieces(work: Callable[[Ints], Outcome], items: Ints, arcs_each: int, team: Team) -> list[Outcome]:
    """Share the items out among the team, in pieces that do not depend on its size."""
    count = min(len(items) * arcs_each // _LEAST_ARCS_PER_PIECE, len(items), _MOST_PIECES)
    pieces = np.array_split(items, max(count, 1))
    return team.share_out([partial(lambda piece, _: work(piece), piece) for piece in pieces])


class Assignment(NamedTuple):
    cost: float
    """What the demands pay; infinite if one lacks the route it needs, or after a halt."""
    flow: Floats
    """Per slot. A demand of no amount counts for a trace, so that a link in use has a positive flow."""


def assign(problem: Problem, built: Mask, team: Team, halt: Ints, charge: Floats | float = 0.0) -> Assignment:
    """Route every demand over a design, with `charge` added to each slot's unit cost."""
    distance, load = np.full(len(problem.amount), np.inf), np.maximum(problem.amount, 1e-300)

    def route(groups: Ints) -> Floats:
        search, flow = new_search(len(problem.through)), np.zeros(len(problem.ends))
        for group, graph in _with_graphs(problem, built, groups, charge):
            settled, demands = search_group(problem, graph, search, group), demands_of(problem, group)
            distance[demands] = search.distance[problem.destination[demands]]
            if halt[0] or np.isinf(np.minimum(distance[demands], problem.unserved_cost[demands])).any():
                break
            served = load[demands] * (distance[demands] <= problem.unserved_cost[demands])
            _carry(graph, search, settled, problem.ends, problem.destination[demands], served, flow)
        return flow

    flow = np.sum(in_pieces(route, np.arange(len(problem.origin)), len(problem.ends), team), axis=0)
    stranded = halt[0] or np.isinf(np.minimum(distance, problem.unserved_cost)).any()
    return Assignment(np.inf if stranded else float(route_costs(problem, distance).sum()), flow)


def all_distances(problem: Problem, team: Team, halt: Ints) -> Floats:
    """[group × nodes + node], with everything built. A halt may leave some groups' at 0."""
    nodes, everything = len(problem.through), np.ones(len(problem.build_cost), np.bool_)
    distance = np.zeros((len(problem.origin), nodes))

    def measure(groups: Ints) -> None:
        search = new_search(nodes)
        for group, graph in _with_graphs(problem, everything, groups, 0.0):
            if halt[0] and group * len(problem.ends) > ARCS_BEFORE_HALTING:
                return
            distance[group] = distances_within(graph, search, problem.origin[group], np.inf)

    in_pieces(measure, np.arange(len(problem.origin)), len(problem.ends), team)
    return distance.ravel()


def _with_graphs(
    problem: Problem, built: Mask, groups: Ints, charge: Floats | float
) -> Iterator[tuple[int, Adjacency]]:
    for cost_class in np.unique(problem.cost_class[groups]):
        graph = graph_of(problem, built, problem.unit_cost[cost_class] + charge)
        yield from ((group, graph) for group in groups[problem.cost_class[groups] == cost_class])


@kernel
def _search(graph: Adjacency, search: Search, source: int, targets: Ints, radius: float) -> int:
    """Dijkstra's algorithm, out to the radius, or until the targets are reached if there are any."""
    distance, heap = search.distance, search.heap
    distance[:], search.wanted[:] = np.inf, 0.0
    waiting = 0 if len(targets) else -1
    for node in targets:
        waiting += search.wanted[node] == 0
        search.wanted[node] = 1.0
    distance[source], settled = 0.0, 0
    size = push(heap, ZERO, source, 0.0)
    while size and waiting and heap.key[1] <= radius:
        node, size = pop(heap, size)
        search.order[settled] = node
        settled, waiting = settled + 1, waiting - (search.wanted[node] != 0)
        if graph.through[node] or node == source:
            for arc in range(graph.first_arc[node], graph.first_arc[node + 1]):
                head, reached = graph.head[arc], distance[node] + graph.cost[arc]
                if reached < distance[head]:
                    distance[head], search.via[head] = reached, arc
                    size = push(heap, size, head, reached)
    for at in range(1, size + 1):
        distance[heap.node[at]], heap.place[heap.node[at]] = np.inf, 0
    return settled


@kernel
def _carry(
    graph: Adjacency, search: Search, settled: int, ends: Ints, targets: Ints, amount: Floats, flow: Floats
) -> None:
    below = search.wanted
    below[:] = 0.0
    for k in range(len(targets)):
        below[targets[k]] += amount[k]
    for k in range(settled - 1, 0, -1):
        node = search.order[k]
        if below[node]:
            slot = graph.slot[search.via[node]]
            flow[slot] += below[node]
            below[ends[slot]] += below[node]
