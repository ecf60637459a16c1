"""Growing the shortest-path trees of a design from nothing, and pricing it."""

import numpy as np

from solver.engine.kernels.atomics import read
from solver.engine.kernels.compiler import NONE, inlined, inner, kernel
from solver.engine.kernels.heap import pop, push
from solver.engine.problem import Problem
from solver.engine.routing.state import EFFORT, NO_PARENT, STRANDED, Routing
from solver.network.dtypes import Mask

# Routing this many arcs takes a few milliseconds, so even a halted run finishes it.
_ARCS_BEFORE_HALTING = 2_000_000


@inlined
def flip(problem: Problem, routing: Routing, link: int) -> None:
    """Build a link or take it away, leaving the trees as they are."""
    routing.built[link] = not routing.built[link]
    for slot in range(2 * link, 2 * link + 2):
        node = problem.ends[slot]
        at = problem.first_slot[node]
        if routing.built[link]:
            routing.built_slots[at + routing.degree[node]] = slot
            routing.degree[node] += 1
        else:
            routing.degree[node] -= 1
            last = routing.built_slots[at + routing.degree[node]]
            while routing.built_slots[at] != slot:
                at += 1
            routing.built_slots[at] = last


@inlined
def may_leave(problem: Problem, group: int, node: int) -> bool:
    return bool(problem.through[node] or node == problem.origin[group])


@inlined
def settle(problem: Problem, routing: Routing, group: int, size: int, logged: int) -> int:
    """Run Dijkstra's algorithm from the nodes in the heap.

    Unless `logged` is NONE, overwritten labels join the journal; its new size is returned.
    """
    base, unit_cost = group * len(problem.through), problem.unit_cost[problem.tariff[group]]
    while size:
        node, size = pop(routing.heap, size)
        if not may_leave(problem, group, node):
            continue
        here, first = routing.distance[base + node], problem.first_slot[node]
        for at in range(first, first + routing.degree[node]):
            slot = routing.built_slots[at]
            neighbour, distance = problem.ends[slot ^ 1], here + unit_cost[slot]
            if distance < routing.distance[base + neighbour]:
                if logged >= 0 and routing.heap.place[neighbour] == 0:
                    logged = log(routing, logged, base + neighbour)
                routing.distance[base + neighbour], routing.parent[base + neighbour] = distance, slot
                size = push(routing.heap, size, neighbour, distance)
    return logged


@inlined
def log(routing: Routing, logged: int, label: int) -> int:
    routing.journal_label[logged] = label
    routing.journal_distance[logged] = routing.distance[label]
    routing.journal_parent[logged] = routing.parent[label]
    return logged + 1


@inner
def set_links(problem: Problem, routing: Routing, design: Mask) -> None:
    routing.degree[:] = 0
    routing.built[:] = False
    for link in range(len(design)):
        if design[link]:
            flip(problem, routing, link)


@inner
def grow_tree(problem: Problem, routing: Routing, group: int) -> int:
    """Return how many of the group's demands have no route."""
    nodes, origin = len(problem.through), problem.origin[group]
    base = group * nodes
    routing.distance[base : base + nodes] = np.inf
    routing.parent[base : base + nodes] = NO_PARENT
    routing.distance[base + origin] = 0
    settle(problem, routing, group, push(routing.heap, 0, origin, 0.0), NONE)
    routing.tally[EFFORT] += nodes
    stranded = 0
    for demand in range(problem.first_demand[group], problem.first_demand[group + 1]):
        stranded += routing.distance[base + problem.destination[demand]] == np.inf
    return stranded


@inlined
def should_halt(routing: Routing, arcs_routed: int) -> bool:
    return bool(arcs_routed > _ARCS_BEFORE_HALTING and read(routing.halt, 0))


@kernel
def load(problem: Problem, routing: Routing, design: Mask) -> int:
    """Route every group over a design. Return how many were routed, which is fewer after a halt."""
    set_links(problem, routing, design)
    routing.tally[STRANDED] = 0
    for group in range(len(problem.origin)):
        if should_halt(routing, group * len(problem.ends)):
            return group
        routing.tally[STRANDED] += grow_tree(problem, routing, group)
    return len(problem.origin)


@kernel
def total_cost(problem: Problem, routing: Routing) -> float:
    """Build plus routing cost, summed afresh; infinite if a demand has no route."""
    if routing.tally[STRANDED]:
        return np.inf
    total = 0.0
    for link in range(len(routing.built)):
        total += problem.build_cost[link] * routing.built[link]
    for group in range(len(problem.origin)):
        base, subtotal = group * len(problem.through), 0.0
        for demand in range(problem.first_demand[group], problem.first_demand[group + 1]):
            subtotal += problem.amount[demand] * routing.distance[base + problem.destination[demand]]
        total += subtotal
    return total
