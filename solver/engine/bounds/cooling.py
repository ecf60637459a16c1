"""The schedule of the smoothing parameter, or *temperature*, and the test for when the ascent has stalled.

A high temperature moves the multipliers fast, but holds the bound below its limit by a loss that can
be measured. The loss is kept in proportion to the progress that is still being made. Every rule here
compares a cost with a cost, so none depends on an instance's units.
"""

import math
from typing import Any, NamedTuple, TypeVar

from solver.engine.bounds.ascent import Ascent
from solver.network.dtypes import Floats

Costs = TypeVar("Costs", float, Floats)

_STEPS_PER_ROUND, _STEPS_BEFORE_CIRCLING = 10, 600
# At first all multipliers are on the move, and no working set could keep up with them.
_STEPS_BEFORE_RESIZING = 100
# When every step proves a bound, reviews serve only to fix links.
_ROUNDS_PER_REVIEW = 3
_FASTEST_COOLING, _FASTEST_HEATING = 0.35, 1.8
# After a warming, the temperature falls no faster than the steps to this power.
_STEEPEST_COOLING = 2
# Progress is measured over this latest part of the rounds.
_LATELY = 0.3
# A level that is this share below the bound is more than the noise of steady steps.
_SWING = 0.005
# Cooling wins back about this much of the measured loss.
_RECOVERED = 0.85
# A loss beyond this multiple of the distance to the cutoff only scrambles the multipliers.
_MOST_LOSS = 1.5


def level_of(bound: Costs, loss: Costs) -> Costs:
    return bound + _RECOVERED * loss


class Warming(NamedTuple):
    """On long paths the loss lags far behind the temperature, and a hasty change sets both swinging.

    So the first steps bring the loss up to a set size, and after them the temperature changes slowly.
    """

    steps: int
    loss: float


class CoolingParameters(NamedTuple):
    least_loss: float
    """Cooling ends when the loss is this fraction of the distance to the cutoff."""
    least_gain: float
    """The ascent has stalled when it has lately gained less than this fraction of that distance."""
    loss_per_gain: float
    reach: float
    """One branch is expected to gain no more than this build cost is worth."""
    warming: Warming | None = None
    widest_gap: float = math.inf
    """A cutoff that is further than this share of the bound counts as no further."""

    def horizon(self, budget_multiplier: float) -> float:
        return self.reach * budget_multiplier or math.inf


class Cooling:
    def __init__(
        self, ascent: Ascent[Any], parameters: CoolingParameters, steps_per_round: int = _STEPS_PER_ROUND
    ) -> None:
        self._ascent, self._parameters, self._steps_per_round = ascent, parameters, steps_per_round
        self._levels: list[float] = []
        self._peaks: list[float] = []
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
        return max(lately) - self.level > self._parameters.least_gain * self._distance(self.level, cutoff)

    def is_swinging(self) -> bool:
        """Whether the level has lately been below a proven bound, which smoothing alone cannot explain."""
        lately = self._levels[-1 - round(_LATELY * len(self._levels)) :]
        return min(lately, default=math.inf) < (1 - _SWING) * self._ascent.bound

    def is_circling(self, cutoff: float) -> bool:
        """Heating lifts the level, which passes for progress and so feeds itself. The bound does not lie."""
        if self.steps < _STEPS_BEFORE_CIRCLING:
            return False
        gain = self._peaks[-1] - self._peaks[len(self._peaks) // 2]
        return gain < self._parameters.least_loss * self._distance(self._peaks[-1], cutoff)

    def advance(self, most_steps: int, cutoff: float) -> list[float]:
        """Take a round of steps and adjust the temperature. Return the bound proven after each step."""
        ascent = self._ascent
        if not self._rounds_unreviewed:
            ascent.choose_working_set()
        if ascent.bound == math.inf:
            return [math.inf]
        bounds, losses = ascent.climb(min(most_steps, self._steps_per_round), self.steps)
        if not len(bounds):
            return []
        self.steps += len(bounds)
        self._rounds_unreviewed += 1
        self._adjust(float(bounds[-1]), max(float(losses[-3:].mean()), 0.01 * ascent.temperature), cutoff)

        proven: list[float] = bounds.tolist() if ascent.prices_everything else [-math.inf] * len(bounds)
        if self.stalled or not ascent.prices_everything or self._rounds_unreviewed == _ROUNDS_PER_REVIEW:
            self._review(cutoff)
            proven[-1] = ascent.bound
        self._peaks.append(
            max([float(bounds.max()) if ascent.prices_everything else ascent.bound, *self._peaks[-1:]])
        )
        return proven

    def _review(self, cutoff: float) -> None:
        shortfall, parameters = self._ascent.review(cutoff), self._parameters
        self._rounds_unreviewed, ascent = 0, self._ascent
        if self.steps > _STEPS_BEFORE_RESIZING:
            ascent.shortlist.resize(shortfall > ascent.loss_per_degree * ascent.temperature)
        # While links outside the working set hold the bound down, there is more to gain.
        self.stalled &= shortfall <= parameters.least_loss * self._distance(self._ascent.bound, cutoff)

    def _adjust(self, bound: float, loss: float, cutoff: float) -> None:
        ascent, parameters, temperature = self._ascent, self._parameters, self._ascent.temperature
        self._levels.append(level := level_of(bound, loss))
        ascent.loss_per_degree = loss / temperature
        gain = self._recent_gain()
        least_loss = parameters.least_loss * self._distance(bound, cutoff)
        wanted = loss if gain == math.inf else parameters.loss_per_gain * gain
        fastest_cooling, fastest_heating = _FASTEST_COOLING, _FASTEST_HEATING
        if parameters.warming is not None and self.steps <= parameters.warming.steps:
            wanted, gain = parameters.warming.loss, math.inf
        elif parameters.warming is not None:
            fastest_heating = 1 + self._steps_per_round / self.steps
            wanted, fastest_cooling = (
                min(wanted, parameters.warming.loss),
                fastest_heating**-_STEEPEST_COOLING,
            )
        wanted = max(min(wanted, _MOST_LOSS * (cutoff - level)), least_loss)
        ascent.set_temperature(
            temperature * min(max(math.sqrt(wanted / loss), fastest_cooling), fastest_heating)
        )
        cold = loss < 2 * least_loss or (wanted < loss and ascent.temperature == temperature)
        self.stalled = cold and gain < parameters.least_gain * max(self._distance(level, cutoff), 0.1 * loss)

    def _distance(self, bound: float, cutoff: float) -> float:
        """A cutoff beyond the horizon counts as no further off than that."""
        horizon = self._parameters.horizon(self._ascent.budget_multiplier)
        return min(
            max(cutoff - bound, 0.0), horizon, self._parameters.widest_gap * bound if bound > 0 else math.inf
        )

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
