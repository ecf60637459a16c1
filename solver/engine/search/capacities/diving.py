"""From a fractional design to a whole one, with the ascent as a quick linear programme.

Step by step, the choices that are mostly open are made cheaper and the rest dearer, until few are in doubt.
That is capacity scaling (Katayama, Chen and Kubo), applied to the costs. Those few are then opened in turn.
"""

from typing import NamedTuple

import numpy as np

from solver.engine.bounds.ascent import OPEN, Ascent, Fixings, WarmStart
from solver.engine.bounds.capacitated.layout import CapacitatedLayout
from solver.engine.bounds.fractional import WorkingSet
from solver.engine.kernels.team import ALONE
from solver.network.dtypes import Floats, Mask

# A choice that is less open than this carries nothing but the ascent's noise.
TRACE = 0.003


class DiveParameters(NamedTuple):
    whole: float = 0.98
    """A choice that is this open is no longer in doubt."""
    first_steps: int = 30
    steps: int = 15
    """After each change of the costs. The first change, with its noise, is the largest."""
    most_pressure: float = 1.5
    """Choices that are still in doubt by then are decided one by one."""
    calm_rounds: int = 2
    """Demand that no longer fits takes some steps to show itself, by opening another choice."""
    last_markup: float = 1.0
    """At the end, a choice that is not yet open costs this share more."""
    surely_lost: float = 0.3
    """The share of the smoothing's loss that a dive is sure not to win back."""


_DIVING = DiveParameters()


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


def dive(ascent: Ascent[CapacitatedLayout], plan: Dive, cutoff: float) -> Mask | None:
    """None if the design is plainly going to cost more than the cutoff."""
    ascent.restart(plan.fixings, plan.start, ALONE, -np.inf)
    ascent.set_temperature(plan.loss / plan.start.loss_per_degree)
    bias = ascent.layout.duals.bias
    bias[:] = 0
    work = ascent.choose_working_set()

    def is_hopeless_after(steps: int, markup: Floats | float) -> bool:
        bias[work.choice] = added = ascent.budget_multiplier * work.build_cost * markup * ~work.forced
        bounds, losses = ascent.climb(steps, 0)
        overcharge = ascent.layout.scaling.scale * float(np.sum(added * work.fractional))
        return not len(bounds) or bounds[-1] + _DIVING.surely_lost * losses[-1] - overcharge > cutoff

    for pressure in np.arange(0, _DIVING.most_pressure, plan.pace):
        exponent = plan.noise[work.choice] * max(1 - pressure, 0) + 2 * pressure * (plan.pivot - work.average)
        if is_hopeless_after(_DIVING.steps if pressure else _DIVING.first_steps, np.expm1(exponent)):
            return None
        if not _count_doubtful(work):
            break

    calm_rounds = 0
    while calm_rounds < _DIVING.calm_rounds:
        calm_rounds = 0 if _count_doubtful(work) else calm_rounds + 1
        work = _open_the_likeliest(ascent, work)
        if is_hopeless_after(_DIVING.steps, _DIVING.last_markup):
            return None
    built = np.zeros(len(plan.fixings), np.bool_)
    built[work.choice[work.fractional > TRACE]] = True
    return built


def _count_doubtful(work: WorkingSet) -> int:
    return int(np.count_nonzero((work.fractional > TRACE) & (work.fractional < _DIVING.whole)))


def _open_the_likeliest(ascent: Ascent[CapacitatedLayout], work: WorkingSet) -> WorkingSet:
    """All that are whole, and a fifth of those in doubt, as far as the budget goes."""
    problem = ascent.problem
    wanted = np.flatnonzero((work.fractional > TRACE) & ~work.forced)
    wanted = wanted[np.argsort(-work.fractional[wanted], kind="stable")]
    wanted = wanted[: len(wanted) - _count_doubtful(work) * 4 // 5]
    cost = problem.build_cost[work.choice]
    work.forced[wanted[cost[work.forced].sum() + np.cumsum(cost[wanted]) <= problem.budget]] = True
    if problem.budget == np.inf:
        return work
    ascent.fixings[work.choice[work.forced]] = OPEN
    return ascent.choose_working_set()  # Without what there is no more money for.
