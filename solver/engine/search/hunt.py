"""The hunt for better designs, guided by the fractional ones that the ascent finds.

Annealing gets a share of the ascent's effort, which grows while designs improve and shrinks while
they don't. Effort is counted, not timed, so that a run repeats exactly.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from solver.engine.bounds.working_set import nearest_to_opening
from solver.engine.heuristics.designer import Designer, Guide
from solver.engine.heuristics.upgrades import Upgrades
from solver.engine.ledger import Ledger
from solver.engine.problem import Design
from solver.engine.search.workshop import Workshop
from solver.network.dtypes import Floats, Mask

_FIRST_SHARE, _LEAST_SHARE, _MOST_SHARE = 0.2, 0.05, 1.0
_REWARD, _PENALTY, _RIVALRY = 1.5, 0.8, 0.2
# Stints lengthen with the effort spent so far, up to about a second.
_STINT_GROWTH, _LONGEST_STINT = 0.05, 300_000_000
_LEAST_EFFORT_PER_KICK = 500
# The most that annealing typically gives up in one kick, in units of a link's median build cost.
_MOST_HEAT = 0.25
# A rounding that takes longer than about a second must wait until the ascent has had this much more.
_DEAR_ROUNDING, _ASCENT_PER_ROUNDING = 100_000_000, 6


class Hunt:
    def __init__(self, workshop: Workshop, upgrades: Upgrades | None, ledger: Ledger, seed: int) -> None:
        self._workshop, self._upgrades, self._ledger = workshop, upgrades, ledger
        self._random = np.random.default_rng(seed)
        problem = workshop.problem
        self._long_paths = workshop.in_corridors and not workshop.shortened
        self._promise = np.zeros(len(problem.build_cost))
        self._guide = Guide(self._promise, self._promise > 0, problem.build_weight)
        self._share, self._credit, self._spent = _FIRST_SHARE, 0.0, 0
        self._shortest_stint = 0.0
        self._rounding_effort = 2.0 * upgrades.effort if upgrades else 0.0
        self._improving, self._bound = True, ledger.standing.bound

    def follow(self, opening: Floats, weight: Floats, rate: float) -> None:
        """Take a new fractional design as the guide. Only choices lately in one, or nearly, are tried."""
        problem = self._workshop.problem
        self._promise = np.maximum(0.9 * self._promise, opening)
        allowed = self._promise > 1e-3
        others, spare = np.flatnonzero(~allowed), len(problem.through) // 2 + 1
        allowed[nearest_to_opening(others, weight, problem.build_cost, spare)] = True
        self._guide = Guide(opening, allowed, rate)

    def begin(self, weight: Floats, rate: float) -> None:
        """Multipliers that start near their end have paid in full for choices that hold a design."""
        build_cost = self._workshop.problem.build_cost
        paid = weight <= 1e-3 * rate * build_cost
        if self._long_paths and self._upgrades is None and paid[build_cost > 0].any():
            self._guide = Guide(paid.astype(float), paid, rate)
            self._try([partial(self._constructed, random) for random in self._random.spawn(2)])

    def is_worth_rounding(self, ascent_effort: int) -> bool:
        return self._rounding_effort < max(_DEAR_ROUNDING, ascent_effort / _ASCENT_PER_ROUNDING)

    def round(self) -> None:
        """Round the guide at a middling threshold and at a low one, and descend from each."""
        thresholds = self._random.uniform(0.3, 0.6), 10 ** self._random.uniform(-2, -0.7)
        starts, upgrades = [self._guide.opening > threshold for threshold in thresholds], self._upgrades
        if upgrades is not None:
            upgrades.effort = 0
            for design in upgrades.settled(starts[0]):
                self._ledger.offer(design)
                starts = [design.built, self._ledger.best.built]
        tasks = [partial(self._improved, built) for built in starts]
        if self._long_paths and upgrades is None:
            tasks[1] = partial(self._constructed, self._random.spawn(1)[0])
        self._shortest_stint = self._try(tasks)
        self._rounding_effort = self._shortest_stint + (upgrades.effort if upgrades else 0)

    def anneal(self, ascent_effort: int) -> None:
        """Anneal the best design, and a fresh one once that stops paying, as far as there is credit."""
        self._credit += ascent_effort * self._share
        while self._credit > self._shortest_stint and not self._ledger.is_over():
            risen, self._bound = self._ledger.standing.bound - self._bound, self._ledger.standing.bound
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
            # Where the bound is slow, a better design counts only if it closes the gap about as fast.
            self._improving = (
                cost - self._ledger.best.cost > _RIVALRY * self._share * risen * self._long_paths
            )
            self._share = min(
                max(self._share * (_REWARD if self._improving else _PENALTY), _LEAST_SHARE), _MOST_SHARE
            )

    def _try(self, tasks: Sequence[Callable[[Designer], Design]]) -> int:
        """Run the tasks side by side, offer their designs, and return the effort that they took."""

        def measured(task: Callable[[Designer], Design], designer: Designer) -> tuple[Design, int]:
            before = designer.effort
            return task(designer), designer.effort - before

        outcomes = self._workshop.run_designers([partial(measured, task) for task in tasks])
        for design, _ in outcomes:
            self._ledger.offer(design)
        return sum(effort for _, effort in outcomes)

    def _improved(self, built: Mask, designer: Designer) -> Design:
        return designer.improved(self._guide, built)

    def _constructed(self, random: np.random.Generator, designer: Designer) -> Design:
        """On long paths the guide is spread thin, and a rounding of it falls to pieces."""
        certain, penalty = 10 ** random.uniform(-0.7, 0), 10 ** random.uniform(0, 1.3)
        doubt = np.maximum(1 - self._guide.opening / certain, 0)
        markup = (1 + penalty * doubt) * random.uniform(0.9, 1.1, len(doubt))
        return designer.constructed(self._guide, markup, random.uniform(0.4, 0.9))

    def _annealed(self, random: np.random.Generator, effort: int, afresh: bool, designer: Designer) -> Design:
        start, build_cost = self._ledger.best, designer.problem.build_cost
        guide = self._guide._replace(allowed=self._guide.allowed | start.built)
        if afresh and self._long_paths and self._upgrades is None:
            start = self._constructed(random, designer)
        elif afresh:
            start = designer.improved(guide, guide.opening > random.uniform(0.02, 0.7, len(build_cost)))
        choices = np.flatnonzero((guide.allowed | start.built) & (build_cost > 0))
        if not len(choices):
            return start
        # Choices on which the design and the guide disagree are the likeliest to be wrong.
        odds = np.abs(guide.opening - start.built)[choices] + 0.05
        kicks = random.choice(choices, effort // _LEAST_EFFORT_PER_KICK + 1, p=odds / odds.sum())
        heat = _MOST_HEAT * 10 ** random.uniform(-1.5, 0) * np.median(build_cost[choices]) * guide.rate
        return designer.annealed(start.built, guide, kicks, random.exponential(heat, len(kicks)), effort)
