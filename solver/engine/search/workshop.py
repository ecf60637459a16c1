"""The tools that the search's threads work with."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from solver.engine.bounds.ascent import Ascent
from solver.engine.bounds.corridors.layout import CorridorLayout
from solver.engine.bounds.corridors.scattered import is_scattered
from solver.engine.bounds.dense.duals import start_multipliers
from solver.engine.bounds.dense.layout import DenseFrame, DenseLayout
from solver.engine.bounds.layout import Layout
from solver.engine.bounds.units import units_of
from solver.engine.bounds.working_set import Shortlist
from solver.engine.heuristics.designer import Designer
from solver.engine.kernels.team import ALONE, Team
from solver.model.plan import Form, Plan
from solver.network.dtypes import Floats

Outcome = TypeVar("Outcome")

# Past this, threads share one subproblem instead of each holding its own multipliers.
_MOST_BYTES_EACH = 8_000_000


class Workshop:
    """Each member of the team gets its own tools when it first asks. Member 0's ascent starts ready."""

    def __init__(
        self, designer: Designer, distance: Floats, typical_cost: float, rate: float, plan: Plan, team: Team
    ) -> None:
        problem, halt = designer.problem, designer.routing.halt
        self.problem, self.team, self.halt = problem, team, halt
        self._designers = {0: designer}
        self._most_designers = plan.designers
        self._frame: DenseFrame | None = None
        units = units_of(problem, typical_cost)
        self.in_corridors, self.shortened = (
            plan.form is not Form.DENSE or is_scattered(problem),
            plan.form is Form.SHORTCUTS,
        )
        if self.in_corridors:
            corridors = CorridorLayout(problem, distance, units, halt)
            self._ascents = {
                0: self._ascent_on(corridors, len(problem.build_cost), corridors.start(rate, plan, team))
            }
        else:
            frame = DenseFrame(problem, distance, units)
            dense = DenseLayout(frame, team.size, halt)
            start_multipliers(frame.relaxation, dense.duals, distance, units, level_off=True)
            self._ascents = {0: self._ascent_on(dense, len(problem.through), problem.build_weight)}
            self._frame = frame if dense.duals.multipliers.nbytes <= _MOST_BYTES_EACH else None

    def designer(self, member: int) -> Designer:
        if member not in self._designers:
            self._designers[member] = Designer(self.problem, self.halt)
        return self._designers[member]

    def run_designers(self, tasks: Sequence[Callable[[Designer], Outcome]]) -> list[Outcome]:
        def run(task: Callable[[Designer], Outcome], member: int) -> Outcome:
            return task(self.designer(member))

        return self.team.share_out([partial(run, task) for task in tasks], self._most_designers)

    def run_ascents(self, tasks: Sequence[Callable[[int, Team], Outcome]]) -> list[Outcome]:
        """Call each `task(member, team)`: side by side, or one after another with the whole team."""
        if self._frame is None or len(tasks) <= 1:
            return [task(0, self.team) for task in tasks]
        return self.team.share_out([partial(_alone, task) for task in tasks])

    def ascent(self, member: int) -> Ascent:
        if member not in self._ascents:
            assert self._frame is not None
            self._ascents[member] = self._ascent_on(
                DenseLayout(self._frame, 1, self.halt), len(self.problem.through), self.problem.build_weight
            )
        return self._ascents[member]

    def _ascent_on(self, layout: Layout, room: int, rate: float) -> Ascent:
        return Ascent(self.problem, layout, Shortlist(self.problem.build_cost, room), rate, self.halt)


def _alone(task: Callable[[int, Team], Outcome], member: int) -> Outcome:
    return task(member, ALONE)
