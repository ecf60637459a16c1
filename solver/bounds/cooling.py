"""How hot the ascent runs, and when it has done what it usefully can.

A high temperature moves the multipliers fast but holds the bound below its limit by a loss that can
be measured. The loss is kept in proportion to the progress that is still being made.
"""

from typing import NamedTuple

import numpy as np

from solver.bounds.ascent import Ascent
from solver.tuning import T


class Patience(NamedTuple):
    """Fractions of the distance from the bound to the cutoff."""

    loss: float
    """Cooling stops when smoothing costs this little."""
    gain: float
    """The ascent has stalled when its latest steps gained less."""
    kappa: float


class Cooling:
    def __init__(self, ascent: Ascent, patience: Patience) -> None:
        self._ascent, self._patience = ascent, patience
        self._levels: list[float] = []
        self._steps_since_review = 0
        self.steps = 0
        self.stalled = False

    @property
    def level(self) -> float:
        """About where the bound would be without smoothing. It proves nothing."""
        return self._levels[-1] if self._levels else self._ascent.bound

    def advance(self, most_steps: int, cutoff: float) -> list[float]:
        """Take a few steps and adjust the temperature. Return the bound proven after each step."""
        ascent = self._ascent
        if not self._steps_since_review:
            ascent.choose_working_set()
        bounds, losses = ascent.climb(min(most_steps, T.window))
        if not len(bounds):
            return []
        proven = bounds.tolist() if ascent.prices_every_link else [-np.inf] * len(bounds)
        self.steps += len(bounds)
        self._steps_since_review += len(bounds)
        self._adjust(float(bounds[-1]), max(float(losses[-3:].mean()), 1e-3 * ascent.temperature), cutoff)

        due = T.review * ascent.review_cost if not ascent.prices_every_link else 3 * T.window
        if (
            self.stalled
            or bounds[-1] >= cutoff
            or self._steps_since_review >= min(due, 3 * T.window)
            or len(bounds) == most_steps
        ):
            ascent.review(cutoff)
            self._steps_since_review = 0
            proven[-1] = ascent.bound
            # Links outside the working set hold the bound down: there is more to gain.
            self.stalled &= bounds[-1] - ascent.bound < self._patience.loss * (cutoff - ascent.bound)
        if T.verbose > 1:
            print(
                self.steps,
                f"B {bounds[-1]:.6g} valid {ascent.bound:.6g} lvl {self.level:.6g} loss {losses[-1]:.3g} T {ascent.temperature:.3g} work {len(ascent._work.links)} open {ascent._work.opened[-1]} alive {ascent._alive}",
            )
        return proven

    def _adjust(self, bound: float, loss: float, cutoff: float) -> None:
        ascent, levels, patience = self._ascent, self._levels, self._patience
        levels.append(bound + loss)
        ascent.loss_rate = loss / ascent.temperature
        if len(levels) < 2:
            return
        gain = levels[-1] - levels[-1 - max(1, round(T.lag * len(levels)))]
        distance = max(cutoff - bound, 0.0)
        wanted = max(patience.kappa * gain, patience.loss * distance)
        self.stalled = gain < patience.gain * (cutoff - levels[-1]) and loss < 2 * patience.loss * distance
        ascent.set_temperature(ascent.temperature * min(max((wanted / loss) ** 0.5, T.cool), T.heat))
