"""Reliability branching: what to branch on, by what branching on it has gained.

A choice's gains are remembered per unit of change in its fractional value, as pseudocosts. A promising choice
with no record is probed first: a few hot steps on each side of the branch, which rank choices well long
before they converge.
"""

from typing import NamedTuple

import numpy as np

from solver.engine.bounds.ascent import CLOSED, FREE, OPEN, Fixings
from solver.network.dtypes import Floats, Ints


class BranchingParameters(NamedTuple):
    fractionality_per_probe: float = 2
    least_probes: int = 4
    most_probes: int = 16
    """The more fractional a design, the larger the tree below it, and the more a good choice is worth."""
    probe_steps: int = 15
    probe_loss: float = 1.5
    """In units of the distance to the cutoff. Hot steps go furthest in so few."""
    cost_exponent: float = 1.4
    """A dear choice settles more of its surroundings, so gains grow faster than build costs do."""
    least_telling_shift: float = 0.05
    """A smaller shift says more about the ascent's noise than about the choice."""
    prior_trials: float = 0.3
    """The usual gain counts as this many trials of each choice."""


class Branch(NamedTuple):
    choice: int
    opens: bool
    shift: float
    """How far the branch moves the choice's fractional value."""

    @property
    def fixing(self) -> int:
        return OPEN if self.opens else CLOSED


class Trial(NamedTuple):
    branch: Branch
    gain: float


def branches_on(choice: int, fractional: Floats) -> list[Branch]:
    return [Branch(choice, opens, abs(opens - fractional[choice])) for opens in (False, True)]


def fractionality(fractional: Floats) -> float:
    return float(np.minimum(fractional, 1 - fractional).sum())


class Pseudocosts:
    """Rows are for closing a choice and for opening it."""

    def __init__(self, build_cost: Floats, parameters: BranchingParameters) -> None:
        self._parameters = parameters
        self._size = (build_cost / (build_cost.max() or 1)) ** self._parameters.cost_exponent + 1e-100
        self._gains = np.zeros((2, len(build_cost)))
        self._trials = np.zeros((2, len(build_cost)))

    def learn(self, trial: Trial) -> None:
        (choice, opens, shift), gain = trial
        if shift > self._parameters.least_telling_shift:
            self._gains[int(opens), choice] += max(gain, 0) / shift / self._size[choice]
            self._trials[int(opens), choice] += 1

    def worth_probing(self, fixings: Fixings, fractional: Floats, distance: float) -> list[int]:
        parameters = self._parameters
        count = min(
            int(fractionality(fractional) / parameters.fractionality_per_probe), self._parameters.most_probes
        )
        is_unknown = np.minimum(fractional, 1 - fractional) > self._parameters.least_telling_shift
        is_unknown &= self._trials.min(axis=0) == 0
        if count < parameters.least_probes or not is_unknown.any():
            return []
        choices = self.ranked(fixings, fractional, distance)[:count]
        return [int(choice) for choice in choices[is_unknown[choices]]]

    def ranked(self, fixings: Fixings, fractional: Floats, distance: float) -> Ints:
        """The free choices, by the product of their two expected gains, greatest first.

        A branch can usefully gain no more than the `distance` to the cutoff.
        """
        free, prior = np.flatnonzero(fixings == FREE), self._parameters.prior_trials
        usual = self._gains.sum(axis=1, keepdims=True) / self._trials.sum(axis=1, keepdims=True).clip(1)
        usual = np.where(usual > 0, usual, 1e-9 * distance)
        pseudocost = (self._gains[:, free] + prior * usual) / (self._trials[:, free] + prior)
        # Where nothing is fractional, these margins favour a choice that is open.
        shift = np.array([fractional[free] + 1e-9, 1 - fractional[free] + 1e-4])
        gain = pseudocost * shift * self._size[free] / distance
        return free[np.argsort(-(gain / (1 + gain)).prod(axis=0), kind="stable")]
