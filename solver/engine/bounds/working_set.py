"""Choosing the few choices that are worth pricing at every step."""

import numpy as np

from solver.network.dtypes import Floats, Ints, Mask

# For how many turns a choice stays in after it was last open.
_REPRIEVE = 2
# Room for choices that are not open is at least this share of those that are.
_ROOM_SHARE = 0.2
_LEAST_ROOM = 32


class Shortlist:
    def __init__(self, build_cost: Floats, room: int) -> None:
        self._build_cost, self._room = build_cost, room
        self._reprieve = np.zeros(len(build_cost), np.int64)

    def forget(self) -> None:
        self._reprieve[:] = 0

    def favour(self, choices: Mask) -> None:
        self._reprieve[choices] = 2 * _REPRIEVE

    def choose(self, alive: Mask, in_use: Mask, weight: Floats) -> Mask:
        """The choices that were in use lately, and those nearest to it; or all, if that is not many more."""
        if self._room >= len(alive):
            return alive
        self._reprieve = np.maximum(self._reprieve - 1, _REPRIEVE * in_use)
        chosen: Mask = alive & (self._reprieve > 0)
        others = np.flatnonzero(alive & ~chosen)
        room = int(max(self._room, _ROOM_SHARE * np.count_nonzero(chosen), _LEAST_ROOM))
        chosen[
            others if len(others) <= 2 * room else nearest_to_opening(others, weight, self._build_cost, room)
        ] = True
        return chosen


def nearest_to_opening(choices: Ints, weight: Floats, build_cost: Floats, count: int) -> Ints:
    """Those of `choices` whose savings cover the greatest part of their build cost."""
    if len(choices) <= count:
        return choices
    return choices[np.argpartition(weight[choices] / build_cost[choices].clip(1e-200), count)[:count]]
