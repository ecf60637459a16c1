"""Choosing the link to branch on, by what branching on it gains.

A link's gains are remembered per unit of shift in its opening. A promising link with no record is
probed first: a few hot steps on each side of the branch, which rank links well long before they converge.
"""

from typing import NamedTuple

import numpy as np

from solver.engine.bounds.ascent import CLOSED, FREE, OPEN, Fixings
from solver.network.dtypes import Floats, Ints

# A dear link settles more of its surroundings, so gains grow faster than build costs do.
_COST_EXPONENT = 1.4
# A smaller shift says more about the ascent's noise than about the link.
_LEAST_TELLING_SHIFT = 0.05
# The usual rate of gain counts as this many trials of each link.
_PRIOR_TRIALS = 0.3
# The more fractional a design, the larger the tree below it, and the more a good choice is worth.
_FRACTIONALITY_PER_CANDIDATE, _LEAST_CANDIDATES, _MOST_CANDIDATES = 2, 4, 16


class Branch(NamedTuple):
    link: int
    opens: bool
    shift: float
    """How far the branch moves the link's opening."""

    @property
    def fixing(self) -> int:
        return OPEN if self.opens else CLOSED


class Trial(NamedTuple):
    branch: Branch
    gain: float


def branches_on(link: int, opening: Floats) -> list[Branch]:
    return [Branch(link, opens, abs(opens - opening[link])) for opens in (False, True)]


def fractionality(opening: Floats) -> float:
    return float(np.minimum(opening, 1 - opening).sum())


class Pseudocosts:
    """Rows are for closing a link and for opening it."""

    def __init__(self, build_cost: Floats) -> None:
        self._size = (build_cost / (build_cost.max() or 1)) ** _COST_EXPONENT + 1e-100
        self._rates = np.zeros((2, len(build_cost)))
        self._trials = np.zeros((2, len(build_cost)))

    def learn(self, trial: Trial) -> None:
        (link, opens, shift), gain = trial
        if shift > _LEAST_TELLING_SHIFT:
            self._rates[int(opens), link] += max(gain, 0) / shift / self._size[link]
            self._trials[int(opens), link] += 1

    def worth_probing(self, fixings: Fixings, opening: Floats) -> list[int]:
        count = min(int(fractionality(opening) / _FRACTIONALITY_PER_CANDIDATE), _MOST_CANDIDATES)
        links = self.ranked(fixings, opening)[: count * (count >= _LEAST_CANDIDATES)]
        telling = np.minimum(opening, 1 - opening)[links] > _LEAST_TELLING_SHIFT
        return [int(link) for link in links[telling & (self._trials[:, links].min(axis=0) == 0)]]

    def ranked(self, fixings: Fixings, opening: Floats) -> Ints:
        """The free links, by the product of their two expected gains, greatest first."""
        free = np.flatnonzero(fixings == FREE)
        usual = self._rates.sum(axis=1, keepdims=True) / self._trials.sum(axis=1, keepdims=True).clip(1)
        rate = (self._rates[:, free] / usual.clip(1e-200) + _PRIOR_TRIALS) / (
            self._trials[:, free] + _PRIOR_TRIALS
        )
        # Where nothing is fractional, these margins favour a link that is open.
        shift = np.array([opening[free] + 1e-9, 1 - opening[free] + 1e-4])
        return free[np.argsort(-(rate * shift * self._size[free]).prod(axis=0), kind="stable")]
