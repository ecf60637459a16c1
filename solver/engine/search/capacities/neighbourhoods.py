"""Large neighbourhood search. Where to dive: from the fractional design alone, or near a good design."""

from typing import NamedTuple

import numpy as np

from solver.engine.bounds.ascent import CLOSED, FREE, OPEN, Fixings, WarmStart
from solver.engine.problem import Problem
from solver.engine.search.capacities.diving import Dive
from solver.engine.search.capacities.flow_costing import Costed
from solver.network.dtypes import Floats, Mask


class NeighbourhoodParameters(NamedTuple):
    fresh: tuple[float, float] = 0.1, 0.06
    nearby: tuple[float, float] = 0.15, 0.1
    """The noise on costs and the pace. A dive near a design has less to decide, so it can be bolder."""
    pivots: tuple[float, float] = 0.3, 0.6
    """Drawing the pivot between these varies how much a dive builds."""
    freed: float = 0.2
    """A dive near a design decides about this share of it again."""
    far: float = 0.3
    """A choice whose reduced cost is this share of its cost is not tried, unless it was open lately."""


_NEIGHBOURHOODS = NeighbourhoodParameters()


class DivePlanner:
    def __init__(self, problem: Problem, random: np.random.Generator) -> None:
        self._problem, self._random, self._promise = problem, random, np.zeros(len(problem.build_cost))

    def follow(self, fractional: Floats, start: WarmStart) -> None:
        self._start, self._promise = start, np.maximum(0.99 * self._promise, fractional)

    def afresh(self, loss: float) -> Dive:
        return self._plan(self._fixings(), loss, *_NEIGHBOURHOODS.fresh)

    def near(self, costed: Costed, loss: float) -> Dive:
        random, fixings, built = self._random, self._fixings(), costed.design.built
        share = _NEIGHBOURHOODS.freed * 2 ** random.uniform(-1, 1)
        freed = self._along_routes(costed, share) if random.random() < 0.5 else self._around_nodes(share)
        fixings[built & (fixings == CLOSED)] = FREE
        fixings[built & ~freed] = OPEN
        return self._plan(fixings, loss, *_NEIGHBOURHOODS.nearby)

    def _fixings(self) -> Fixings:
        build_cost, start = self._problem.build_cost, self._start
        is_far = (self._promise < 0.01) & (
            start.reduced_cost > _NEIGHBOURHOODS.far * start.budget_multiplier * build_cost
        )
        return np.where(build_cost == 0, OPEN, np.where(is_far, CLOSED, FREE)).astype(np.int8)

    def _plan(self, fixings: Fixings, loss: float, noise: float, pace: float) -> Dive:
        noises, pivot = (
            self._random.normal(0, noise, len(fixings)),
            self._random.uniform(*_NEIGHBOURHOODS.pivots),
        )
        return Dive(self._start, fixings, noises, loss, pace, pivot)

    def _around_nodes(self, share: float) -> Mask:
        problem = self._problem
        near, freed = (
            self._random.random(len(problem.through)) < share / 2,
            np.zeros(len(self._promise), np.bool_),
        )
        freed[problem.choice[np.flatnonzero(near[problem.ends]) // 2]] = True
        return freed

    def _along_routes(self, costed: Costed, share: float) -> Mask:
        """The choices that are used by some demands whose ways meet."""
        demand, choice = costed.paths.demand[costed.paths.path], self._problem.choice[costed.paths.arc // 2]
        freed, is_left = np.zeros(len(self._promise), np.bool_), np.ones(len(demand), np.bool_)
        wanted = share * len(np.unique(choice))
        while np.count_nonzero(freed) < wanted:
            meeting = np.flatnonzero(is_left & freed[choice])
            taken = (
                demand == demand[self._random.choice(meeting if len(meeting) else np.flatnonzero(is_left))]
            )
            freed[choice[taken]], is_left[taken] = True, False
        return freed
