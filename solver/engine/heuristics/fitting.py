"""Fitting a design to the budget: drop what gives least for its money, then add what gives most.

What a choice is worth is remembered from when it was last looked at, and checked only once it leads.
"""

import numpy as np

from solver.engine.heuristics.descent import NOTICEABLE, Agenda, move
from solver.engine.heuristics.repair import PathFinder
from solver.engine.kernels.atomics import read
from solver.engine.kernels.compiler import inlined, kernel
from solver.engine.problem import Problem
from solver.engine.routing.moves import ALWAYS, NEVER, REFUSED
from solver.engine.routing.state import EFFORT, SPENT, Routing


@kernel
def fit_budget(problem: Problem, routing: Routing, finder: PathFinder, agenda: Agenda, pinned: int) -> float:
    """Return the change in cost, at the budget multiplier. The design may be left over the budget."""
    change, checked = 0.0, finder.checked
    checked[:] = False
    while not read(routing.halt, 0):
        choice = _next_to_change(problem, routing, finder, agenda, pinned)
        if choice < 0:
            break
        if not checked[choice]:
            move(problem, routing, finder, agenda, choice, NEVER)
            checked[choice] = True
            continue
        step = move(problem, routing, finder, agenda, choice, ALWAYS)
        if step == REFUSED:
            break
        change += step
        checked[:] = False
    return change


@inlined
def _next_to_change(
    problem: Problem, routing: Routing, finder: PathFinder, agenda: Agenda, pinned: int
) -> int:
    left = problem.budget - routing.money[SPENT]
    routing.tally[EFFORT] += len(routing.built) // 32
    leader, lead = -1, -np.inf
    for choice in range(len(routing.built)):
        cost, worth = problem.build_cost[choice], agenda.worth[choice]
        if choice == pinned or cost == 0 or routing.built[choice] != (left < 0):
            continue
        if left < 0:
            # Money that is freed past the excess may find no use.
            score = (problem.build_weight * cost - worth) / min(cost, (cost - left) / 2)
        elif (
            finder.allowed[choice] and cost <= left and worth > problem.build_weight * cost * (1 + NOTICEABLE)
        ):
            score = worth / cost
        else:
            continue
        if score > lead:
            leader, lead = choice, score
    return leader
