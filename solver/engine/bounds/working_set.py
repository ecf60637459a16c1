"""Choosing the few links that are worth pricing at every step."""

import numpy as np

from solver.network.dtypes import Floats, Ints, Mask

# For how many choices a link stays in after it was last open.
_REPRIEVE = 2
# Room for links that are not open: one per node, or this share of those that are.
_ROOM_SHARE = 0.2
_LEAST_ROOM = 32


class Shortlist:
    def __init__(self, build_cost: Floats, nodes: int) -> None:
        self._build_cost, self._nodes = build_cost, nodes
        self._reprieve = np.zeros(len(build_cost), np.int64)

    def forget(self) -> None:
        self._reprieve[:] = 0

    def favour(self, links: Mask) -> None:
        self._reprieve[links] = 2 * _REPRIEVE

    def choose(self, alive: Mask, in_use: Mask, weight: Floats) -> Mask:
        """The links that were in use lately, and those nearest to it; or all, if that is not many more."""
        self._reprieve = np.maximum(self._reprieve - 1, _REPRIEVE * in_use)
        chosen: Mask = alive & (self._reprieve > 0)
        others = np.flatnonzero(alive & ~chosen)
        room = int(max(self._nodes, _ROOM_SHARE * np.count_nonzero(chosen), _LEAST_ROOM))
        chosen[
            others if len(others) <= 2 * room else nearest_to_opening(others, weight, self._build_cost, room)
        ] = True
        return chosen


def nearest_to_opening(links: Ints, weight: Floats, build_cost: Floats, count: int) -> Ints:
    """Those of `links` whose savings cover the greatest part of their build cost."""
    if len(links) <= count:
        return links
    return links[np.argpartition(weight[links] / build_cost[links].clip(1e-200), count)[:count]]
