"""Choosing the link to branch on, by what branching on it has gained before."""

import numpy as np

from solver.arrays import Floats
from solver.bounds.ascent import FREE
from solver.search.subproblem import Bounded, Branch
from solver.tuning import T


class Pseudocosts:
    """Gain in the bound per unit of shift and of build cost, for closing and for opening each link."""

    def __init__(self, build_cost: Floats) -> None:
        self._build_cost = build_cost**T.fpow
        self._total = np.zeros((2, len(build_cost)))
        self._count = np.zeros((2, len(build_cost)))

    def learn(self, branch: Branch, level: float) -> None:
        if branch.shift > 0.05:
            gain = max(level - branch.parent_level, 0) / branch.shift**T.spow / self._build_cost[branch.link]
            self._total[int(branch.opens), branch.link] += gain
            self._count[int(branch.opens), branch.link] += 1

    def choose(self, node: Bounded) -> int:
        free = np.flatnonzero(node.fixings == FREE)
        opening = node.opening[free]
        usual = ((self._total.sum(axis=1) + 1e-9) / (self._count.sum(axis=1) + 1e-6))[:, None]
        rate = (self._total[:, free] + T.prior * usual) / (self._count[:, free] + T.prior)
        gain = rate * self._build_cost[free] * (np.array([opening, 1 - opening]) ** T.spow + 1e-6)
        return int(free[np.argmax(gain[0] ** T.down * gain[1])])
