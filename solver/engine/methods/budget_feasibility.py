"""Budget feasibility: a first design within a tight budget, or the proof that there is none.

The cheapest network to build is itself a design problem, with nothing to pay for routes.
"""

from collections.abc import Callable, Iterable

import numpy as np

from solver.engine.ledger import Ledger
from solver.engine.presolve.connection import implied_connections
from solver.engine.problem import Money, Problem, assemble, demand_rows, has_capacities, link_rows
from solver.model.result import NoDesign, StopReason
from solver.network.dtypes import Mask

# Once no design can do, these go on finding out what it would take.
_ITERATIONS_FOR_THE_FIGURE = 3000


def affordable_design(problem: Problem, ledger: Ledger, solve: Callable[[Problem, Ledger], None]) -> Mask:
    """Raises `NoDesign` if there is none, or the run is stopped first."""
    cheapest = _cheapest_to_build(problem)
    spending = _Spending(cheapest, problem.budget, ledger)
    solve(cheapest, spending)
    if not spending.has_design:
        raise NoDesign(False, stop_reason=ledger.stop_reason)
    least, works = spending.standing.bound, spending.best.cost
    if works <= problem.budget:
        return spending.best.built
    ledger.is_over()
    raise NoDesign(least > problem.budget, least + ledger.spent, works + ledger.spent, ledger.stop_reason)


def _cheapest_to_build(problem: Problem) -> Problem:
    links, rows = link_rows(problem), demand_rows(problem)
    rows = rows.only(np.isinf(rows.unserved_cost))
    rows = rows._replace(cost_class=np.zeros_like(rows.cost_class))
    if not has_capacities(problem):
        rows = rows._replace(amount=np.zeros_like(rows.amount))
        if problem.through.all() and np.isfinite(problem.unit_cost[0]).all():
            rows = implied_connections(rows, len(problem.through))
    links = links._replace(unit_cost=np.where(np.isinf(links.unit_cost[:1]), np.inf, 0.0))
    return assemble(problem.through, links, Money(problem.build_cost, 1.0, np.inf), rows)


class _Spending(Ledger):
    """Its iterations are the run's too, and it ends with the run, but not the run with it."""

    def __init__(self, problem: Problem, budget: float, run: Ledger) -> None:
        super().__init__(problem, gap=0.0, max_iterations=run.iterations_left)
        self.halt, self._budget, self._run = run.halt, budget, run

    def count(self, bounds: Iterable[float]) -> None:
        before = self.standing.iteration
        super().count(bounds)
        self._run.count([-np.inf] * (self.standing.iteration - before))
        if self.standing.bound > self._budget:
            self._max_iterations = min(
                self._max_iterations, self.standing.iteration + _ITERATIONS_FOR_THE_FIGURE
            )

    def is_over(self) -> bool:
        return bool(self.halt[0] or self.best.cost <= self._budget or super().is_over())

    def stop(self, reason: StopReason) -> None:
        self.stop_reason = reason
