"""What a run leaves for the next, when only the budget changes between them."""

import math
from dataclasses import dataclass

import numpy as np

from solver.engine.bounds.ascent import WarmStart
from solver.engine.problem import Problem
from solver.network.dtypes import Singles

# The rate falls with about this power of the budget.
_ELASTICITY = 2


@dataclass
class Heritage:
    shortened: Problem | None = None
    root: WarmStart | None = None
    """Of the dense layout. Its multipliers are a start at any budget, and prove a bound there at once."""
    typical_cost: float = 0.0
    """It set their scale."""
    budget: float = 0.0

    def start_for(self, problem: Problem, cold: Singles) -> WarmStart | None:
        """More money is worth less, and steps are slow to find that out, since every multiplier must move.

        So all are drawn towards where a run would start them, as far as the rate is likely to fall.
        """
        if self.root is None or not self.root.rate:
            return None
        weight, old = problem.build_weight, self.root
        rate = (
            weight + (old.rate - weight) * min(self.budget / (problem.budget or math.inf), 1) ** _ELASTICITY
        )
        share = rate / old.rate
        multipliers = cold + np.float32(share) * (old.multipliers - cold)
        return old._replace(multipliers=multipliers, weight=old.weight * share, rate=rate)
