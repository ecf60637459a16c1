"""Finding each demand's own graph, by a search backwards from its destination."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.kernels.atomics import read
from solver.engine.kernels.compiler import ZERO, inlined, kernel
from solver.engine.kernels.heap import Heap, new_heap, pop, push
from solver.engine.problem import Problem, group_of_demand
from solver.engine.routing.shortest_paths import Adjacency, graph_of
from solver.network.dtypes import Floats, Ints, Mask

SOURCE, SINK = 0, 1
# Columns of `Subgraphs.arcs`. NODES is how many nodes the arcs up to this one have between them.
TAIL, HEAD, CHOICE, NODES = range(4)
# Columns of `Subgraphs.costs`. THROUGH is the least detour of a path over the arc.
DETOUR, THROUGH = range(2)
# The first demands show whether all will fit, so that little is lost where they will not.
_SAMPLE = 32
_UNNUMBERED = -1


class Subgraphs(NamedTuple):
    """Costs are per unit of amount. Nodes are numbered within each demand's graph."""

    first_arc: Ints
    first_node: Ints
    arcs: NDArray[np.uint32]
    costs: Floats
    cap: Floats
    """Per demand: the detour of its best way that needs no choice, which may be to go unserved."""


class _Found(NamedTuple):
    """One demand's arcs before contraction, and what is known of their nodes."""

    tail: Ints
    head: Ints
    choice: Ints
    detour: Floats
    through: Floats
    sorter: Heap
    to_go: Floats
    """Per node, as are the rest: the least detour from there on."""
    settled: Ints
    outs: Ints
    ins: Ints
    arc_out: Ints
    arc_in: Ints
    merged_into: Ints
    number: Ints
    heap: Heap


def never_cross(problem: Problem) -> bool:
    """Whether no group could use a paid link both ways, so that the rule against counterflow adds nothing."""
    is_dead_end = ~problem.through
    if len(origins := np.unique(problem.origin)) == 1:
        is_dead_end[origins] = True
    is_two_way = np.isfinite(problem.unit_cost[0]) & ~is_dead_end[problem.ends]
    return not (is_two_way[0::2] & is_two_way[1::2] & (problem.build_cost[problem.choice] > 0)).any()


def subgraphs_of(problem: Problem, distance: Floats, most_arcs: int, halt: Ints) -> Subgraphs | None:
    """None if they would have more arcs than that, or after a halt."""
    demands, nodes, slots = len(problem.amount), len(problem.through), len(problem.ends)
    per_arc = *np.zeros((3, slots), np.int64), *np.zeros((2, slots)), new_heap(slots)
    found = _Found._make([*per_arc, np.full(nodes, np.inf), *np.zeros((7, nodes), np.int64), new_heap(nodes)])
    # Pages that are never written take no memory.
    first_arc, first_node = np.zeros((2, demands + 1), np.int64)
    graphs = Subgraphs(
        first_arc,
        first_node,
        np.empty((most_arcs, 4), np.uint32),
        np.empty((most_arcs, 2)),
        np.zeros(demands),
    )
    group, everything = group_of_demand(problem), np.ones(len(problem.build_cost), np.bool_)
    is_free, of_class = problem.build_cost == 0, problem.cost_class[group]
    for cost_class in np.unique(problem.cost_class):
        backwards = graph_of(problem, everything, problem.unit_cost[cost_class][np.arange(slots) ^ 1])
        first, last = np.searchsorted(of_class, [cost_class, cost_class + 1])
        if not _extract(problem, distance, backwards, group, is_free, first, last, found, graphs, halt):
            return None
    return graphs._replace(arcs=graphs.arcs[: first_arc[-1]], costs=graphs.costs[: first_arc[-1]])


@kernel
def _extract(
    problem: Problem,
    distance: Floats,
    backwards: Adjacency,
    group: Ints,
    is_free: Mask,
    first: int,
    last: int,
    found: _Found,
    graphs: Subgraphs,
    halt: Ints,
) -> bool:
    for demand in range(first, last):
        reach = distance[group[demand] * len(problem.through) :]
        origin, destination = problem.origin[group[demand]], problem.destination[demand]
        cap = problem.unserved_cost[demand] - min(reach[destination], problem.unserved_cost[demand])
        nodes, arcs = _search(problem, reach, backwards, origin, destination, cap, found)
        _contract(is_free, origin, nodes, arcs, found)
        if graphs.first_arc[demand] + arcs > len(graphs.arcs) or read(halt, 0):
            return False
        _store(is_free, origin, destination, demand, cap, arcs, found, graphs)
        for node in found.settled[:nodes]:
            found.to_go[node] = np.inf
        if graphs.first_arc[demand + 1] * len(group) > 4 * len(graphs.arcs) * max(demand + 1, _SAMPLE):
            return False
    return True


@inlined
def _search(
    problem: Problem,
    reach: Floats,
    backwards: Adjacency,
    origin: int,
    destination: int,
    cap: float,
    found: _Found,
) -> tuple[int, int]:
    """Dijkstra's algorithm over the detours, as far as the cap. Return the numbers of nodes and arcs."""
    nodes = arcs = 0
    found.to_go[destination], found.outs[destination] = 0.0, 0
    size = push(found.heap, ZERO, destination, 0.0)
    while size:
        node, size = pop(found.heap, size)
        found.settled[nodes], nodes = node, nodes + 1
        for arc in range(backwards.first_arc[node], backwards.first_arc[node + 1] * (node != origin)):
            tail = backwards.head[arc]
            detour = max(reach[tail] + backwards.cost[arc] - reach[node], 0.0)
            through = found.to_go[node] + detour
            if reach[tail] == np.inf or through >= cap or tail == destination:
                continue
            if not (problem.through[tail] or tail == origin):
                continue
            found.tail[arcs], found.head[arcs] = tail, node
            found.choice[arcs] = problem.choice[backwards.slot[arc] >> 1]
            found.detour[arcs], found.through[arcs] = detour, through
            found.outs[tail] = 1 + found.outs[tail] * (found.to_go[tail] < np.inf)
            found.arc_out[tail], arcs = arcs, arcs + 1
            if through < found.to_go[tail]:
                found.to_go[tail], size = through, push(found.heap, size, tail, through)
    return nodes, arcs


@inlined
def _contract(is_free: Mask, origin: int, nodes: int, arcs: int, found: _Found) -> None:
    """A node whose only way on is free joins the next. One whose only way in is free, from the origin, joins
    that.

    An arc that is contracted is left as a loop.
    """
    for node in found.settled[:nodes]:
        found.merged_into[node], found.ins[node], found.number[node] = node, 0, _UNNUMBERED
        if node != origin and found.outs[node] == 1 and is_free[found.choice[found.arc_out[node]]]:
            found.merged_into[node] = found.merged_into[found.head[found.arc_out[node]]]
    for arc in range(arcs):
        head = found.merged_into[found.head[arc]]
        found.detour[arc] += found.to_go[found.head[arc]] - found.to_go[head]
        found.tail[arc], found.head[arc] = found.merged_into[found.tail[arc]], head
        if found.tail[arc] != head:
            found.ins[head], found.arc_in[head] = found.ins[head] + 1, arc
    for node in found.settled[1:nodes]:
        way_in = found.arc_in[node]
        if found.ins[node] == 1 and found.tail[way_in] == origin and is_free[found.choice[way_in]]:
            found.head[way_in] = found.merged_into[node] = origin
    for arc in range(arcs):
        tail = found.tail[arc]
        if tail != found.merged_into[tail]:
            found.tail[arc] = origin
            found.detour[arc] += found.detour[found.arc_in[tail]]


@inlined
def _store(
    is_free: Mask,
    origin: int,
    destination: int,
    demand: int,
    cap: float,
    arcs: int,
    found: _Found,
    graphs: Subgraphs,
) -> None:
    size, at, nodes = ZERO, graphs.first_arc[demand], 2
    for arc in range(arcs):
        if found.tail[arc] == origin and found.head[arc] == destination and is_free[found.choice[arc]]:
            cap = min(cap, found.detour[arc])
        elif found.tail[arc] != found.head[arc] and found.head[arc] != origin:
            size = push(found.sorter, size, arc, found.through[arc])
    found.number[origin], found.number[destination] = SOURCE, SINK
    while size:
        arc, size = pop(found.sorter, size)
        if found.through[arc] < cap:
            for column, node in ((TAIL, found.tail[arc]), (HEAD, found.head[arc])):
                if found.number[node] == _UNNUMBERED:
                    found.number[node], nodes = nodes, nodes + 1
                graphs.arcs[at, column] = found.number[node]
            graphs.arcs[at, CHOICE], graphs.arcs[at, NODES] = found.choice[arc], nodes
            graphs.costs[at, DETOUR], graphs.costs[at, THROUGH] = found.detour[arc], found.through[arc]
            at += 1
    graphs.first_arc[demand + 1], graphs.cap[demand] = at, cap
    graphs.first_node[demand + 1] = graphs.first_node[demand] + nodes
