"""From a design's flows to another design."""

import numpy as np

from solver.engine.heuristics.ruin_and_recreate.ladders import ladders_of
from solver.engine.heuristics.ruin_and_recreate.moves import Annealing, anneal
from solver.engine.heuristics.ruin_and_recreate.recreate import (
    BUDGET_MULTIPLIER,
    SLACK,
    LoadedPaths,
    new_paths,
)
from solver.engine.problem import Problem, starts_of
from solver.network.dtypes import Floats, Ints, Mask
from solver.network.flows.traffic import Steps

# A power of two.
_DRAWS = 2**16
# Looking at a way takes about as long as the ascent does to price this many vectors.
_EFFORT_PER_WAY = 5


class RuinAndRecreate:
    """Threads may share one."""

    def __init__(self, problem: Problem, halt: Ints) -> None:
        self._problem, self._halt = problem, halt
        self._ladders, self._way, self._choices = ladders_of(problem)
        self._amount = problem.amount[problem.amount > 0]
        self._price = (problem.build_cost / np.diff(problem.first_link))[problem.choice]

    def annealed(
        self,
        steps: Steps,
        amount: Floats,
        budget_multiplier: float,
        heat: float,
        effort: int,
        random: np.random.Generator,
    ) -> Mask:
        """`steps` are over slots. `heat` is in units of what a link costs."""
        paths, count = self._laid(steps, amount)
        paths.figures[BUDGET_MULTIPLIER], paths.figures[SLACK] = budget_multiplier, 1e-7 * self._amount.min()
        paid = self._price[np.unique(steps.arc // 2)]
        typical = budget_multiplier * float(np.median(paid[paid > 0]) if paid.any() else self._price.mean())
        annealing = Annealing(
            heat=heat * typical,
            typical_cost=typical,
            budget=self._problem.budget,
            effort=effort / _EFFORT_PER_WAY,
            draws=random.uniform(1e-9, 1, _DRAWS),
            drawn=np.zeros(1, np.int64),
            missing=np.zeros(len(self._amount)),
            waiting=np.zeros(len(self._amount) + 1, np.int64),
            best_rung=paths.rung.copy(),
            halt=self._halt,
        )
        anneal(self._ladders, paths, annealing, count)
        built: Mask = self._problem.build_cost == 0
        built[[choice for rung in annealing.best_rung.tolist() for choice in self._choices[rung]]] = True
        return built

    def _laid(self, steps: Steps, amount: Floats) -> tuple[LoadedPaths, int]:
        """These paths, then one for each demand that they serve only in part; and how many that makes."""
        left = self._amount - np.bincount(steps.demand, amount, len(self._amount))
        unserved = np.flatnonzero(np.isfinite(self._ladders.unserved_cost) & (left > 1e-9 * self._amount))
        length, count = np.bincount(steps.path, minlength=len(amount)), len(amount) + len(unserved)
        paths = new_paths(self._ladders, count, int(length.max(initial=0)))
        paths.demand[:count] = np.append(steps.demand, unserved)
        paths.amount[:count], paths.length[: len(length)] = np.append(amount, left[unserved]), length
        in_order = np.argsort(steps.path, kind="stable")
        path = steps.path[in_order]
        paths.way[path, np.arange(len(path)) - starts_of(length)[path]] = self._way[steps.arc[in_order]]
        return paths, count
