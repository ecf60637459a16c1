"""The best design and bound of a run, and whether it is over."""

import math
import time
from collections.abc import Callable, Iterable
from queue import SimpleQueue
from typing import NamedTuple

import numpy as np

from solver.engine.presolve.reduction import common_divisor
from solver.engine.problem import Design, Problem, has_capacities
from solver.model.result import StopReason
from solver.network.carriage import FLOW_TOLERANCE

REPORTED_ITERATIONS = 2000


class FalseBound(AssertionError):
    """A bound on every design is above the cost of one. No result of such a run can be trusted."""


class Standing(NamedTuple):
    """Costs are those of the reduced problem."""

    iteration: int
    clock: float
    phase: str
    bound: float
    design: Design | None


class Ledger:
    """Written by the method's thread alone, but for `stop`. Nothing here depends on the clock."""

    def __init__(
        self,
        problem: Problem,
        gap: float,
        max_iterations: int | None,
        fixed_cost: float = 0.0,
        spent: float = 0.0,
    ) -> None:
        self.spent = spent
        """Like the fixed cost, it is what presolve took out of the problem."""
        self.halt = np.zeros(1, np.int64)
        self.stop_reason: StopReason | None = None
        self.phase = "start"
        self.standing = Standing(0, time.monotonic(), self.phase, 0.0, None)
        self.history: SimpleQueue[list[Standing] | None] = SimpleQueue()
        """The standing after each of the first iterations, in bursts; None when the method has ended."""
        self.admits: Callable[[Design], bool] = lambda _: True
        """Asked of each better design. It may refuse only after a halt."""
        self._fixed_cost = fixed_cost
        self._gap = gap
        self._max_iterations = 2**63 if max_iterations is None else max_iterations
        self._cost_step = _cost_step(problem)
        self._tolerance = 2 * FLOW_TOLERANCE if has_capacities(problem) else 1e-9
        """The share of a cost by which rounding may put a bound above it."""

    @property
    def has_design(self) -> bool:
        return self.standing.design is not None

    @property
    def best(self) -> Design:
        assert self.standing.design is not None
        return self.standing.design

    @property
    def iterations_left(self) -> int:
        return self._max_iterations - self.standing.iteration

    @property
    def cutoff(self) -> float:
        """A bound this high proves that the best design is within the wanted gap."""
        return self.cutoff_for(self._gap)

    def cutoff_for(self, gap: float) -> float:
        cost, step = self.best.cost, self._usable_step()
        cutoff = cost - (cost + self._fixed_cost) * (gap / (1 + gap) * (1 - 1e-7))
        return (math.ceil(cutoff / step) - 1 + 1e-4) * step if step else cutoff

    def is_within(self, gap: float) -> bool:
        bound = self.standing.bound
        return self.has_design and self.best.cost - bound <= gap * (bound + self._fixed_cost)

    def is_ending(self) -> bool:
        return self.is_within(self._gap) or not self.iterations_left

    def is_over(self) -> bool:
        if self.is_within(self._gap):
            self.stop("gap")
        elif not self.iterations_left:
            self.stop("iteration_limit")
        return self.stop_reason is not None

    def is_halted(self) -> bool:
        return bool(self.halt[0])

    def stop(self, reason: StopReason) -> None:
        self.stop_reason = self.stop_reason or reason
        self.halt[0] = 1

    def offer(self, design: Design) -> bool:
        """Keep the design if it is the best so far."""
        if design.cost >= self._least_cost * (1 - 1e-12) or not self.admits(design):
            return False
        self.standing = self.standing._replace(
            design=design, bound=self._checked(self.standing.bound, design.cost)
        )
        return True

    def raise_bound(self, bound: float) -> None:
        self.standing = self.standing._replace(bound=self._best_of(bound, self.standing.bound))

    def count(self, bounds: Iterable[float]) -> None:
        """Count an iteration for each bound; −∞ stands for one that proved nothing."""
        iteration, _, _, best, design = self.standing
        burst, clock = [], time.monotonic()
        for bound in bounds:
            iteration += 1
            if bound > best:
                best = self._best_of(bound, best)
            if iteration <= REPORTED_ITERATIONS:
                burst.append(Standing(iteration, clock, self.phase, best, design))
        if burst:
            self.history.put(burst)
        self.standing = Standing(iteration, clock, self.phase, best, design)

    @property
    def _least_cost(self) -> float:
        return self.best.cost if self.has_design else math.inf

    def _best_of(self, bound: float, held: float) -> float:
        bound = self._checked(bound, self._least_cost)
        if not bound > held:
            return held
        step = self._usable_step()
        return math.ceil(bound / step - 1e-5) * step if step else float(bound)

    def _checked(self, bound: float, cost: float) -> float:
        """Every bound that comes here holds for all designs, those that fixing has ruled out included."""
        if bound - cost > self._tolerance * (cost + self._fixed_cost):
            fixed = self._fixed_cost
            raise FalseBound(f"a lower bound of {bound + fixed} is above a design's cost, {cost + fixed}")
        return min(bound, cost)

    def _usable_step(self) -> float:
        return self._cost_step if self._least_cost < 1e9 * self._cost_step else 0.0


def _cost_step(problem: Problem) -> float:
    """A number that every design's cost is a multiple of, so that bounds round up to one; else 0."""
    if has_capacities(problem):  # Flows may split into any fractions.
        return 0.0
    unit_costs = np.append(problem.unit_cost, problem.unserved_cost)
    factors = problem.build_weight * problem.build_cost, problem.amount, unit_costs[np.isfinite(unit_costs)]
    build, amount, unit = map(common_divisor, factors)
    if build is None or (None in (amount, unit) and 0 not in (amount, unit)):
        return 0.0
    return float(math.gcd(build, (amount or 0) * (unit or 0)))
