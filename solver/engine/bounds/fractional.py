"""From the savings on each choice to its reduced cost and its fractional value, within the budget."""

from typing import NamedTuple

import numpy as np

from solver.engine.kernels.compiler import inlined, kernel
from solver.network.dtypes import Floats, Ints, Mask

# Places in `WorkingSet.money`.
BUILD_WEIGHT, BUDGET, BUDGET_MULTIPLIER, DAMPING = range(4)

# Of the ramp from a choice's reduced cost to its value,
# in units of the softness of the demands that want it. Much less is unstable.
_RAMP_WIDTH = 1.1
# A demand that is spread over many choices pulls on all their ramps at once, which would set the steps
# swinging. So a ramp is gentler the less its choice is open, as under an entropic proximal term.
_LEAST_SLOPE, _SLOPE_GROWTH = 0.25, 3.0
_MOST_TRIALS = 60


class WorkingSet(NamedTuple):
    """The choices that each step prices, with their state by position. Costs are scaled."""

    choice: Ints
    build_cost: Floats
    forced: Mask
    savings: Floats
    softness: Floats
    """Of the demands that make the savings."""
    reduced_cost: Floats
    fractional: Floats
    average: Floats
    money: Floats


@kernel
def set_reduced_costs(work: WorkingSet, new_multiplier: bool) -> float:
    """From the savings, and under a new budget multiplier if asked. Return what they add to the bound."""
    if new_multiplier and work.money[BUDGET] < np.inf:
        work.money[BUDGET_MULTIPLIER] = _multiplier_that_meets_the_budget(work)
    budget_multiplier, least = work.money[BUDGET_MULTIPLIER], work.money[BUILD_WEIGHT]
    paid = (least - budget_multiplier) * work.money[BUDGET] if budget_multiplier > least else 0.0
    for position in range(len(work.choice)):
        reduced_cost = work.reduced_cost[position] = (
            budget_multiplier * work.build_cost[position] - work.savings[position]
        )
        paid += reduced_cost if work.forced[position] else min(reduced_cost, 0.0)
    return float(paid)


@kernel
def set_fractional_design(work: WorkingSet, drift: float) -> float:
    """From the reduced costs. Return what flows would earn if smoothing cost nothing."""
    owed = 0.0
    for position in range(len(work.choice)):
        reduced_cost = work.reduced_cost[position]
        fractional = work.fractional[position] = _fractional(work, position, reduced_cost)
        work.average[position] += drift * (fractional - work.average[position])
        owed += fractional * work.money[BUDGET_MULTIPLIER] * work.build_cost[position]
        owed -= reduced_cost if work.forced[position] else min(reduced_cost, 0.0)
    return float(owed)


@inlined
def ramp_width(work: WorkingSet, position: int) -> float:
    slope = min(_LEAST_SLOPE + _SLOPE_GROWTH * work.average[position], 1.0)
    return float(_RAMP_WIDTH * work.money[DAMPING] * work.softness[position] / slope + 1e-300)


@inlined
def _fractional(work: WorkingSet, position: int, reduced_cost: float) -> float:
    ramp = min(max(work.average[position] - reduced_cost / ramp_width(work, position), 0.0), 1.0)
    return 1.0 if work.forced[position] else float(ramp)


@inlined
def _multiplier_that_meets_the_budget(work: WorkingSet) -> float:
    """Newton's method from the last multiplier, kept inside a bracket. Any would give a valid bound."""
    least, budget, budget_multiplier = (
        work.money[BUILD_WEIGHT],
        work.money[BUDGET],
        work.money[BUDGET_MULTIPLIER],
    )
    low, high = -np.inf, np.inf
    for _ in range(_MOST_TRIALS):
        excess, slope, ceiling = -budget, 0.0, least
        for position in range(len(work.choice)):
            cost, savings = work.build_cost[position], work.savings[position]
            fractional = _fractional(work, position, budget_multiplier * cost - savings)
            excess += fractional * cost
            if fractional > 0 and savings > 0 and not work.forced[position]:
                slope += cost * cost / ramp_width(work, position) * (fractional < 1)
                ceiling = max(ceiling, (savings + ramp_width(work, position)) / cost)
        if abs(excess) <= 1e-8 * budget or (excess < 0 and budget_multiplier == least):
            break
        if excess > 0:
            low, high = budget_multiplier, min(high, ceiling)
        else:
            high = budget_multiplier
        if high - low <= 1e-9 * high:
            break
        budget_multiplier = max(budget_multiplier + excess / (slope + 1e-300), least)
        if not low < budget_multiplier < high:
            budget_multiplier = (max(low, least) + high) / 2
    return float(budget_multiplier)
