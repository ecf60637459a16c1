"""Choosing the link to branch on, by what branching on it has gained before."""

import numpy as np

from solver.arrays import Floats
from solver.bounds.ascent import FREE
from solver.search.subproblem import Bounded, Branch

# A dear link settles more of its surroundings, so gains grow faster than build costs do.
_COST_EXPONENT = 1.4
# A smaller shift says more about the ascent's noise than about the link.
_LEAST_TELLING_SHIFT = 0.05


class Pseudocosts:
    """Rows are for closing a link and for opening it."""

    def __init__(self, build_cost: Floats) -> None:
        self._size = (build_cost / (build_cost.max() or 1)) ** _COST_EXPONENT + 1e-100
        self._rates = np.zeros((2, len(build_cost)))
        self._trials = np.zeros((2, len(build_cost)))

    def learn(self, branch: Branch, level: float) -> None:
        if branch.shift > _LEAST_TELLING_SHIFT:
            place = int(branch.opens), branch.link
            self._rates[place] += max(level - branch.parent_level, 0) / branch.shift / self._size[branch.link]
            self._trials[place] += 1

    def choose(self, node: Bounded) -> int:
        """The link with the greatest product of expected gains. The usual rate counts as one trial."""
        free = np.flatnonzero(node.fixings == FREE)
        usual = np.array(
            [
                [rates.sum() / max(trials.sum(), 1) or 1]
                for rates, trials in zip(self._rates, self._trials, strict=True)
            ]
        )
        rate = (self._rates[:, free] / usual + 1) / (self._trials[:, free] + 1)
        # Where nothing is fractional, these margins favour a link that is open.
        shift = np.array([node.opening[free] + 1e-9, 1 - node.opening[free] + 1e-4])
        return int(free[np.argmax((rate * shift * self._size[free]).prod(axis=0))])
