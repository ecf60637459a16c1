"""The hunt for better designs, guided by the fractional ones that the ascent finds.

Annealing gets a share of the ascent's effort, which grows while designs improve and shrinks while
they don't. Effort is counted, not timed, so that a run repeats exactly.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from solver.engine.bounds.ascent import WarmStart
from solver.engine.bounds.working_set import nearest_to_opening
from solver.engine.heuristics.designer import Designer, Guide
from solver.engine.heuristics.rerouting import suits_rerouting
from solver.engine.heuristics.upgrades import Upgrades
from solver.engine.ledger import Ledger
from solver.engine.problem import Design
from solver.engine.search.attempts import Attempt, annealed, constructed, improved, rerouted, rounded
from solver.engine.search.workshop import Workshop
from solver.network.dtypes import Floats

_FIRST_SHARE, _LEAST_SHARE, _MOST_SHARE = 0.2, 0.05, 1.0
_REWARD, _PENALTY, _RIVALRY = 1.5, 0.8, 0.2
# Stints lengthen with the effort spent so far, up to about a second.
_STINT_GROWTH, _LONGEST_STINT = 0.05, 300_000_000
# Rerouting pays only in long stints. Where it suits, it has this chance of each.
_LEAST_SHARE_TO_REROUTE, _REROUTING_CHANCE = 0.6, 0.8
# A rounding that takes longer than about a second must wait until the ascent has had this much more.
_DEAR_ROUNDING, _ASCENT_PER_ROUNDING = 100_000_000, 6


class Hunt:
    def __init__(self, workshop: Workshop, upgrades: Upgrades | None, ledger: Ledger, seed: int) -> None:
        self._workshop, self._upgrades, self._ledger = workshop, upgrades, ledger
        self._random = np.random.default_rng(seed)
        problem = workshop.problem
        self._long_paths = workshop.in_corridors and not workshop.shortened
        self._constructs = self._long_paths and upgrades is None
        self._reroutes = self._constructs and suits_rerouting(problem)
        self._promise = np.zeros(len(problem.build_cost))
        self._guide = Guide(self._promise, self._promise > 0, problem.build_weight)
        self._share, self._credit, self._spent = _FIRST_SHARE, 0.0, 0
        self._shortest_stint = 0.0
        self._rounding_effort = 2.0 * upgrades.effort if upgrades else 0.0
        self._improving, self._bound = True, ledger.standing.bound

    def follow(self, opening: Floats, weight: Floats, rate: float, start: Callable[[], WarmStart]) -> None:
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
        if self._constructs and paid[build_cost > 0].any():
            self._guide = Guide(paid.astype(float), paid, rate)
            self._try([partial(constructed, self._guide, random) for random in self._random.spawn(2)])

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
        tasks = [partial(improved, self._guide, built) for built in starts]
        if self._constructs:
            tasks[1] = partial(constructed, self._guide, self._random.spawn(1)[0])
        self._shortest_stint = self._try(tasks)
        self._rounding_effort = self._shortest_stint + (upgrades.effort if upgrades else 0)

    def anneal(self, ascent_effort: int) -> None:
        """Anneal the best design, and a fresh one once that stops paying, as far as there is credit."""
        self._credit += ascent_effort * max(self._share, _LEAST_SHARE_TO_REROUTE * self._reroutes)
        while self._credit > self._shortest_stint and not self._ledger.is_over():
            risen, self._bound = self._ledger.standing.bound - self._bound, self._ledger.standing.bound
            cost, effort = self._ledger.best.cost, int(min(self._credit / 2, _LONGEST_STINT)) + 1
            spent = max(self._try(self._stints(effort)), 2 * effort)
            self._credit, self._spent = self._credit - spent, self._spent + spent
            self._shortest_stint = max(
                self._shortest_stint, min(_STINT_GROWTH * self._spent, 2 * _LONGEST_STINT)
            )
            # Where the bound is slow, a better design counts only if it closes the gap about as fast.
            least_gain = _RIVALRY * self._share * risen * self._long_paths
            self._improving = cost - self._ledger.best.cost > least_gain
            self._share = min(
                max(self._share * (_REWARD if self._improving else _PENALTY), _LEAST_SHARE), _MOST_SHARE
            )

    def _try(self, tasks: Sequence[Attempt]) -> int:
        """Run the tasks side by side, offer their designs, and return the effort that they took."""

        def measured(task: Attempt, designer: Designer) -> tuple[Design, int]:
            before = designer.effort
            return task(designer), designer.effort - before

        outcomes = self._workshop.run_designers([partial(measured, task) for task in tasks])
        for design, _ in outcomes:
            self._ledger.offer(design)
        return sum(effort for _, effort in outcomes)

    def _stints(self, effort: int) -> list[Attempt]:
        best, (one, other) = self._ledger.best, self._random.spawn(2)
        guide = self._guide._replace(allowed=self._guide.allowed | best.built)
        if self._reroutes and self._random.random() < _REROUTING_CHANCE:
            return [
                partial(rerouted, guide, best, one, effort),
                partial(rerouted, guide, None, other, effort),
            ]
        fresh = partial(constructed if self._constructs else rounded, guide, other)
        second = best if self._improving else fresh
        return [partial(annealed, guide, best, one, effort), partial(annealed, guide, second, other, effort)]
