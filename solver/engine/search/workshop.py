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
from solver.engine.bounds.units import Units, units_of
from solver.engine.bounds.working_set import Shortlist
from solver.engine.heuristics.designer import Designer, Guide
from solver.engine.kernels.team import ALONE, Team
from solver.engine.problem import Design
from solver.engine.search.habits import Habits
from solver.model.plan import Form, Plan
from solver.network.dtypes import Floats

Outcome = TypeVar("Outcome")

# Past this, threads share one subproblem instead of each holding its own multipliers.
_MOST_BYTES_EACH = 8_000_000


class Workshop:
    """Each member of the team gets its own tools when it first asks. Member 0's ascent starts ready."""

    habits = Habits()

    def __init__(
        self, designer: Designer, distance: Floats, typical_cost: float, rate: float, plan: Plan, team: Team
    ) -> None:
        problem, halt = designer.problem, designer.routing.halt
        self.problem, self.team, self.halt = problem, team, halt
        self._designers = {0: designer}
        self._most_designers = plan.designers
        self._ascents: dict[int, Ascent] = {}
        self._new_layout: Callable[[], Layout] | None = None
        """None if all threads share one."""
        self._room, self.in_corridors, self.shortened = len(problem.through), False, False
        self._lay_out(distance, units_of(problem, typical_cost), rate, plan)

    def _lay_out(self, distance: Floats, units: Units, rate: float, plan: Plan) -> None:
        problem, halt = self.problem, self.halt
        self.in_corridors = plan.form is not Form.DENSE or is_scattered(problem)
        self.shortened = plan.form is Form.SHORTCUTS
        if self.in_corridors:
            corridors, self._room = CorridorLayout(problem, distance, units, halt), len(problem.build_cost)
            self._ascents[0] = self._ascent_on(corridors, corridors.start(rate, plan, self.team))
            return
        frame = DenseFrame(problem, distance, units)
        dense = DenseLayout(frame, self.team.size, halt)
        start_multipliers(frame.relaxation, dense.duals, distance, units, level_off=True)
        self._ascents[0] = self._ascent_on(dense, problem.build_weight)
        if dense.duals.multipliers.nbytes <= _MOST_BYTES_EACH:
            self._new_layout = partial(DenseLayout, frame, 1, halt)

    def designer(self, member: int) -> Designer:
        if member not in self._designers:
            self._designers[member] = type(self._designers[0])(self.problem, self.halt)
        return self._designers[member]

    def run_designers(self, tasks: Sequence[Callable[[Designer], Outcome]]) -> list[Outcome]:
        def run(task: Callable[[Designer], Outcome], member: int) -> Outcome:
            return task(self.designer(member))

        return self.team.share_out([partial(run, task) for task in tasks], self._most_designers)

    def run_ascents(self, tasks: Sequence[Callable[[int, Team], Outcome]]) -> list[Outcome]:
        """Call each `task(member, team)`: side by side, or one after another with the whole team."""
        if self._new_layout is None or len(tasks) <= 1:
            return [task(0, self.team) for task in tasks]
        return self.team.share_out([partial(_alone, task) for task in tasks])

    def ascent(self, member: int) -> Ascent:
        if member not in self._ascents:
            assert self._new_layout is not None
            self._ascents[member] = self._ascent_on(self._new_layout(), self.problem.build_weight)
        return self._ascents[member]

    def rounded(self, member: int, ascent: Ascent, level: float, cutoff: float) -> Design | None:
        """A design from a subproblem's fractional one, which is nearly whole."""
        opening = ascent.opening
        return self.designer(member).improved(Guide(opening, opening > 0, ascent.rate), opening > 0.5)

    def _ascent_on(self, layout: Layout, rate: float) -> Ascent:
        return Ascent(self.problem, layout, Shortlist(self.problem.build_cost, self._room), rate, self.halt)


def _alone(task: Callable[[int, Team], Outcome], member: int) -> Outcome:
    return task(member, ALONE)
