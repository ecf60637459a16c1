"""The dense layout, as the ascent sees it."""

import numpy as np

from solver.engine.bounds.dense.climbing import OpenLinks, climb
from solver.engine.bounds.dense.duals import DISMISSED, NEXT_CHUNK, new_duals, start_multipliers
from solver.engine.bounds.dense.pricing import price
from solver.engine.bounds.dense.relaxation import relax
from solver.engine.bounds.dynamics import Dynamics
from solver.engine.bounds.fractional import WorkingSet
from solver.engine.bounds.layout import CALL_EFFORT
from solver.engine.bounds.links import LinkList, list_all_links, sublist
from solver.engine.bounds.scaling import Scaling
from solver.engine.kernels.lanes import LANES
from solver.engine.kernels.team import Team
from solver.engine.problem import Problem, runs
from solver.network.dtypes import Floats, Ints, Singles


class DenseFrame:
    """What the dense layouts of all threads have in common."""

    def __init__(self, problem: Problem, distance: Floats, scaling: Scaling) -> None:
        self.problem, self.scaling = problem, scaling
        self.relaxation, placement = relax(problem, scaling, may_pool=True)
        self.every_link = list_all_links(problem, scaling)
        self.softness = placement.softness(problem, distance, scaling)


class DenseLayout:
    dynamics = Dynamics(friction=0.03, braking=0.04, drift=0.055)

    def __init__(self, frame: DenseFrame, threads: int, halt: Ints) -> None:
        self._frame, self._relaxation, self.scaling = frame, frame.relaxation, frame.scaling
        self.duals = new_duals(frame.relaxation, len(frame.problem.choice), threads, halt)
        self._effort_per_link = len(frame.relaxation.amount) // LANES + len(frame.relaxation.origin)
        self.effort, self.spare_choices = 0, frame.relaxation.nodes

    def start(self, distance: Floats) -> None:
        start_multipliers(self._relaxation, self.duals, distance, self.scaling, level_off=True)

    def saved(self) -> Singles:
        return self.duals.multipliers.copy()

    def restore(self, multipliers: Singles) -> None:
        self.duals.multipliers[:], self.duals.velocity[:] = multipliers, 0

    def set_temperature(self, temperature: float) -> float:
        temperature = max(temperature, self._frame.softness.coldest)
        self.duals.softness[:] = self._frame.softness.at(temperature)
        np.reciprocal(self.duals.softness, out=self.duals.sharpness)
        return temperature

    def prepare(self, work: WorkingSet, team: Team) -> float:
        links, owner = self._links_of(work.choice)
        self._open = OpenLinks(links, owner, np.zeros(len(owner)), np.zeros(len(owner) + 1, np.int64))
        span, savings, softness = self._price(links, team, steer=True)
        work.savings[:], work.softness[:] = (
            np.bincount(owner, sums, len(work.choice)) for sums in (savings, softness)
        )
        return span

    def climb(self, work: WorkingSet, steps_taken: int, trace: Floats, team: Team) -> None:
        dynamics = self.dynamics.after(steps_taken)
        relaxation, duals, listed = self._relaxation, self.duals, self._open
        duals.board[NEXT_CHUNK], duals.board[DISMISSED] = len(duals.chunk_sums), 0
        team.together(
            lambda member: climb(relaxation, duals, work, listed, dynamics, trace, member),
            len(duals.imbalance),
        )
        passes = len(listed.owner) + int(listed.opened[-1]) + relaxation.nodes
        self.effort += len(trace) * passes * self._effort_per_link + 2 * CALL_EFFORT

    def price(self, work: WorkingSet, team: Team) -> float:
        links, owner = self._links_of(work.choice)
        span, savings, _ = self._price(links, team, steer=False)
        work.savings[:] = np.bincount(owner, savings, len(work.choice))
        return span

    def _links_of(self, choices: Ints) -> tuple[LinkList, Ints]:
        """Their links, and the position of each one's choice."""
        first, positions = self._frame.problem.first_link, np.arange(len(choices))
        if first[-1] == len(first) - 1:
            return sublist(self._frame.every_link, choices), positions
        return sublist(self._frame.every_link, runs(first, choices)), np.repeat(
            positions, np.diff(first)[choices]
        )

    def _price(self, links: LinkList, team: Team, *, steer: bool) -> tuple[float, Floats, Floats]:
        self.effort += len(links.link) * self._effort_per_link * 2 // 3 + CALL_EFFORT
        return price(self._relaxation, self.duals, links, team, steer=steer)
