"""Leaving a local optimum: force a change, mend and descend around it, and keep or undo the lot.

Dropping a link and mending the gap exchanges a whole path, which is how trees and one-way networks
improve. Forcing a link in and descending covers the one-for-one swaps.
"""

import numpy as np

from solver.engine.heuristics.descent import NOTICEABLE, TRAIL_SIZE, Agenda, clear, move, work_off
from solver.engine.heuristics.repair import PathFinder, find_missing_links
from solver.engine.kernels.atomics import read
from solver.engine.kernels.compiler import inner, kernel
from solver.engine.problem import Problem
from solver.engine.routing.moves import ALWAYS, toggle
from solver.engine.routing.state import EFFORT, NO_DEMAND, STRANDED, Routing
from solver.engine.routing.trees import total_cost
from solver.network.dtypes import Floats, Ints, Mask

_LONGEST_EXTENSION = 8


@kernel
def anneal(
    problem: Problem,
    routing: Routing,
    finder: PathFinder,
    agenda: Agenda,
    kicks: Ints,
    tolerance: Floats,
    effort: int,
    best: Mask,
) -> float:
    """Kick each link in turn, accepting a loss below its tolerance, until the effort is spent.

    `best` starts as the loaded design and ends as the best one seen, whose cost is returned.
    """
    cost = least = total_cost(problem, routing)
    effort += routing.tally[EFFORT]
    for turn in range(len(kicks)):
        if routing.tally[EFFORT] > effort or read(routing.halt, 0):
            break
        link = kicks[turn]
        clear(agenda)
        change = _kick(problem, routing, finder, agenda, link, turn)
        if not routing.tally[STRANDED]:
            change += work_off(problem, routing, finder, agenda, link, NOTICEABLE * cost)
            if change < tolerance[turn]:
                cost = total_cost(problem, routing)
                if cost < least * (1 - NOTICEABLE):
                    least = cost
                    for other in range(len(best)):
                        best[other] = routing.built[other]
                continue
        for step in range(agenda.counts[TRAIL_SIZE] - 1, -1, -1):
            toggle(problem, routing, agenda.trail[step], ALWAYS)
    return least


@inner
def _kick(
    problem: Problem, routing: Routing, finder: PathFinder, agenda: Agenda, link: int, turn: int
) -> float:
    change = move(problem, routing, finder, agenda, link, ALWAYS)
    if routing.built[link]:
        slot = 2 * link + int(problem.unit_cost[0, 2 * link] == np.inf)
        for backwards in range(2):
            change += _extend(
                problem, routing, finder, agenda, problem.ends[slot ^ 1 ^ backwards], backwards, turn
            )
        return change
    for node in problem.ends[2 * link : 2 * link + 2]:
        while routing.degree[node] == 1 and not routing.terminal[node]:
            slot = routing.built_slots[problem.first_slot[node]]
            if problem.build_cost[slot >> 1] == 0:
                break
            change += move(problem, routing, finder, agenda, slot >> 1, ALWAYS)
            node = problem.ends[slot ^ 1]
    allowed, finder.allowed[link] = finder.allowed[link], False
    change += _mend(problem, routing, finder, agenda)
    finder.allowed[link] = allowed
    return change


@inner
def _extend(
    problem: Problem,
    routing: Routing,
    finder: PathFinder,
    agenda: Agenda,
    node: int,
    backwards: int,
    turn: int,
) -> float:
    """A new link that ends nowhere is of no use, so build on from it. `turn` varies the way taken."""
    change = 0.0
    for _ in range(_LONGEST_EXTENSION):
        if routing.degree[node] > 1 or routing.terminal[node]:
            break
        first, count = problem.first_slot[node], problem.first_slot[node + 1] - problem.first_slot[node]
        for k in range(count):
            slot = problem.slots[first + (k + turn + node) % count]
            usable = problem.unit_cost[0, slot ^ backwards] < np.inf
            if usable and finder.allowed[slot >> 1] and not routing.built[slot >> 1]:
                change += move(problem, routing, finder, agenda, slot >> 1, ALWAYS)
                node = problem.ends[slot ^ 1]
                break
    return change


@inner
def _mend(problem: Problem, routing: Routing, finder: PathFinder, agenda: Agenda) -> float:
    change, nodes = 0.0, len(problem.through)
    for group in range(len(problem.origin)):
        if not routing.tally[STRANDED]:
            break
        load = NO_DEMAND
        for demand in range(problem.first_demand[group], problem.first_demand[group + 1]):
            if routing.distance[group * nodes + problem.destination[demand]] == np.inf:
                load = max(load, 0.0) + problem.amount[demand]
        if load != NO_DEMAND:
            missing = find_missing_links(problem, routing, finder, group, load)
            if not missing:
                break
            for k in range(missing):
                change += move(problem, routing, finder, agenda, finder.missing[k], ALWAYS)
    return change
