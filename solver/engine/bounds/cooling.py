"""How hot the ascent runs, and when it has done what it usefully can.

A high temperature moves the multipliers fast, but holds the bound below its limit by a loss that can
be measured. The loss is kept in proportion to the progress that is still being made. Every rule here
compares a cost with a cost, so none depends on an instance's units.
"""

import math
from typing import NamedTuple, TypeVar

from solver.engine.bounds.ascent import Ascent
from solver.engine.bounds.climbing import dynamics_after
from solver.network.dtypes import Floats

Costs = TypeVar("Costs", float, Floats)

_STEPS_PER_ROUND = 10
# When every step proves a bound, reviews serve only to fix links.
_ROUNDS_PER_REVIEW = 3
_FASTEST_COOLING, _FASTEST_HEATING = 0.35, 1.8
# Progress is measured over this latest part of the rounds.
_LATELY = 0.3
# Cooling wins back about this much of the measured loss.
_RECOVERED = 0.85
# A loss beyond this multiple of the distance to the cutoff only scrambles the multipliers.
_MOST_LOSS = 1.5


def level_of(bound: Costs, loss: Costs) -> Costs:
    return bound + _RECOVERED * loss


class Patience(NamedTuple):
    least_loss: float
    """Cooling ends when the loss is this fraction of the distance to the cutoff."""
    least_gain: float
    """The ascent has stalled when it has lately gained less than this fraction of that distance."""
    loss_per_gain: float
    horizon: float
    """A cutoff further off than this counts as this far, since one branch could not gain more."""

    def distance(self, bound: float, cutoff: float) -> float:
        return min(max(cutoff - bound, 0.0), self.horizon)


class Cooling:
    def __init__(self, ascent: Ascent, patience: Patience) -> None:
        self._ascent, self._patience = ascent, patience
        self._levels: list[float] = []
        self._rounds_unreviewed = 0
        self.steps = 0
        self.stalled = False

    @property
    def level(self) -> float:
        """About where the bound would be without smoothing. It proves nothing."""
        return self._levels[-1] if self._levels else self._ascent.bound

    def has_fallen(self, cutoff: float) -> bool:
        """After a sharp cooling the level sags for a while, and a stall then may be only a freeze."""
        lately = self._levels[-1 - round(_LATELY * len(self._levels)) :]
        return max(lately) - self.level > self._patience.least_gain * self._patience.distance(
            self.level, cutoff
        )

    def advance(self, most_steps: int, cutoff: float) -> list[float]:
        """Take a round of steps and adjust the temperature. Return the bound proven after each step."""
        ascent = self._ascent
        if not self._rounds_unreviewed:
            ascent.choose_working_set()
        bounds, losses = ascent.climb(min(most_steps, _STEPS_PER_ROUND), dynamics_after(self.steps))
        if not len(bounds):
            return []
        self.steps += len(bounds)
        self._rounds_unreviewed += 1
        self._adjust(float(bounds[-1]), max(float(losses[-3:].mean()), 0.01 * ascent.temperature), cutoff)

        proven: list[float] = bounds.tolist() if ascent.prices_every_link else [-math.inf] * len(bounds)
        if self.stalled or not ascent.prices_every_link or self._rounds_unreviewed == _ROUNDS_PER_REVIEW:
            self._review(cutoff)
            proven[-1] = ascent.bound
        return proven

    def _review(self, cutoff: float) -> None:
        shortfall, patience = self._ascent.review(cutoff), self._patience
        self._rounds_unreviewed = 0
        # While links outside the working set hold the bound down, there is more to gain.
        self.stalled &= shortfall <= patience.least_loss * patience.distance(self._ascent.bound, cutoff)

    def _adjust(self, bound: float, loss: float, cutoff: float) -> None:
        ascent, patience, temperature = self._ascent, self._patience, self._ascent.temperature
        self._levels.append(level := level_of(bound, loss))
        ascent.loss_rate = loss / temperature
        gain = self._recent_gain()
        least_loss = patience.least_loss * patience.distance(bound, cutoff)
        wanted = loss if gain == math.inf else patience.loss_per_gain * gain
        wanted = max(min(wanted, _MOST_LOSS * (cutoff - level)), least_loss)
        ascent.set_temperature(
            temperature * min(max(math.sqrt(wanted / loss), _FASTEST_COOLING), _FASTEST_HEATING)
        )
        cold = loss < 2 * least_loss or (wanted < loss and ascent.temperature == temperature)
        self.stalled = cold and gain < patience.least_gain * max(patience.distance(level, cutoff), 0.1 * loss)

    def _recent_gain(self) -> float:
        levels = self._levels
        if len(levels) < 2:
            return math.inf
        rounds = max(1, round(_LATELY * len(levels)))
        span = max(1, rounds // 4)

        def peak(rounds_ago: int) -> float:
            """Peaks are compared, so that a steady oscillation does not pass for progress."""
            return max(levels[-rounds_ago - span : len(levels) - rounds_ago])

        # A level measured when hot overshoots and would hide progress, so the latest pace counts too.
        return max(peak(0) - peak(rounds), (peak(0) - peak(span)) * rounds / span)
