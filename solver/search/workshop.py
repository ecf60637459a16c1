"""The tools that the search's threads work with."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from solver.arrays import Floats, Ints
from solver.bounds.ascent import Ascent
from solver.bounds.duals import start_multipliers
from solver.bounds.relaxation import relax
from solver.bounds.softness import Softness
from solver.heuristics.designer import Designer
from solver.kernels.team import ALONE, Team

Outcome = TypeVar("Outcome")

# Past this many multipliers, threads share one subproblem instead of each holding its own.
_MOST_MULTIPLIERS_EACH = 2_000_000


class Workshop:
    def __init__(
        self, designer: Designer, distance: Floats, typical_cost: float, halt: Ints, team: Team
    ) -> None:
        self.problem, self.team, self.halt = designer.problem, team, halt
        self._relaxation = relax(self.problem, typical_cost)
        self._softness = Softness(self.problem, self._relaxation, distance, typical_cost)
        self._designers = {0: designer}
        self._ascents = {0: Ascent(self._relaxation, self._softness, team.size, halt)}
        start_multipliers(self._relaxation, self._ascents[0].duals, distance, level_off=True)
        self._shared = len(self._ascents[0].duals.multipliers) > _MOST_MULTIPLIERS_EACH

    def designer(self, member: int) -> Designer:
        if member not in self._designers:
            self._designers[member] = Designer(self.problem, self.halt)
        return self._designers[member]

    def ascent(self, member: int) -> Ascent:
        if member not in self._ascents:
            self._ascents[member] = Ascent(self._relaxation, self._softness, 1, self.halt)
        return self._ascents[member]

    def run_ascents(self, tasks: Sequence[Callable[[int, Team], Outcome]]) -> list[Outcome]:
        """Call each `task(member, team)`: side by side, or one after another with the whole team."""
        if self._shared or len(tasks) == 1:
            return [task(0, self.team) for task in tasks]
        return self.team.share_out([lambda member, task=task: task(member, ALONE) for task in tasks])
