"""Giving demands a route, by building the cheapest paths that are missing."""

from typing import NamedTuple

import numpy as np

from solver.engine.kernels.atomics import read
from solver.engine.kernels.compiler import ZERO, inlined, inner, kernel
from solver.engine.kernels.heap import pop, push
from solver.engine.problem import Problem
from solver.engine.routing.state import EFFORT, NO_DEMAND, NO_PARENT, STRANDED, Routing
from solver.engine.routing.trees import flip, grow_tree, may_leave, set_links, total_cost
from solver.network.dtypes import Floats, Ints, Mask


class PathFinder(NamedTuple):
    allowed: Mask
    """The choices that may be built."""
    charge: Floats
    """Per choice: what a path pays for building it."""
    wanted: Mask
    """The demands that are to have a route."""
    price: Floats
    via: Ints
    joined: Mask
    """Per node: the cost of reaching it, the last slot on the way, and whether that way is chosen."""
    missing: Ints
    """The unbuilt choices on the paths found. A project may be there more than once."""
    checked: Mask
    shunned: Ints
    """One node that no new path may pass, or -1."""


def new_path_finder(problem: Problem) -> PathFinder:
    nodes, choices = len(problem.through), len(problem.build_cost)
    return PathFinder(
        allowed=np.ones(choices, np.bool_),
        charge=np.zeros(choices),
        wanted=np.isinf(problem.unserved_cost),
        price=np.zeros(nodes),
        via=np.zeros(nodes, np.int64),
        joined=np.zeros(nodes, np.bool_),
        missing=np.zeros(nodes, np.int64),
        checked=np.zeros(choices, np.bool_),
        shunned=np.full(1, -1),
    )


@inlined
def missing_load(problem: Problem, routing: Routing, finder: PathFinder, group: int) -> float:
    """The amount of the group's wanted demands that have no route; negative if there are none."""
    base, load = group * len(problem.through), -1.0
    for demand in range(problem.first_demand[group], problem.first_demand[group + 1]):
        if routing.distance[base + problem.destination[demand]] == np.inf and finder.wanted[demand]:
            load = max(load, 0.0) + problem.amount[demand]
    return load


@inlined
def _price(problem: Problem, routing: Routing, finder: PathFinder, slot: int) -> float:
    choice = problem.choice[slot >> 1]
    return float(finder.charge[choice] * (not routing.built[choice]))


@inner
def find_missing_choices(
    problem: Problem, routing: Routing, finder: PathFinder, group: int, load: float
) -> int:
    """Join the group's wanted destinations, nearest first, by paths that would each carry `load`.

    Return how many choices were put in `finder.missing`.
    """
    base, unit_cost = group * len(problem.through), problem.unit_cost[problem.cost_class[group]]
    origin, found, waiting = problem.origin[group], 0, 0
    finder.price[:], finder.via[:], finder.joined[:] = np.inf, NO_PARENT, False
    # Of several demands to one node, the last is the one that minds most.
    for demand in range(problem.first_demand[group + 1] - 1, problem.first_demand[group] - 1, -1):
        label = base + problem.destination[demand]
        finder.wanted[routing.demand[label]] |= finder.wanted[demand]
        waiting += (
            finder.wanted[demand] and routing.demand[label] == demand and routing.distance[label] == np.inf
        )
    finder.price[origin], finder.joined[origin] = 0.0, True
    size = push(routing.heap, ZERO, origin, 0.0)
    while size and waiting:
        node, size = pop(routing.heap, size)
        routing.tally[EFFORT] += 1
        if _is_waiting(routing, finder, base + node) and not finder.joined[node]:
            # Later paths branch off this one without paying to build it again.
            step, sunk = node, 0.0
            while not finder.joined[step]:
                if not routing.built[problem.choice[finder.via[step] >> 1]]:
                    finder.missing[found] = problem.choice[finder.via[step] >> 1]
                    found += 1
                sunk += _price(problem, routing, finder, finder.via[step])
                step = problem.ends[finder.via[step]]
            step = node
            while not finder.joined[step]:
                finder.joined[step] = True
                waiting -= _is_waiting(routing, finder, base + step)
                finder.price[step] -= max(sunk, 0.0)
                size = push(routing.heap, size, step, finder.price[step])
                sunk -= _price(problem, routing, finder, finder.via[step])
                step = problem.ends[finder.via[step]]
        elif may_leave(problem, group, node) and node != finder.shunned[0]:
            for at in range(problem.first_slot[node], problem.first_slot[node + 1]):
                slot = problem.slots[at]
                choice, neighbour = problem.choice[slot >> 1], problem.ends[slot ^ 1]
                if (routing.built[choice] or finder.allowed[choice]) and unit_cost[slot] < np.inf:
                    price = (
                        finder.price[node] + load * unit_cost[slot] + _price(problem, routing, finder, slot)
                    )
                    if price < finder.price[neighbour] and not finder.joined[neighbour]:
                        finder.price[neighbour], finder.via[neighbour] = price, slot
                        size = push(routing.heap, size, neighbour, price)
    for node in routing.heap.node[1 : size + 1]:
        routing.heap.place[node] = 0
    return found


@inlined
def _is_waiting(routing: Routing, finder: PathFinder, label: int) -> bool:
    demand = routing.demand[label]
    return bool(demand != NO_DEMAND and routing.distance[label] == np.inf and finder.wanted[demand])


@kernel
def load_repaired(
    problem: Problem, routing: Routing, finder: PathFinder, design: Mask, may_halt: bool
) -> float:
    """Load a design, adding allowed choices until every wanted demand has a route. Return its cost.

    After a halt, that is infinite. A run cannot end before it has a design, so the first may not halt.
    """
    set_links(problem, routing, design)
    outdated = 0
    routing.tally[STRANDED] = 0
    for turn in range(2 * len(problem.origin)):
        group, again = turn % len(problem.origin), turn >= len(problem.origin)
        if again and group >= outdated:
            break
        if may_halt and read(routing.halt, 0):
            return np.inf
        stranded = grow_tree(problem, routing, group)
        if again:
            routing.tally[STRANDED] += stranded
        elif missing_load(problem, routing, finder, group) >= 0:
            first, last = problem.first_demand[group], problem.first_demand[group + 1]
            load = problem.amount[first:last].sum() / (last - first)
            for choice in finder.missing[: find_missing_choices(problem, routing, finder, group, load)]:
                if not routing.built[choice]:
                    flip(problem, routing, choice)
            outdated = group + 1
    return total_cost(problem, routing)
