"""The set-up that all layouts share: each demand's figures, in the relaxation's units and in its lane."""

from typing import NamedTuple

import numpy as np

from solver.engine.bounds.scaling import ROUNDING, Scaling, lowered_into_range
from solver.engine.kernels.lanes import aligned_zeros
from solver.engine.problem import Problem, demand_labels, route_costs
from solver.network.dtypes import Floats, Ints, Singles

# A larger demand's multipliers have further to go, but not in proportion: build costs cap them.
AMOUNT_EXPONENT = 0.65


class Softness(NamedTuple):
    """The width of each demand's ramps, which smooth the relaxation: `share` × temperature + `least`."""

    share: Floats
    least: Floats
    coldest: float

    def at(self, temperature: float) -> Floats:
        return self.share * temperature + self.least


def softness_of(
    amount: Floats, route_cost: Floats, scaling: Scaling, certain_cost: float, exponent: float
) -> Softness:
    """Shares go by the amounts, to the power `exponent`.

    `certain_cost` is what every design pays, and `route_cost` each demand's part of it.
    """
    amount = amount / scaling.largest_amount
    # A demand with no amount only asks for a connection, and may have to pay for all of it.
    share = np.where(amount > 0, amount, amount.sum() / max(len(amount), 1) or 1.0) ** exponent
    # A ramp narrower than the multipliers' rounding would leave them unable to move.
    least = 1e-25 + 2 * ROUNDING * route_cost / scaling.scale
    coldest = 2 * ROUNDING * max(scaling.typical_cost - certain_cost, ROUNDING * scaling.typical_cost)
    return Softness(share / (share.sum() or 1) / scaling.scale, least, coldest)


class Placement(NamedTuple):
    """Each demand's lane, of so many in all. The rest are padding, which has no amount and goes nowhere."""

    lane: Ints
    width: int

    def spread(self, values: Floats, padding: float) -> Floats:
        spread = np.full(self.width, padding)
        spread[self.lane] = values
        return spread

    def amounts(self, amount: Floats, scaling: Scaling) -> Singles:
        amounts = aligned_zeros(self.width)
        amounts[self.lane] = lowered_into_range(amount / scaling.largest_amount)
        return amounts

    def unserved_costs(self, problem: Problem, scaling: Scaling) -> Floats:
        """Of the whole demand. They cap the rise of its multipliers."""
        whole, optional = np.full(len(self.lane), np.inf), np.isfinite(problem.unserved_cost)
        whole[optional] = problem.amount[optional] * problem.unserved_cost[optional] / scaling.scale
        return self.spread(whole, np.inf)

    def softness(self, problem: Problem, distance: Floats, scaling: Scaling) -> Softness:
        route_cost = route_costs(problem, distance[demand_labels(problem)])
        own = softness_of(problem.amount, route_cost, scaling, float(route_cost.sum()), AMOUNT_EXPONENT)
        return Softness(self.spread(own.share, 1 / scaling.scale), self.spread(own.least, 1e-25), own.coldest)
