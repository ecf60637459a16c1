"""Raising the bound of one subproblem, in which some choices are fixed open or closed."""

from typing import Generic, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.bounds.fractional import BUDGET_MULTIPLIER, WorkingSet, set_reduced_costs
from solver.engine.bounds.layout import AnyLayout
from solver.engine.bounds.scaling import SUMMING_ERROR
from solver.engine.bounds.working_set import Shortlist
from solver.engine.kernels.team import ALONE, Team
from solver.engine.problem import Problem
from solver.network.dtypes import Floats, Ints, Singles

CLOSED, FREE, OPEN = -1, 0, 1
Fixings = NDArray[np.int8]


class WarmStart(NamedTuple):
    multipliers: Singles
    average: Singles
    reduced_cost: Floats
    budget_multiplier: float
    loss_per_degree: float
    """What smoothing costs the bound, per unit of temperature."""
    spare_choices: float
    damping: float
    bound: float

    @property
    def nbytes(self) -> int:
        return self.multipliers.nbytes + self.average.nbytes + self.reduced_cost.nbytes


class Ascent(Generic[AnyLayout]):
    """Steps price a working set of choices. A bound is proven only by pricing all that are not closed.

    Costs are in the problem's own units. A warm start replaces everything that this object
    remembers, so no outcome depends on which thread's ascent was used.
    """

    def __init__(self, problem: Problem, layout: AnyLayout, budget_multiplier: float, halt: Ints) -> None:
        self.layout, self.halt = layout, halt
        self.shortlist = Shortlist(problem.build_cost, layout.spare_choices)
        self.problem, self._scale = problem, layout.scaling.scale
        self._build_cost = problem.build_cost * (1 - SUMMING_ERROR)
        self._average = np.zeros(len(problem.build_cost))
        self.budget_multiplier = budget_multiplier
        self.reduced_cost = problem.build_cost * self.budget_multiplier
        """As of the last time that all were priced."""
        self.loss_per_degree, self.temperature = 1.0, 0.0
        self.damping = 1.0
        """Widens every choice's ramp, from the next working set on. Steps are then slower, but steadier."""
        self.restart(np.zeros(len(self.reduced_cost), np.int8), None, ALONE, -np.inf)

    def restart(self, fixings: Fixings, start: WarmStart | None, team: Team, bound: float) -> None:
        self.fixings, self._team, self.bound = fixings.copy(), team, bound
        self.excluded_bound = np.inf
        """A bound on the designs that fixing has ruled out."""
        self.layout.effort = 0
        self.prices_everything = False
        self.shortlist.forget()
        self._work: WorkingSet | None = None
        self._working_bound = -np.inf
        if start is not None:
            (
                multipliers,
                self._average[:],
                self.reduced_cost[:],
                self.budget_multiplier,
                self.loss_per_degree,
                self.shortlist.spare,
                self.damping,
                _,
            ) = start
            self.layout.restore(multipliers)

    def snapshot(self) -> WarmStart:
        average = self._average.astype(np.float32)
        return WarmStart(
            self.layout.saved(),
            average,
            self.reduced_cost.copy(),
            self.budget_multiplier,
            self.loss_per_degree,
            self.shortlist.spare,
            self.damping,
            self.bound,
        )

    def set_temperature(self, temperature: float) -> None:
        self.temperature = self.layout.set_temperature(temperature)

    @property
    def effort(self) -> int:
        return self.layout.effort

    @property
    def fractional(self) -> Floats:
        """Each choice's value in a fractional design that is nearly optimal for the linear relaxation."""
        fractional = np.zeros(len(self.fixings))
        if self._work is not None:
            fractional[self._work.choice] = self._work.fractional
        return np.where(self.fixings == FREE, fractional, self.fixings == OPEN)

    def choose_working_set(self) -> WorkingSet:
        self._close_what_is_too_dear()
        alive, fractional = self.fixings != CLOSED, self.fractional
        chosen = self.shortlist.choose(alive, (fractional > 0) | (self._average > 0.1), self.reduced_cost)
        self.prices_everything = bool((chosen == alive).all())
        self._average[~chosen] = 0

        self._work = self._working_set(np.flatnonzero(chosen), fractional)
        bound = self.layout.prepare(self._work, self._team) + set_reduced_costs(self._work, True)
        if self.prices_everything and not self.halt[0]:
            self.bound = max(self.bound, bound * self._scale)
            self.reduced_cost[self._work.choice] = self._work.reduced_cost * self._scale
        return self._work

    def _working_set(self, choices: Ints, fractional: Floats) -> WorkingSet:
        savings, softness, reduced_cost = np.zeros((3, len(choices)))
        return WorkingSet(
            choice=choices,
            build_cost=self._build_cost[choices] / self._scale,
            forced=self.fixings[choices] == OPEN,
            savings=savings,
            softness=softness,
            reduced_cost=reduced_cost,
            fractional=fractional[choices],
            average=self._average[choices],
            money=np.array(
                [
                    self.problem.build_weight,
                    self.problem.budget / self._scale,
                    self.budget_multiplier,
                    self.damping,
                ]
            ),
        )

    def climb(self, steps: int, steps_taken: int) -> tuple[Floats, Floats]:
        """Return each step's bound over the working set, and what smoothing cost it, up to a halt."""
        work, trace = self._work, np.full((steps, 2), np.nan)
        assert work is not None
        self.layout.climb(work, steps_taken, trace, self._team)
        self._average[work.choice], self.budget_multiplier = (
            work.average,
            float(work.money[BUDGET_MULTIPLIER]),
        )
        bounds, losses = trace[~np.isnan(trace[:, 0])].T * self._scale
        if len(bounds):
            self._working_bound = float(bounds[-1])
            if self.prices_everything:
                self.bound = max(self.bound, float(bounds.max()))
        return bounds, losses

    def review(self, cutoff: float) -> float:
        """After a climb, prove a bound, and do reduced-cost fixing.

        That fixes each choice whose other state would lift the bound to the cutoff.
        Return how much the choices outside the working set took off the bound.
        """
        work, bound = self._work, self._working_bound
        assert work is not None
        if not self.prices_everything:
            work = self._working_set(np.flatnonzero(self.fixings != CLOSED), self._average)
            bound = (self.layout.price(work, self._team) + set_reduced_costs(work, False)) * self._scale
        choices, reduced_cost = work.choice, work.reduced_cost * self._scale
        if self.halt[0]:
            return 0.0

        self.bound, self.reduced_cost[choices] = max(self.bound, bound), reduced_cost
        decided = (self.fixings[choices] == FREE) & (bound + np.abs(reduced_cost) >= cutoff)
        if self.bound < cutoff and decided.any():
            self.excluded_bound = min(self.excluded_bound, bound + float(np.abs(reduced_cost[decided]).min()))
            self.fixings[choices[decided]] = np.where(reduced_cost[decided] > 0, CLOSED, OPEN)
        return self._working_bound - bound

    def _close_what_is_too_dear(self) -> None:
        problem = self.problem
        if problem.budget < np.inf:
            left = problem.budget - problem.build_cost[self.fixings == OPEN].sum()
            self.fixings[(self.fixings == FREE) & (problem.build_cost > left)] = CLOSED
            self.bound = np.inf if left < 0 else self.bound
