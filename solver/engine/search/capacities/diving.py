"""From a fractional design to a whole one, with the ascent as a quick linear programme.

Step by step, the choices that are mostly open are made cheaper and the rest dearer, until few are in doubt.
That is capacity scaling (Katayama, Chen and Kubo), applied to the costs. Those few are then opened in turn.
"""

from typing import NamedTuple

import numpy as np

from solver.engine.bounds.ascent import OPEN, Ascent, Fixings, WarmStart
from solver.engine.bounds.opening import WorkingSet
from solver.engine.kernels.team import ALONE
from solver.engine.problem import Problem
from solver.engine.search.capacities.workshop import TRACE, layout_of
from solver.network.dtypes import Floats, Mask

_WHOLE = 0.98
_FIRST_STEPS, _STEPS = 30, 15
_MOST_PRESSURE = 1.5
# Demand that no longer fits takes some steps to show itself, by opening another choice.
_CALM_ROUNDS = 2
# At the end, a choice that is not yet open costs this share more.
_LAST_MARKUP = 1.0
# The share of the smoothing's loss that a dive is sure not to win back.
_SURELY_LOST = 0.3


class Dive(NamedTuple):
    start: WarmStart
    fixings: Fixings
    noise: Floats
    """Per choice: the logarithm of a factor on its cost, which fades."""
    loss: float
    """What smoothing may cost."""
    pace: float
    pivot: float
    """A choice that is more open than this gets cheaper."""


def dive(problem: Problem, ascent: Ascent, plan: Dive, cutoff: float) -> Mask | None:
    """None if the design is plainly going to cost more than the cutoff."""
    ascent.restart(plan.fixings, plan.start, ALONE, -np.inf)
    ascent.set_temperature(plan.loss / plan.start.loss_rate)
    bias = layout_of(ascent).prices.bias
    bias[:] = 0
    work = ascent.choose_working_set()

    def is_hopeless_after(steps: int, markup: Floats | float) -> bool:
        bias[work.choice] = added = ascent.rate * work.build_cost * markup * ~work.forced
        bounds, losses = ascent.climb(steps, 0)
        overcharge = ascent.layout.units.scale * float(np.sum(added * work.opening))
        return not len(bounds) or bounds[-1] + _SURELY_LOST * losses[-1] - overcharge > cutoff

    for pressure in np.arange(0, _MOST_PRESSURE, plan.pace):
        exponent = plan.noise[work.choice] * max(1 - pressure, 0) + 2 * pressure * (plan.pivot - work.average)
        if is_hopeless_after(_STEPS if pressure else _FIRST_STEPS, np.expm1(exponent)):
            return None
        if not _count_doubtful(work):
            break

    calm_rounds = 0
    while calm_rounds < _CALM_ROUNDS:
        calm_rounds = 0 if _count_doubtful(work) else calm_rounds + 1
        work = _open_the_likeliest(problem, ascent, work)
        if is_hopeless_after(_STEPS, _LAST_MARKUP):
            return None
    built = np.zeros(len(plan.fixings), np.bool_)
    built[work.choice[work.opening > TRACE]] = True
    return built


def _count_doubtful(work: WorkingSet) -> int:
    return int(np.count_nonzero((work.opening > TRACE) & (work.opening < _WHOLE)))


def _open_the_likeliest(problem: Problem, ascent: Ascent, work: WorkingSet) -> WorkingSet:
    """All that are whole, and a fifth of those in doubt, as far as the budget goes."""
    wanted = np.flatnonzero((work.opening > TRACE) & ~work.forced)
    wanted = wanted[np.argsort(-work.opening[wanted], kind="stable")]
    wanted = wanted[: len(wanted) - _count_doubtful(work) * 4 // 5]
    cost = problem.build_cost[work.choice]
    work.forced[wanted[cost[work.forced].sum() + np.cumsum(cost[wanted]) <= problem.budget]] = True
    if problem.budget == np.inf:
        return work
    ascent.fixings[work.choice[work.forced]] = OPEN
    return ascent.choose_working_set()  # Without what there is no more money for.
