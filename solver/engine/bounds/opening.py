"""From the savings on each choice to its weight and its opening, within the budget."""

from typing import NamedTuple

import numpy as np

from solver.engine.kernels.compiler import inlined, kernel
from solver.network.dtypes import Floats, Ints, Mask

# Places in `WorkingSet.money`.
BUILD_WEIGHT, BUDGET, RATE = range(3)

# Of a choice's opening, in units of the softness of the demands that want it. Much less is unstable.
_RAMP_WIDTH = 1.1
_MOST_TRIALS = 60


class WorkingSet(NamedTuple):
    """The choices that each step prices, with their state by position. Costs are scaled."""

    choice: Ints
    build_cost: Floats
    forced: Mask
    savings: Floats
    softness: Floats
    """Of the demands that make the savings."""
    weight: Floats
    opening: Floats
    average: Floats
    money: Floats


@kernel
def weigh_choices(work: WorkingSet, new_rate: bool) -> float:
    """Set the weights from the savings, after the rate if `new_rate`. Return what they add to the bound."""
    if new_rate and work.money[BUDGET] < np.inf:
        work.money[RATE] = _rate_that_meets_the_budget(work)
    rate, least = work.money[RATE], work.money[BUILD_WEIGHT]
    paid = (least - rate) * work.money[BUDGET] if rate > least else 0.0
    for position in range(len(work.choice)):
        weight = work.weight[position] = rate * work.build_cost[position] - work.savings[position]
        paid += weight if work.forced[position] else min(weight, 0.0)
    return float(paid)


@kernel
def open_choices(work: WorkingSet, drift: float) -> float:
    """Set each opening from its weight. Return what flows would earn if smoothing cost nothing."""
    owed = 0.0
    for position in range(len(work.choice)):
        weight = work.weight[position]
        opening = work.opening[position] = _opening(work, position, weight)
        work.average[position] += drift * (opening - work.average[position])
        owed += opening * work.money[RATE] * work.build_cost[position]
        owed -= weight if work.forced[position] else min(weight, 0.0)
    return float(owed)


@inlined
def ramp_width(work: WorkingSet, position: int) -> float:
    return float(_RAMP_WIDTH * work.softness[position] + 1e-300)


@inlined
def _opening(work: WorkingSet, position: int, weight: float) -> float:
    ramp = min(max(work.average[position] - weight / ramp_width(work, position), 0.0), 1.0)
    return 1.0 if work.forced[position] else float(ramp)


@inlined
def _rate_that_meets_the_budget(work: WorkingSet) -> float:
    """Newton's method from the last rate, kept inside a bracket. Any rate would give a valid bound."""
    least, budget, rate = work.money[BUILD_WEIGHT], work.money[BUDGET], work.money[RATE]
    low, high = -np.inf, np.inf
    for _ in range(_MOST_TRIALS):
        excess, slope, ceiling = -budget, 0.0, least
        for position in range(len(work.choice)):
            cost, savings = work.build_cost[position], work.savings[position]
            opening = _opening(work, position, rate * cost - savings)
            excess += opening * cost
            if opening > 0 and savings > 0 and not work.forced[position]:
                slope += cost * cost / ramp_width(work, position) * (opening < 1)
                ceiling = max(ceiling, (savings + ramp_width(work, position)) / cost)
        if abs(excess) <= 1e-8 * budget or (excess < 0 and rate == least):
            break
        if excess > 0:
            low, high = rate, min(high, ceiling)
        else:
            high = rate
        if high - low <= 1e-9 * high:
            break
        rate = max(rate + excess / (slope + 1e-300), least)
        if not low < rate < high:
            rate = (max(low, least) + high) / 2
    return float(rate)
