"""Sharing a temperature out among the demands, as the width of each one's ramps."""

import numpy as np

from solver.engine.bounds.duals import Duals
from solver.engine.bounds.relaxation import ROUNDING, Relaxation, lane_of_demand
from solver.engine.problem import Problem, demand_labels
from solver.network.dtypes import Floats

# A larger demand's multipliers have further to go, but not in proportion: build costs cap them.
_AMOUNT_EXPONENT = 0.65


class Softness:
    def __init__(
        self, problem: Problem, relaxation: Relaxation, distance: Floats, typical_cost: float
    ) -> None:
        lanes = lane_of_demand(problem, relaxation.first_lane)
        amount = problem.amount / relaxation.largest_amount
        # A demand with no amount only asks for a connection, and may have to pay for all of it.
        share = np.where(amount > 0, amount, amount.mean() or 1.0) ** _AMOUNT_EXPONENT
        self._share = np.full(len(relaxation.amount), 1 / relaxation.scale)
        self._share[lanes] = share / share.sum() / relaxation.scale
        # A ramp narrower than the multipliers' rounding would leave them unable to move.
        route_cost = problem.amount * distance[demand_labels(problem)]
        self._least = np.full(len(relaxation.amount), 1e-25)
        self._least[lanes] += 2 * ROUNDING * route_cost / relaxation.scale
        self._coldest = 2 * ROUNDING * max(typical_cost - float(route_cost.sum()), ROUNDING * typical_cost)

    def apply(self, temperature: float, duals: Duals) -> float:
        """Return the temperature that was set, which has a floor."""
        temperature = max(temperature, self._coldest)
        duals.softness[:] = self._share * temperature + self._least
        np.reciprocal(duals.softness, out=duals.sharpness)
        return temperature
