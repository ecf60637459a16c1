"""The ascents of a team's threads."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Generic, TypeVar

from solver.engine.bounds.ascent import Ascent
from solver.engine.bounds.layout import AnyLayout
from solver.engine.kernels.team import ALONE, PerMember, Team

Outcome = TypeVar("Outcome")


class Ascents(Generic[AnyLayout]):
    """Member 0 has the root's. Without `new_layout`, all threads work together on that one."""

    def __init__(
        self, root: Ascent[AnyLayout], new_layout: Callable[[], AnyLayout] | None, team: Team
    ) -> None:
        self.root, self.problem, self.team = root, root.problem, team
        self._new_layout, self._own = new_layout, PerMember(self.another, root)

    def __getitem__(self, member: int) -> Ascent[AnyLayout]:
        return self._own[member]

    def another(self) -> Ascent[AnyLayout]:
        assert self._new_layout is not None
        return Ascent(self.problem, self._new_layout(), self.problem.build_weight, self.root.halt)

    def run(self, tasks: Sequence[Callable[[int, Team], Outcome]]) -> list[Outcome]:
        """Call each `task(member, team)`: side by side, or one after another with the whole team."""
        if self._new_layout is None or len(tasks) <= 1:
            return [task(0, self.team) for task in tasks]
        return self.team.share_out([partial(_alone, task) for task in tasks])


def _alone(task: Callable[[int, Team], Outcome], member: int) -> Outcome:
    return task(member, ALONE)
