"""What a run leaves for the next, when only the budget changes between them."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.engine.bounds.ascent import Ascent, WarmStart
from solver.engine.problem import Problem

# The budget multiplier falls with about this power of the budget.
_ELASTICITY = 2


@dataclass
class BudgetWarmStart:
    shortened: Problem | None = None
    root: WarmStart | None = None
    """Its multipliers are a start at any budget, and prove a bound there at once."""
    typical_cost: float = 0.0
    """It set their scale."""
    budget: float = 0.0

    def keep(self, ascent: Ascent[Any], end: WarmStart | None) -> None:
        self.root, self.budget = end or ascent.snapshot(), ascent.problem.budget
        self.typical_cost = ascent.layout.scaling.typical_cost

    def start_for(self, ascent: Ascent[Any]) -> WarmStart | None:
        """More money is worth less, and steps are slow to find that out, since every multiplier must move.

        So all are drawn towards where the ascent starts them, as far as the budget's is likely to fall.
        """
        if self.root is None or not self.root.budget_multiplier:
            return None
        problem, old, cold = ascent.problem, self.root, ascent.layout.saved()
        fall = min(self.budget / (problem.budget or math.inf), 1) ** _ELASTICITY
        budget_multiplier = problem.build_weight + (old.budget_multiplier - problem.build_weight) * fall
        share = budget_multiplier / old.budget_multiplier
        return old._replace(
            multipliers=cold + np.float32(share) * (old.multipliers - cold),
            reduced_cost=old.reduced_cost * share,
            budget_multiplier=budget_multiplier,
        )
