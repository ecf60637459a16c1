"""The scaling of the multipliers. They are float32, and yet every bound is a proof.

With u = 2⁻²⁴, a saving takes at most three roundings. Unit costs are stored lower by 8u, which outweighs
the errors that scale with a cost. What remains scales with the saving: 2u, and u for each addition that
it goes through. Each layout inflates its sums of savings by more than that.
"""

from typing import NamedTuple

import numpy as np

from solver.engine.problem import Problem
from solver.network.dtypes import Floats, Singles

ROUNDING = 2.0**-24
# Covers the rounding of float64 sums of up to several million terms.
SUMMING_ERROR = 1e-9
# Scaled values stay in this range, so that no product of two underflows or overflows in float32.
TINY, HUGE = 1e-18, 1e18
# For a multiplier. It is many times the cost of a whole design, so higher would only lose precision.
DEAREST_START = 1e3


class Scaling(NamedTuple):
    typical_cost: float
    """That of some design. It sets the scale, so that results don't depend on the user's units."""
    scale: float
    largest_amount: float
    """Amounts are fractions of this, and unit costs are multiplied by it instead."""

    @property
    def per_unit_cost(self) -> float:
        return self.largest_amount / self.scale * (1 - 8 * ROUNDING)


def scaling_of(problem: Problem, typical_cost: float) -> Scaling:
    return Scaling(
        typical_cost, float(2.0 ** np.frexp(typical_cost)[1]), float(problem.amount.max(initial=0) or 1)
    )


def lowered_into_range(values: Floats) -> Singles:
    """Lowering a cost or an amount keeps a lower bound valid."""
    return np.where(values < TINY, 0, np.minimum(values, HUGE)).astype(np.float32)
