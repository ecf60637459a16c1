"""Iterated local search with annealed acceptance: force a change, mend, descend, and keep or undo it.

Dropping a link and mending the gap exchanges a whole path, which is how trees and one-way networks
improve. Forcing a link in and descending covers the one-for-one swaps. A junction can also be taken out or
put in with all its links: key-vertex elimination and vertex insertion (Uchoa and Werneck).
"""

import numpy as np

from solver.engine.heuristics.descent import (
    NOTICEABLE,
    TRAIL_SIZE,
    Agenda,
    clear,
    move,
    postpone_the_trail,
    work_off,
)
from solver.engine.heuristics.fitting import fit_budget
from solver.engine.heuristics.repair import PathFinder, find_missing_choices, missing_load
from solver.engine.kernels.atomics import read
from solver.engine.kernels.compiler import NONE, inlined, inner, kernel
from solver.engine.problem import Problem
from solver.engine.routing.moves import ALWAYS, toggle
from solver.engine.routing.state import BUDGET_MULTIPLIER, EFFORT, NO_DEMAND, SPENT, STRANDED, Routing
from solver.engine.routing.trees import total_cost
from solver.network.dtypes import Floats, Ints, Mask

_LONGEST_EXTENSION = 8
# The share of the budget multiplier that is lost on money left over.
_UNSPENT = 0.5


@kernel
def anneal(
    problem: Problem,
    routing: Routing,
    finder: PathFinder,
    agenda: Agenda,
    kicks: Ints,
    tolerance: Floats,
    effort: int,
    optional: bool,
    best: Mask,
) -> float:
    """Take each kick in turn, accepting a loss below its tolerance, until the effort is spent.

    A kick is a choice, or `~node` for a junction.
    `best` starts as the loaded design and ends as the best one seen within the budget, whose cost is
    returned. On the way, money that is left over counts for something, and so a design just below
    the budget is a step towards one that meets it. `optional` says whether any demand may go unserved.
    """
    cost = total_cost(problem, routing)
    least = cost if routing.money[SPENT] <= problem.budget else np.inf
    effort += routing.tally[EFFORT]
    for turn in range(len(kicks)):
        if routing.tally[EFFORT] > effort or read(routing.halt, 0):
            break
        choice, spent = kicks[turn], routing.money[SPENT]
        clear(agenda)
        if optional:
            _want_those_served(problem, routing, finder, turn % 3 > 0)
        if choice < 0:
            change = _kick_junction(problem, routing, finder, agenda, ~choice, optional)
        else:
            change = _kick(problem, routing, finder, agenda, choice, turn, optional)
        if not routing.tally[STRANDED]:
            change += work_off(problem, routing, finder, agenda, choice, NOTICEABLE * cost)
            if problem.budget < np.inf:
                change += fit_budget(problem, routing, finder, agenda, choice)
                change -= (
                    (routing.money[BUDGET_MULTIPLIER] - problem.build_weight)
                    * (routing.money[SPENT] - spent)
                    * _UNSPENT
                )
            if routing.money[SPENT] <= max(spent, problem.budget) and (
                change < tolerance[turn] or spent > problem.budget
            ):
                cost = total_cost(problem, routing)
                if cost < least * (1 - NOTICEABLE) and routing.money[SPENT] <= problem.budget:
                    least = cost
                    for other in range(len(best)):
                        best[other] = routing.built[other]
                continue
        for step in range(agenda.counts[TRAIL_SIZE] - 1, -1, -1):
            toggle(problem, routing, agenda.trail[step], ALWAYS)
        routing.money[SPENT] = spent
    return least


@inlined
def _want_those_served(problem: Problem, routing: Routing, finder: PathFinder, keep: bool) -> None:
    routing.tally[EFFORT] += len(problem.amount) // 16
    for group in range(len(problem.origin)):
        for demand in range(problem.first_demand[group], problem.first_demand[group + 1]):
            distance = routing.distance[group * len(problem.through) + problem.destination[demand]]
            limit = problem.unserved_cost[demand]
            finder.wanted[demand] = limit == np.inf or (keep and distance <= limit)


@inner
def _kick(
    problem: Problem,
    routing: Routing,
    finder: PathFinder,
    agenda: Agenda,
    choice: int,
    turn: int,
    optional: bool,
) -> float:
    change, link = move(problem, routing, finder, agenda, choice, ALWAYS), problem.first_link[choice]
    alone = problem.first_link[choice + 1] == link + 1
    if routing.built[choice]:
        for backwards in range(2 * alone):
            slot = 2 * link + int(problem.unit_cost[0, 2 * link] == np.inf)
            start = problem.ends[slot ^ 1 ^ backwards]
            change += _extend(problem, routing, finder, agenda, start, backwards, turn)
        return change + (_mend(problem, routing, finder, agenda, optional) if optional else 0.0)
    for node in problem.ends[2 * link : 2 * link + 2 * alone]:
        while routing.degree[node] == 1 and not routing.terminal[node]:
            slot = routing.built_slots[problem.first_slot[node]]
            if problem.build_cost[problem.choice[slot >> 1]] == 0:
                break
            change += move(problem, routing, finder, agenda, problem.choice[slot >> 1], ALWAYS)
            node = problem.ends[slot ^ 1]
    allowed, finder.allowed[choice] = finder.allowed[choice], False
    change += _mend(problem, routing, finder, agenda, optional)
    finder.allowed[choice] = allowed
    return change


@inner
def _kick_junction(
    problem: Problem, routing: Routing, finder: PathFinder, agenda: Agenda, node: int, optional: bool
) -> float:
    change, slots = 0.0, problem.slots[problem.first_slot[node] : problem.first_slot[node + 1]]
    leaving = routing.degree[node] > 0
    for slot in slots:
        choice = problem.choice[slot >> 1]
        may_add = finder.allowed[choice] and routing.degree[problem.ends[slot ^ 1]] > 0
        if routing.built[choice] == leaving and (leaving or may_add):
            change += move(problem, routing, finder, agenda, choice, ALWAYS)
    if leaving:
        finder.shunned[0] = node
        change += _mend(problem, routing, finder, agenda, optional)
        finder.shunned[0] = NONE
    else:
        # The new links close cycles, and the old links on those are to be dropped first.
        postpone_the_trail(problem, agenda)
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
            choice, usable = problem.choice[slot >> 1], problem.unit_cost[0, slot ^ backwards] < np.inf
            if usable and finder.allowed[choice] and not routing.built[choice]:
                change += move(problem, routing, finder, agenda, choice, ALWAYS)
                node = problem.ends[slot ^ 1]
                break
    # Whoever is left unserved there is now worth a try.
    for group in range(len(problem.origin)):
        demand = routing.demand[group * len(problem.through) + node]
        if demand != NO_DEMAND:
            finder.wanted[demand] = True
    return change


@inner
def _mend(problem: Problem, routing: Routing, finder: PathFinder, agenda: Agenda, optional: bool) -> float:
    change = 0.0
    for group in range(len(problem.origin)):
        if not (routing.tally[STRANDED] or optional):
            break
        load = missing_load(problem, routing, finder, group)
        if load >= 0:
            missing = find_missing_choices(problem, routing, finder, group, load)
            if not missing:
                break
            for choice in finder.missing[:missing]:
                if not routing.built[choice]:
                    change += move(problem, routing, finder, agenda, choice, ALWAYS)
    return change
