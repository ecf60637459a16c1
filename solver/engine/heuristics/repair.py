"""Giving every demand a route, by building the cheapest paths that are missing."""

from typing import NamedTuple

import numpy as np

from solver.engine.kernels.compiler import inner, kernel
from solver.engine.kernels.heap import pop, push
from solver.engine.problem import Problem
from solver.engine.routing.state import EFFORT, NO_DEMAND, NO_PARENT, STRANDED, Routing
from solver.engine.routing.trees import flip, grow_tree, may_leave, set_links, total_cost
from solver.network.dtypes import Floats, Ints, Mask


class PathFinder(NamedTuple):
    allowed: Mask
    """The links that may be built."""
    price: Floats
    via: Ints
    joined: Mask
    """Per node: the cost of reaching it, the last slot on the way, and whether that way is chosen."""
    missing: Ints
    """The unbuilt links of the paths found."""


def new_path_finder(problem: Problem) -> PathFinder:
    nodes, links = len(problem.through), len(problem.build_cost)
    return PathFinder(
        np.ones(links, np.bool_),
        np.zeros(nodes),
        np.zeros(nodes, np.int64),
        np.zeros(nodes, np.bool_),
        np.zeros(nodes, np.int64),
    )


@inner
def find_missing_links(
    problem: Problem, routing: Routing, finder: PathFinder, group: int, load: float
) -> int:
    """Join the group's stranded destinations, nearest first, by paths that would each carry `load`.

    Return how many links were put in `finder.missing`.
    """
    base, unit_cost = group * len(problem.through), problem.unit_cost[problem.tariff[group]]
    origin, found = problem.origin[group], 0
    finder.price[:], finder.via[:], finder.joined[:] = np.inf, NO_PARENT, False
    finder.price[origin], finder.joined[origin] = 0.0, True
    size = push(routing.heap, 0, origin, 0.0)
    while size:
        node, size = pop(routing.heap, size)
        routing.tally[EFFORT] += 1
        stranded = routing.amount[base + node] != NO_DEMAND and routing.distance[base + node] == np.inf
        if stranded and not finder.joined[node]:
            # Later paths branch off this one without paying to build it again.
            step, paid = node, found
            while not finder.joined[step]:
                if not routing.built[finder.via[step] >> 1]:
                    finder.missing[found] = finder.via[step] >> 1
                    found += 1
                step = problem.ends[finder.via[step]]
            sunk = 0.0
            for k in range(paid, found):
                sunk += problem.build_cost[finder.missing[k]]
            step = node
            while not finder.joined[step]:
                finder.joined[step] = True
                finder.price[step] -= max(sunk, 0.0)
                size = push(routing.heap, size, step, finder.price[step])
                sunk -= problem.build_cost[finder.via[step] >> 1] * (not routing.built[finder.via[step] >> 1])
                step = problem.ends[finder.via[step]]
        elif may_leave(problem, group, node):
            for at in range(problem.first_slot[node], problem.first_slot[node + 1]):
                slot = problem.slots[at]
                link, neighbour = slot >> 1, problem.ends[slot ^ 1]
                if (routing.built[link] or finder.allowed[link]) and unit_cost[slot] < np.inf:
                    price = finder.price[node] + load * unit_cost[slot]
                    price += problem.build_cost[link] * (not routing.built[link])
                    if price < finder.price[neighbour] and not finder.joined[neighbour]:
                        finder.price[neighbour], finder.via[neighbour] = price, slot
                        size = push(routing.heap, size, neighbour, price)
    return found


@kernel
def load_repaired(problem: Problem, routing: Routing, finder: PathFinder, design: Mask) -> float:
    """Load a design, adding allowed links until every demand has a route. Return its cost.

    This never halts: a run cannot end before it has a design.
    """
    set_links(problem, routing, design)
    outdated = 0
    for group in range(len(problem.origin)):
        if grow_tree(problem, routing, group):
            first, last = problem.first_demand[group], problem.first_demand[group + 1]
            load = problem.amount[first:last].sum() / (last - first)
            for k in range(find_missing_links(problem, routing, finder, group, load)):
                flip(problem, routing, finder.missing[k])
            outdated = group + 1
    routing.tally[STRANDED] = 0
    for group in range(outdated):
        routing.tally[STRANDED] += grow_tree(problem, routing, group)
    return total_cost(problem, routing)
