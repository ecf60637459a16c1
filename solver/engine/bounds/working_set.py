"""Choosing the few choices that are worth pricing at every step."""

import numpy as np

from solver.network.dtypes import Floats, Ints, Mask

# For how many turns a choice stays in after it was last open.
_REPRIEVE = 2
# The spare choices, which are not open, are at least this share of those that are.
_SPARE_SHARE = 0.2
_LEAST_SPARE = 32
# Where many choices are about as near to opening, some outside the set hold the bound down. Then it grows.
_GROWTH, _SHRINKING = 1.4, 0.95


class Shortlist:
    def __init__(self, build_cost: Floats, spare: int) -> None:
        self._build_cost, self._least_spare, self.spare = build_cost, spare, float(spare)
        self._reprieve = np.zeros(len(build_cost), np.int64)

    def forget(self) -> None:
        self._reprieve[:] = 0

    def resize(self, is_too_small: bool) -> None:
        spare = self.spare * (_GROWTH if is_too_small else _SHRINKING)
        self.spare = max(min(spare, len(self._build_cost)), self._least_spare)

    def favour(self, choices: Mask) -> None:
        self._reprieve[choices] = 2 * _REPRIEVE

    def choose(self, alive: Mask, in_use: Mask, reduced_cost: Floats) -> Mask:
        """The choices that were in use lately, and those nearest to it; or all, if that is not many more."""
        if self.spare >= len(alive):
            return alive
        self._reprieve = np.maximum(self._reprieve - 1, _REPRIEVE * in_use)
        chosen: Mask = alive & (self._reprieve > 0)
        others = np.flatnonzero(alive & ~chosen)
        spare = int(max(self.spare, _SPARE_SHARE * np.count_nonzero(chosen), _LEAST_SPARE))
        chosen[
            others
            if len(others) <= 2 * spare
            else nearest_to_opening(others, reduced_cost, self._build_cost, spare)
        ] = True
        return chosen


def nearest_to_opening(choices: Ints, reduced_cost: Floats, build_cost: Floats, count: int) -> Ints:
    """Those of `choices` whose savings cover the greatest part of their build cost."""
    if len(choices) <= count:
        return choices
    return choices[np.argpartition(reduced_cost[choices] / build_cost[choices].clip(1e-200), count)[:count]]
