"""Growing the shortest-path trees of a design from nothing, and pricing it."""

import numpy as np

from solver.engine.kernels.compiler import NONE, ZERO, inlined, inner, kernel
from solver.engine.kernels.heap import pop, push
from solver.engine.problem import Problem
from solver.engine.routing.state import EFFORT, NO_PARENT, SPENT, STRANDED, Routing
from solver.network.dtypes import Mask


@inlined
def flip(problem: Problem, routing: Routing, choice: int) -> None:
    """Build a choice or take it away, leaving the trees as they are."""
    built = routing.built[choice] = not routing.built[choice]
    routing.money[SPENT] += problem.build_cost[choice] if built else -problem.build_cost[choice]
    for slot in slots_of(problem, choice):
        node = problem.ends[slot]
        at = problem.first_slot[node]
        if built:
            routing.built_slots[at + routing.degree[node]] = slot
            routing.degree[node] += 1
        else:
            routing.degree[node] -= 1
            last = routing.built_slots[at + routing.degree[node]]
            while routing.built_slots[at] != slot:
                at += 1
            routing.built_slots[at] = last


@inlined
def slots_of(problem: Problem, choice: int) -> range:
    return range(2 * problem.first_link[choice], 2 * problem.first_link[choice + 1])


@inlined
def may_leave(problem: Problem, group: int, node: int) -> bool:
    return bool(problem.through[node] or node == problem.origin[group])


@inlined
def settle(problem: Problem, routing: Routing, group: int, size: int, logged: int) -> int:
    """Run Dijkstra's algorithm from the nodes in the heap.

    Unless `logged` is NONE, overwritten labels join the journal; its new size is returned.
    """
    base, unit_cost = group * len(problem.through), problem.unit_cost[problem.cost_class[group]]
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
    routing.money[SPENT] = 0
    for choice in range(len(design)):
        if design[choice]:
            flip(problem, routing, choice)


@inner
def grow_tree(problem: Problem, routing: Routing, group: int) -> int:
    """Return how many of the group's demands lack the route that they need."""
    nodes, origin = len(problem.through), problem.origin[group]
    base = group * nodes
    routing.distance[base : base + nodes] = np.inf
    routing.parent[base : base + nodes] = NO_PARENT
    routing.distance[base + origin] = 0
    settle(problem, routing, group, push(routing.heap, ZERO, origin, 0.0), NONE)
    routing.tally[EFFORT] += nodes
    stranded = 0
    for demand in range(problem.first_demand[group], problem.first_demand[group + 1]):
        stranded += unit_cost_of(problem, routing, base, demand) == np.inf
    return stranded


@inlined
def unit_cost_of(problem: Problem, routing: Routing, base: int, demand: int) -> float:
    return float(min(routing.distance[base + problem.destination[demand]], problem.unserved_cost[demand]))


@kernel
def total_cost(problem: Problem, routing: Routing) -> float:
    """The objective, summed afresh, whatever the budget; infinite if a demand lacks the route it needs."""
    if routing.tally[STRANDED]:
        return np.inf
    spent = 0.0
    for choice in range(len(routing.built)):
        spent += problem.build_cost[choice] * routing.built[choice]
    routing.money[SPENT], total = spent, problem.build_weight * spent
    for group in range(len(problem.origin)):
        base, subtotal = group * len(problem.through), 0.0
        for demand in range(problem.first_demand[group], problem.first_demand[group + 1]):
            subtotal += problem.amount[demand] * unit_cost_of(problem, routing, base, demand)
        total += subtotal
    return total
