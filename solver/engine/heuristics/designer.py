"""One thread's tools for making and improving designs."""

from typing import NamedTuple

import numpy as np

from solver.engine.heuristics.annealing import anneal
from solver.engine.heuristics.descent import LAST_EFFORT, descend, new_agenda
from solver.engine.heuristics.fitting import fit_budget
from solver.engine.heuristics.repair import load_repaired, new_path_finder
from solver.engine.kernels.compiler import NONE
from solver.engine.problem import Design, Problem
from solver.engine.routing.state import BUDGET_MULTIPLIER, EFFORT, SPENT, new_routing
from solver.engine.routing.trees import total_cost
from solver.network.dtypes import Floats, Ints, Mask

# Visiting a label takes about as long as the ascent does to price this many vectors.
EFFORT_PER_LABEL = 24
# A few seconds. On a large network, a descent that ran to its end would hold up the ascent for minutes.
_LONGEST_DESCENT = 20_000_000


class Guide(NamedTuple):
    """A fractional design, to be rounded or to steer a search."""

    fractional: Floats
    allowed: Mask
    """The choices that are worth trying."""
    budget_multiplier: float
    """What a unit of build cost counts as: the build weight, and more under a budget that binds."""


class Designer:
    """Every method starts by loading its design, so no outcome depends on what this thread did before."""

    def __init__(self, problem: Problem, halt: Ints) -> None:
        self.problem = problem
        self.routing = new_routing(problem, halt)
        self._finder = new_path_finder(problem)
        self._agenda = new_agenda(problem)
        self._free = problem.build_cost == 0
        self.is_junction = ~self.routing.terminal
        """The nodes that a design can do without: those with no demand and no free link."""
        self.is_junction[problem.ends[np.repeat(self._free[problem.choice], 2)]] = False
        self._optional = bool(np.isfinite(problem.unserved_cost).any())

    @property
    def effort(self) -> int:
        return int(self.routing.tally[EFFORT]) * EFFORT_PER_LABEL

    def repaired(self, built: Mask, allowed: Mask | bool = True, *, may_halt: bool = True) -> Design:
        """These choices, and whichever allowed ones it takes to route every demand that must be served."""
        return self._loaded(self._load(built, allowed, self.problem.build_weight, may_halt))

    def serving(self, demands: Mask) -> Mask:
        """The choices on cheapest paths for these demands, and for those that must be served."""
        self._load(self._free, True, self.problem.build_weight, also_wanted=demands)
        return self.routing.built.copy()

    def connected(self, built: Mask, allowed: Mask | bool, may_halt: bool = True) -> tuple[Mask, bool]:
        """As `repaired`, whatever the budget. Also say whether every demand then has the route it needs."""
        cost = self._load(built, allowed, self.problem.build_weight, may_halt)
        return self.routing.built.copy(), cost < np.inf

    def least_routing_cost(self, built: Mask) -> float:
        cost = self._load(built, False, self.problem.build_weight)
        building = self.problem.build_weight * float(self.problem.build_cost[built].sum())
        return -np.inf if self.routing.halt[0] else cost * (1 - 1e-12) - building

    def settled(self, built: Mask) -> tuple[Design, float]:
        """Exactly these choices, and a bound on their cost."""
        design = self.repaired(built, allowed=False)
        return design, -np.inf if self.routing.halt[0] else design.cost

    def improved(self, guide: Guide, built: Mask) -> Design:
        """Mend a design, such as a rounding of the guide, descend from it, and fit it to the budget."""
        problem, routing, (fractional, allowed, budget_multiplier) = self.problem, self.routing, guide
        cost = self._load(built, allowed | (fractional > 0), budget_multiplier)
        if cost == np.inf:
            cost = self._load(routing.built, True, budget_multiplier)
            self._finder.allowed[:] = allowed
        if cost == np.inf:
            return self._loaded(cost)
        # The choices most likely to have been rounded the wrong way go first.
        choices = np.flatnonzero(routing.built | allowed)
        order = choices[np.argsort(-np.abs(fractional - routing.built)[choices], kind="stable")]
        self._begin_search(guide, _LONGEST_DESCENT)
        cost = descend(problem, routing, self._finder, self._agenda, order)
        if problem.budget < np.inf:
            fit_budget(problem, routing, self._finder, self._agenda, NONE)
            cost = total_cost(problem, routing)
        return self._loaded(cost)

    def constructed(self, guide: Guide, markup: Floats, threshold: float) -> Design:
        """Improve a design made of cheapest paths, on which each build cost counts `markup` times.

        They go to the demands that must be served, and to those that the guide reaches past the threshold.
        """
        problem = self.problem
        reached = np.bincount(
            problem.ends, np.repeat(guide.fractional[problem.choice], 2), len(problem.through)
        )
        self._load(
            self._free,
            True,
            guide.budget_multiplier,
            markup=markup,
            also_wanted=reached[problem.destination] > threshold,
        )
        return self.improved(guide._replace(allowed=guide.allowed | self.routing.built), self.routing.built)

    def annealed(self, start: Mask, guide: Guide, kicks: Ints, tolerance: Floats, effort: int) -> Design:
        if self._load(start, guide.allowed, guide.budget_multiplier) == np.inf:
            return self._loaded(np.inf)
        best, labels = self.routing.built.copy(), effort // EFFORT_PER_LABEL
        self._begin_search(guide, labels + _LONGEST_DESCENT)
        cost = anneal(
            self.problem,
            self.routing,
            self._finder,
            self._agenda,
            kicks,
            tolerance,
            labels,
            self._optional,
            best,
        )
        return Design(cost, best)

    def _load(
        self,
        built: Mask,
        allowed: Mask | bool,
        budget_multiplier: float,
        may_halt: bool = True,
        markup: Floats | float = 1,
        also_wanted: Mask | bool = False,
    ) -> float:
        self._finder.allowed[:], self._finder.wanted[:] = (
            allowed,
            np.isinf(self.problem.unserved_cost) | also_wanted,
        )
        self.routing.money[BUDGET_MULTIPLIER] = budget_multiplier
        self._finder.charge[:] = budget_multiplier * self.problem.build_cost * markup
        return load_repaired(self.problem, self.routing, self._finder, built | self._free, may_halt)

    def _begin_search(self, guide: Guide, most_labels: int) -> None:
        self._agenda.counts[LAST_EFFORT] = self.routing.tally[EFFORT] + most_labels
        self._agenda.worth[:] = guide.budget_multiplier * self.problem.build_cost * (0.5 + guide.fractional)

    def _loaded(self, cost: float) -> Design:
        affordable = self.routing.money[SPENT] <= self.problem.budget
        return Design(cost if affordable else np.inf, self.routing.built.copy())
