"""What to branch on, by what branching on it gains.

A choice's gains are remembered per unit of shift in its opening. A promising choice with no record is
probed first: a few hot steps on each side of the branch, which rank choices well long before they converge.
"""

from typing import NamedTuple

import numpy as np

from solver.engine.bounds.ascent import CLOSED, FREE, OPEN, Fixings
from solver.engine.search.habits import Habits
from solver.network.dtypes import Floats, Ints

# A dear choice settles more of its surroundings, so gains grow faster than build costs do.
_COST_EXPONENT = 1.4
# A smaller shift says more about the ascent's noise than about the choice.
_LEAST_TELLING_SHIFT = 0.05
# The usual rate of gain counts as this many trials of each choice.
_PRIOR_TRIALS = 0.3
_MOST_PROBES = 16


class Branch(NamedTuple):
    choice: int
    opens: bool
    shift: float
    """How far the branch moves the choice's opening."""

    @property
    def fixing(self) -> int:
        return OPEN if self.opens else CLOSED


class Trial(NamedTuple):
    branch: Branch
    gain: float


def branches_on(choice: int, opening: Floats) -> list[Branch]:
    return [Branch(choice, opens, abs(opens - opening[choice])) for opens in (False, True)]


def fractionality(opening: Floats) -> float:
    return float(np.minimum(opening, 1 - opening).sum())


class Pseudocosts:
    """Rows are for closing a choice and for opening it."""

    def __init__(self, build_cost: Floats, habits: Habits) -> None:
        self._habits = habits
        self._size = (build_cost / (build_cost.max() or 1)) ** _COST_EXPONENT + 1e-100
        self._rates = np.zeros((2, len(build_cost)))
        self._trials = np.zeros((2, len(build_cost)))

    def learn(self, trial: Trial) -> None:
        (choice, opens, shift), gain = trial
        if shift > _LEAST_TELLING_SHIFT:
            self._rates[int(opens), choice] += max(gain, 0) / shift / self._size[choice]
            self._trials[int(opens), choice] += 1

    def worth_probing(self, fixings: Fixings, opening: Floats) -> list[int]:
        habits = self._habits
        count = min(int(fractionality(opening) / habits.fractionality_per_probe), _MOST_PROBES)
        is_unknown = np.minimum(opening, 1 - opening) > _LEAST_TELLING_SHIFT
        is_unknown &= self._trials.min(axis=0) == 0
        if count < habits.least_probes or not is_unknown.any():
            return []
        choices = self.ranked(fixings, opening)[:count]
        return [int(choice) for choice in choices[is_unknown[choices]]]

    def ranked(self, fixings: Fixings, opening: Floats) -> Ints:
        """The free choices, by the product of their two expected gains, greatest first."""
        free = np.flatnonzero(fixings == FREE)
        usual = self._rates.sum(axis=1, keepdims=True) / self._trials.sum(axis=1, keepdims=True).clip(1)
        rate = (self._rates[:, free] / usual.clip(1e-200) + _PRIOR_TRIALS) / (
            self._trials[:, free] + _PRIOR_TRIALS
        )
        # Where nothing is fractional, these margins favour a choice that is open.
        shift = np.array([opening[free] + 1e-9, 1 - opening[free] + 1e-4])
        return free[np.argsort(-(rate * shift * self._size[free]).prod(axis=0), kind="stable")]
