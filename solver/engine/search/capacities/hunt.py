"""The hunt for designs under capacities: dives from the fractional design, and from parts of a good one.

As in the other hunt, it gets a share of the ascent's effort, which is counted and not timed.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from solver.engine.bounds.ascent import CLOSED, FREE, OPEN, Fixings, WarmStart
from solver.engine.heuristics.designer import Guide
from solver.engine.kernels.team import Team
from solver.engine.ledger import Ledger
from solver.engine.search.attempts import improved, try_attempts
from solver.engine.search.capacities.diving import Dive, dive
from solver.engine.search.capacities.neighbourhoods import along_routes, around_nodes
from solver.engine.search.capacities.splitter import Costed
from solver.engine.search.capacities.workshop import TolledWorkshop
from solver.network.dtypes import Floats

_STEPS_BEFORE_DIVING = 80
_THRESHOLDS = 0.15, 0.5
_DIVES_AT_ONCE, _FRESH_DIVES = 4, 0.15
# Of the ascent's effort: at first; while branching has closed none of the gap; at least; at most.
_FIRST_SHARE, _ROOT_SHARE, _LEAST_SHARE, _MOST_SHARE = 1.0, 1.2, 0.05, 3.0
# The share fades with each batch, and grows with the part of the gap that the batch closes.
_FADING, _REWARD = 0.7, 30
# The noise on costs and the pace of a fresh dive, and of one near a design.
_FRESH, _NEARBY = (0.1, 0.06), (0.15, 0.1)
_PIVOTS = 0.3, 0.6
# A dive near a design decides about this share of it again.
_FREED = 0.2
# A choice whose weight is this share of its cost is not tried, unless it was open lately.
_FAR = 0.3
# In units of what the ascent has gained over the cheapest paths, or of the gap, whichever gives less:
# what smoothing may cost in a dive, and how much dearer than the best a design may be to be dived from.
_LOSS, _WANDERING = (0.008, 0.25), (0.003, 0.1)


class DivingHunt:
    def __init__(self, workshop: TolledWorkshop, ledger: Ledger, seed: int) -> None:
        self._workshop, self._ledger, self._random = workshop, ledger, np.random.default_rng(seed)
        self._promise = np.zeros(len(workshop.problem.build_cost))
        self._share, self._credit, self._last_effort = _FIRST_SHARE, 0.0, 0
        self._first_bound = self._root_bound = ledger.standing.bound
        self._first_iteration, self._best_cost = ledger.standing.iteration, np.inf
        self._is_large = workshop.splitter(0).is_large
        self._current: Costed | None = None
        """The design that dives start from. It wanders among those nearly as good as the best."""

    def begin(self, weight: Floats, rate: float) -> None:
        """There is nothing to dive from before the first steps."""

    def is_worth_rounding(self, ascent_effort: int) -> bool:
        return (self._is_large or self._may_dive()) and ascent_effort > self._last_effort / 2

    def follow(self, opening: Floats, weight: Floats, rate: float, start: Callable[[], WarmStart]) -> None:
        self._opening, self._start, self._promise = (
            opening,
            start(),
            np.maximum(0.99 * self._promise, opening),
        )
        if self._ledger.phase != "branching":
            self._root_bound = self._ledger.standing.bound

    def round(self) -> None:
        """On a large instance, flows over a plain rounding give a design long before a dive could."""
        if self._may_dive() or not self._is_large:
            self._try([self._afresh(), self._afresh()])
            return
        guide = Guide(self._opening, self._promise >= 0, self._start.rate)
        tasks = [partial(improved, guide, guide.opening > threshold) for threshold in _THRESHOLDS]
        self._last_effort = try_attempts(self._workshop, self._ledger, tasks)

    def anneal(self, ascent_effort: int) -> None:
        """The further that branching has come, the more it is left to finish."""
        ledger = self._ledger
        gap_left = (ledger.best.cost - ledger.standing.bound) / (ledger.best.cost - self._root_bound or 1)
        self._credit += ascent_effort * max(self._share, _ROOT_SHARE * gap_left**3, _LEAST_SHARE)
        while self._may_dive() and self._credit > self._last_effort and not ledger.is_over():
            cost, draws = ledger.best.cost, self._random.random(_DIVES_AT_ONCE)
            self._try([self._afresh() if draw < _FRESH_DIVES else self._nearby() for draw in draws])
            self._credit -= self._last_effort
            gain = (cost - ledger.best.cost) / (cost - ledger.standing.bound or 1)
            self._share = min(_FADING * self._share + _REWARD * gain, _MOST_SHARE)

    def _may_dive(self) -> bool:
        steps = self._ledger.standing.iteration - self._first_iteration
        return self._ledger.phase == "branching" or steps >= _STEPS_BEFORE_DIVING * (1 + 3 * self._is_large)

    def _scaled(self, shares: tuple[float, float]) -> float:
        gap = self._ledger.best.cost - self._root_bound
        return min(shares[0] * (self._root_bound - self._first_bound or gap), shares[1] * gap)

    def _fixings(self) -> Fixings:
        build_cost, start = self._workshop.problem.build_cost, self._start
        is_far = (self._promise < 0.01) & (start.weight > _FAR * start.rate * build_cost)
        return np.where(build_cost == 0, OPEN, np.where(is_far, CLOSED, FREE)).astype(np.int8)

    def _plan(self, fixings: Fixings, noise: float, pace: float) -> Dive:
        noises, pivot = self._random.normal(0, noise, len(fixings)), self._random.uniform(*_PIVOTS)
        return Dive(self._start, fixings, noises, self._scaled(_LOSS), pace, pivot)

    def _afresh(self) -> Dive:
        return self._plan(self._fixings(), *_FRESH)

    def _nearby(self) -> Dive:
        random, fixings, best = self._random, self._fixings(), self._ledger.best
        if self._current is None or best.cost < self._best_cost:
            self._current, self._best_cost = self._workshop.splitter(0).costed(best.built), best.cost
        share, built = _FREED * 2 ** random.uniform(-1, 1), self._current.design.built
        if random.random() < 0.5:
            freed = along_routes(self._current, share, random)
        else:
            freed = around_nodes(self._workshop.problem, share, random)
        fixings[built & (fixings == CLOSED)] = FREE
        fixings[built & ~freed] = OPEN
        return self._plan(fixings, *_NEARBY)

    def _try(self, plans: list[Dive]) -> None:
        ledger = self._ledger
        cutoff = ledger.best.cost + self._scaled(_WANDERING)
        outcomes = self._workshop.run_ascents([partial(self._attempt, plan, cutoff) for plan in plans])
        self._last_effort = sum(effort for _, effort in outcomes)
        if found := [costed for costed, _ in outcomes if costed and costed.design.cost < cutoff]:
            self._current = min(found, key=lambda costed: costed.design.cost)
            if ledger.offer(self._current.design):
                self._best_cost = ledger.best.cost

    def _attempt(self, plan: Dive, cutoff: float, member: int, _: Team) -> tuple[Costed | None, int]:
        workshop = self._workshop
        ascent, splitter = workshop.diver(member), workshop.splitter(member)
        before, built = splitter.effort, dive(workshop.problem, ascent, plan, cutoff)
        costed = None if built is None else workshop.costed_if_new(member, ascent, built, cutoff)
        return costed, ascent.effort + splitter.effort - before
