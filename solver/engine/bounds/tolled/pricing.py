"""The savings on each choice of a working set, and the bound's constant term."""

import numpy as np

from solver.engine.bounds.opening import RATE, WorkingSet
from solver.engine.bounds.tolled.arrays import TYPICAL_SOFTNESS, Lanework, Prices
from solver.engine.bounds.tolled.bounties import Bounties, pay_choices, pay_flows
from solver.engine.bounds.tolled.knapsack import price_link
from solver.engine.bounds.units import SUMMING_ERROR
from solver.engine.kernels.atomics import read
from solver.engine.kernels.compiler import kernel

# A cut may open a choice that no demand wants yet, so every ramp has some width.
_LEAST_SOFTNESS = 0.5
# A closed choice is far from opening while its weight is this share of its cost.
_FAR = 0.15


@kernel
def price_choices(
    lanework: Lanework, prices: Prices, work: WorkingSet, bounties: Bounties, near_only: bool
) -> float:
    """Fill in the savings, never too low. Return the constant term, never too high; −∞ after a halt.

    With `near_only`, choices that are far from opening keep their old savings, so nothing is proven.
    """
    width = len(lanework.amount)
    pay_flows(bounties, width)
    for position, choice in enumerate(work.choice):
        far = _FAR * work.money[RATE] * work.build_cost[position] + work.softness[position]
        if not (near_only and work.opening[position] == 0 and work.weight[position] > far):
            savings, softness = 0.0, _LEAST_SOFTNESS * prices.scratch[TYPICAL_SOFTNESS]
            for link in range(lanework.first_link[choice], lanework.first_link[choice + 1]):
                if read(prices.halt, 0):
                    return -np.inf
                saved, soft = price_link(lanework, prices, bounties.subsidies, link)
                savings, softness = savings + saved, softness + soft
            prices.savings[choice], work.softness[position] = savings, softness
        work.savings[position] = prices.savings[choice] - prices.bias[choice]

    span = size = 0.0
    for lane in range(width):
        end = np.float64(prices.multipliers[lanework.destination[lane] * width + lane])
        rise = min(end - prices.multipliers[lanework.origin[lane] * width + lane], lanework.cap[lane])
        span, size = span + rise, size + abs(rise)
    return float(span - size * SUMMING_ERROR) + pay_choices(bounties, work)
