"""The savings on each choice of a working set, and the bound's constant term."""

import numpy as np

from solver.engine.bounds.capacitated.arrays import TYPICAL_SOFTNESS, CapacitatedDuals, CapacitatedRelaxation
from solver.engine.bounds.capacitated.cut_multipliers import CutDuals, pay_choices, pay_flows
from solver.engine.bounds.capacitated.knapsack import price_link
from solver.engine.bounds.fractional import BUDGET_MULTIPLIER, WorkingSet
from solver.engine.bounds.scaling import SUMMING_ERROR
from solver.engine.kernels.atomics import read
from solver.engine.kernels.compiler import kernel

# A cut may open a choice that no demand wants yet, so every ramp has some width.
_LEAST_SOFTNESS = 0.5
# A closed choice is far from opening while its reduced cost is this share of its cost.
_FAR = 0.15


@kernel
def price_choices(
    relaxation: CapacitatedRelaxation,
    duals: CapacitatedDuals,
    work: WorkingSet,
    cut_duals: CutDuals,
    near_only: bool,
) -> float:
    """Fill in the savings, never too low. Return the constant term, never too high; −∞ after a halt.

    With `near_only`, choices that are far from opening keep their old savings, so nothing is proven.
    """
    width = len(relaxation.amount)
    pay_flows(cut_duals, width)
    for position, choice in enumerate(work.choice):
        far = _FAR * work.money[BUDGET_MULTIPLIER] * work.build_cost[position] + work.softness[position]
        if not (near_only and work.fractional[position] == 0 and work.reduced_cost[position] > far):
            savings, softness = 0.0, _LEAST_SOFTNESS * duals.scratch[TYPICAL_SOFTNESS]
            for link in range(relaxation.first_link[choice], relaxation.first_link[choice + 1]):
                if read(duals.halt, 0):
                    return -np.inf
                saved, soft = price_link(relaxation, duals, cut_duals.subsidies, link)
                savings, softness = savings + saved, softness + soft
            duals.savings[choice], work.softness[position] = savings, softness
        work.savings[position] = duals.savings[choice] - duals.bias[choice]

    span = size = 0.0
    for lane in range(width):
        end = np.float64(duals.multipliers[relaxation.destination[lane] * width + lane])
        rise = min(end - duals.multipliers[relaxation.origin[lane] * width + lane], relaxation.cap[lane])
        span, size = span + rise, size + abs(rise)
    return float(span - size * SUMMING_ERROR) + pay_choices(cut_duals, work)
