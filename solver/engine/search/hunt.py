"""The hunt for better designs, guided by the fractional ones that the ascent finds.

Annealing gets a share of the ascent's effort, which grows while designs improve and shrinks while
they don't. Effort is counted, not timed, so that a run repeats exactly.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from solver.engine.bounds.working_set import nearest_to_opening
from solver.engine.heuristics.designer import Design, Designer
from solver.engine.ledger import Ledger
from solver.engine.search.workshop import Workshop
from solver.network.dtypes import Floats

_FIRST_SHARE, _LEAST_SHARE, _MOST_SHARE = 0.2, 0.05, 1.0
_REWARD, _PENALTY = 1.5, 0.8
# Stints lengthen with the effort spent so far, up to about a second.
_STINT_GROWTH, _LONGEST_STINT = 0.05, 300_000_000
_LEAST_EFFORT_PER_KICK = 500
# The most that annealing typically gives up in one kick, in units of a link's median build cost.
_MOST_HEAT = 0.25


class Hunt:
    def __init__(self, workshop: Workshop, ledger: Ledger, seed: int) -> None:
        self._workshop, self._ledger = workshop, ledger
        self._random = np.random.default_rng(seed)
        self._opening = self._promise = np.zeros(len(workshop.problem.build_cost))
        self._allowed = self._promise > 0
        self._share, self._credit, self._spent = _FIRST_SHARE, 0.0, 0
        self._shortest_stint = 0.0
        self._improving = True

    def follow(self, opening: Floats, weight: Floats) -> None:
        """Take a new fractional design as the guide. Only links lately in one, or nearly, are tried."""
        problem = self._workshop.problem
        self._opening, self._promise = opening, np.maximum(0.9 * self._promise, opening)
        self._allowed = self._promise > 1e-3
        others, spare = np.flatnonzero(~self._allowed), len(problem.through) // 2 + 1
        self._allowed[nearest_to_opening(others, weight, problem.build_cost, spare)] = True

    def round(self) -> None:
        """Round the guide at a middling threshold and at a low one, and descend from each."""
        thresholds = self._random.uniform(0.3, 0.6), 10 ** self._random.uniform(-2, -0.7)
        self._shortest_stint = self._try([partial(self._rounded, threshold) for threshold in thresholds])

    def anneal(self, ascent_effort: int) -> None:
        """Anneal the best design, and a fresh one once that stops paying, as far as there is credit."""
        self._credit += ascent_effort * self._share
        while self._credit > self._shortest_stint and not self._ledger.is_over():
            cost, effort = self._ledger.best.cost, int(min(self._credit / 2, _LONGEST_STINT)) + 1
            one, other = self._random.spawn(2)
            runs = [
                partial(self._annealed, one, effort, False),
                partial(self._annealed, other, effort, not self._improving),
            ]
            spent = max(self._try(runs), 2 * effort)
            self._credit, self._spent = self._credit - spent, self._spent + spent
            self._shortest_stint = max(
                self._shortest_stint, min(_STINT_GROWTH * self._spent, 2 * _LONGEST_STINT)
            )
            self._improving = self._ledger.best.cost < cost
            self._share = min(
                max(self._share * (_REWARD if self._improving else _PENALTY), _LEAST_SHARE), _MOST_SHARE
            )

    def _try(self, tasks: Sequence[Callable[[Designer], Design]]) -> int:
        """Run the tasks side by side, offer their designs, and return the effort that they took."""

        def measured(task: Callable[[Designer], Design], member: int) -> tuple[Design, int]:
            designer = self._workshop.designer(member)
            before = designer.effort
            return task(designer), designer.effort - before

        outcomes = self._workshop.team.share_out([partial(measured, task) for task in tasks])
        for design, _ in outcomes:
            self._ledger.offer(design)
        return sum(effort for _, effort in outcomes)

    def _rounded(self, threshold: float, designer: Designer) -> Design:
        return designer.rounded(self._opening, threshold, self._allowed)

    def _annealed(self, random: np.random.Generator, effort: int, afresh: bool, designer: Designer) -> Design:
        start, build_cost = self._ledger.best, designer.problem.build_cost
        allowed = self._allowed | start.links
        if afresh:
            start = designer.rounded(self._opening, random.uniform(0.02, 0.7, len(allowed)), allowed)
        links = np.flatnonzero((allowed | start.links) & (build_cost > 0))
        if not len(links):
            return start
        # Links on which the design and the guide disagree are the likeliest to be wrong.
        odds = np.abs(self._opening - start.links)[links] + 0.05
        kicks = random.choice(links, effort // _LEAST_EFFORT_PER_KICK + 1, p=odds / odds.sum())
        heat = _MOST_HEAT * 10 ** random.uniform(-1.5, 0) * np.median(build_cost[links])
        return designer.annealed(start.links, allowed, kicks, random.exponential(heat, len(kicks)), effort)
