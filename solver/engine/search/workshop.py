"""The tools that the search's threads work with."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from solver.engine.bounds.ascent import Ascent
from solver.engine.bounds.duals import start_multipliers
from solver.engine.bounds.relaxation import list_all_links, relax
from solver.engine.bounds.softness import Softness
from solver.engine.heuristics.designer import Designer
from solver.engine.kernels.team import ALONE, Team
from solver.network.dtypes import Floats

Outcome = TypeVar("Outcome")

# Past this many multipliers, threads share one subproblem instead of each holding its own.
_MOST_MULTIPLIERS_EACH = 2_000_000


class Workshop:
    """Each member of the team gets its own tools when it first asks. Member 0's ascent starts ready."""

    def __init__(self, designer: Designer, distance: Floats, typical_cost: float, team: Team) -> None:
        self.problem, self.team, self.halt = designer.problem, team, designer.routing.halt
        relaxation = relax(self.problem, typical_cost)
        softness = Softness(self.problem, relaxation, distance, typical_cost)
        self._new_ascent = partial(
            Ascent, relaxation, list_all_links(self.problem, relaxation), softness, self.halt
        )
        self._designers = {0: designer}
        self._ascents = {0: self._new_ascent(team.size)}
        start_multipliers(relaxation, self._ascents[0].duals, distance, level_off=True)
        self._shared = len(self._ascents[0].duals.multipliers) > _MOST_MULTIPLIERS_EACH

    def designer(self, member: int) -> Designer:
        if member not in self._designers:
            self._designers[member] = Designer(self.problem, self.halt)
        return self._designers[member]

    def run_ascents(self, tasks: Sequence[Callable[[int, Team], Outcome]]) -> list[Outcome]:
        """Call each `task(member, team)`: side by side, or one after another with the whole team."""
        if self._shared or len(tasks) <= 1:
            return [task(0, self.team) for task in tasks]
        return self.team.share_out([partial(_alone, task) for task in tasks])

    def ascent(self, member: int) -> Ascent:
        if member not in self._ascents:
            self._ascents[member] = self._new_ascent(1)
        return self._ascents[member]


def _alone(task: Callable[[int, Team], Outcome], member: int) -> Outcome:
    return task(member, ALONE)
