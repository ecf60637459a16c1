"""The threads' tools under capacities."""

import hashlib
from collections.abc import Callable, Sequence
from functools import partial
from typing import cast

import numpy as np

from solver.engine.bounds.ascent import Ascent
from solver.engine.bounds.tolled.layout import TolledFrame, TolledLayout
from solver.engine.bounds.units import Units
from solver.engine.kernels.team import Team
from solver.engine.problem import Design
from solver.engine.search.capacities.splitter import Costed, SplittingDesigner
from solver.engine.search.habits import Habits
from solver.engine.search.workshop import Outcome, Workshop
from solver.model.options import OPTIMAL_GAP
from solver.model.plan import Plan
from solver.network.dtypes import Floats, Mask

# A choice that is less open than this carries nothing but the ascent's noise.
TRACE = 0.003
_MOST_REMEMBERED = 100_000


class TolledWorkshop(Workshop):
    # Gaps are wide and one branch gains little, so trees are large, and a loss could hide what they prove.
    habits = Habits(
        least_loss=0.5,
        least_gain=2,
        steps_per_round=15,
        loss_of_gap=0.05,
        loss_of_rise=0.25,
        fractionality_per_probe=0.3,
        least_probes=2,
    )

    def _lay_out(self, distance: Floats, units: Units, rate: float, plan: Plan) -> None:
        self.frame = TolledFrame(self.problem, distance, units)
        self._new_layout = partial(TolledLayout, self.frame, self.halt)
        self._room = len(self.problem.build_cost)  # The layout itself passes over far choices.
        layout_of(self.ascent(0)).start(distance)
        self._costed: set[int] = set()
        self._just_costed: list[int] = []

    def diver(self, member: int) -> Ascent:
        """A second ascent, so that a dive leaves the root's as it is."""
        return self.ascent(-1 - member)

    def splitter(self, member: int) -> SplittingDesigner:
        return cast(SplittingDesigner, self.designer(member))

    def run_ascents(self, tasks: Sequence[Callable[[int, Team], Outcome]]) -> list[Outcome]:
        """Tasks learn only of what earlier calls costed, so that no outcome depends on their order."""
        outcomes = super().run_ascents(tasks)
        if len(self._costed) < _MOST_REMEMBERED:
            self._costed.update(self._just_costed)
        self._just_costed.clear()
        return outcomes

    def costed_if_new(self, member: int, built: Mask, toll: Floats | None, cutoff: float) -> Costed | None:
        if (key := fingerprint(built)) in self._costed:
            return None
        self._just_costed.append(key)
        return self.splitter(member).costed(built, toll, cutoff)

    def rounded(self, member: int, ascent: Ascent, level: float, cutoff: float) -> Design | None:
        """Flows need every choice that is open at all. About half of what that adds is saved again."""
        opening = ascent.opening
        built = opening > TRACE
        if level + ascent.rate * float(np.sum((1 - opening) * built * self.problem.build_cost)) / 2 > cutoff:
            return None
        costed = self.costed_if_new(member, built, layout_of(ascent).toll, cutoff * (1 + 2 * OPTIMAL_GAP))
        return costed and costed.design


def layout_of(ascent: Ascent) -> TolledLayout:
    return cast(TolledLayout, ascent.layout)


def fingerprint(built: Mask) -> int:
    return int.from_bytes(hashlib.blake2b(np.packbits(built).tobytes(), digest_size=8).digest())
