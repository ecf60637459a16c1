"""The primal heuristics without capacities: rounding, descent and annealing, guided by the ascent.

Annealing gets a share of the ascent's effort, which grows while designs improve and shrinks while they don't.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from solver.engine.bounds.ascent import Ascent, WarmStart
from solver.engine.bounds.working_set import nearest_to_opening
from solver.engine.heuristics.designer import Designer, Guide
from solver.engine.heuristics.rerouting import suits_rerouting
from solver.engine.heuristics.upgrades import Upgrades, upgrades_of
from solver.engine.kernels.team import PerMember, Team
from solver.engine.ledger import Ledger
from solver.engine.problem import Design
from solver.engine.search.ascents import Ascents
from solver.engine.search.attempts import Attempt, annealed, constructed, improved, rerouted, rounded
from solver.engine.search.primal import Rounding
from solver.network.dtypes import Floats


class LocalSearchParameters(NamedTuple):
    long_paths: bool = False
    """There a rounding falls to pieces, so designs are built from cheapest paths instead."""
    most_threads: int = 2**31
    """Each keeps shortest-path trees of its own, which takes memory."""
    first_share: float = 0.2
    least_share: float = 0.05
    most_share: float = 1.0
    """Of the ascent's effort. Even a search that has stopped paying goes on, since the guide changes."""
    reward: float = 1.5
    penalty: float = 0.8
    """What a stint does to the share. One gain makes up for about two failures."""
    rivalry: float = 0.2
    """On long paths the bound is slow, so a gain counts only if it closes the gap this fast, beside it."""
    stint_growth: float = 0.05
    longest_stint: int = 300_000_000
    """Stints lengthen with the effort spent so far, up to about a second, to keep reports coming."""
    rerouting_share: float = 0.6
    rerouting_chance: float = 0.8
    """Rerouting pays only in long stints. Where it suits, it has most stints, and at the root this share."""
    prohibitive: float = 1000
    """An unserved cost above this many links and routes means "serve it if at all possible"."""
    dear_rounding: int = 100_000_000
    ascent_per_rounding: float = 6
    """A rounding that takes over about a second waits until the ascent has had this many times as much."""


class LocalSearch:
    def __init__(
        self, designer: Designer, ledger: Ledger, team: Team, seed: int, parameters: LocalSearchParameters
    ) -> None:
        problem = self._problem = designer.problem
        self._designers = PerMember(partial(Designer, problem, ledger.halt), designer)
        self._ledger, self._team, self._parameters = ledger, team, parameters
        self._random = np.random.default_rng(seed)
        self._upgrades: Upgrades | None = None
        self._constructs = self._reroutes = False
        self._promise = np.zeros(len(problem.build_cost))
        self._guide = Guide(self._promise, self._promise > 0, problem.build_weight)
        self._share, self._credit, self._spent = parameters.first_share, 0.0, 0
        self._shortest_stint = self._rounding_effort = 0.0
        self._improving, self._bound = True, 0.0

    def guess_budget_multiplier(self) -> float:
        problem, ledger = self._problem, self._ledger
        self._serve_those_who_mind_most()
        upgrades = self._upgrades = upgrades_of(problem, self._team, ledger.halt)
        if upgrades is not None:
            for design in upgrades.settled(upgrades.gathered()):
                ledger.offer(design)
            self._rounding_effort = 2.0 * upgrades.effort
        self._constructs = self._parameters.long_paths and upgrades is None
        self._reroutes, self._bound = self._constructs and suits_rerouting(problem), ledger.standing.bound
        # Half of what the whole budget could possibly buy is a fair guess at what its last unit does.
        guess = (ledger.best.cost - ledger.standing.bound) / (2 * problem.budget or np.inf)
        return (upgrades.budget_multiplier if upgrades else 0) or max(problem.build_weight, guess)

    def begin(self, ascents: Ascents[Any]) -> None:
        """A dual ascent ends with a design among the choices whose reduced cost it has brought to zero."""
        build_cost, root = self._problem.build_cost, ascents.root
        paid = root.reduced_cost <= 1e-3 * root.budget_multiplier * build_cost
        if self._constructs and paid[build_cost > 0].any():
            self._guide = Guide(paid.astype(float), paid, root.budget_multiplier)
            self._try([partial(constructed, self._guide, random) for random in self._random.spawn(2)])

    def follow(
        self,
        fractional: Floats,
        reduced_cost: Floats,
        budget_multiplier: float,
        start: Callable[[], WarmStart],
    ) -> None:
        """Only choices that were lately in a fractional design, or nearly, are tried."""
        problem = self._problem
        self._promise = np.maximum(0.9 * self._promise, fractional)
        allowed = self._promise > 1e-3
        others, spare = np.flatnonzero(~allowed), len(problem.through) // 2 + 1
        allowed[nearest_to_opening(others, reduced_cost, problem.build_cost, spare)] = True
        self._guide = Guide(fractional, allowed, budget_multiplier)

    def is_worth_rounding(self, ascent_effort: int) -> bool:
        parameters = self._parameters
        return self._rounding_effort < max(
            parameters.dear_rounding, ascent_effort / parameters.ascent_per_rounding
        )

    def round(self) -> None:
        """Round the guide at a middling threshold and at a low one, and descend from each."""
        thresholds = self._random.uniform(0.3, 0.6), 10 ** self._random.uniform(-2, -0.7)
        starts, upgrades = [self._guide.fractional > threshold for threshold in thresholds], self._upgrades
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

    def improve(self, ascent_effort: int) -> None:
        """Anneal the best design, and a fresh one once that stops paying, as far as there is credit."""
        ledger, parameters = self._ledger, self._parameters
        is_root = ledger.phase != "branching"
        self._credit += ascent_effort * max(
            self._share, parameters.rerouting_share * self._reroutes * is_root
        )
        while self._credit > self._shortest_stint and not ledger.is_over():
            risen, self._bound = ledger.standing.bound - self._bound, ledger.standing.bound
            cost, effort = ledger.best.cost, int(min(self._credit / 2, parameters.longest_stint)) + 1
            spent = max(self._try(self._stints(effort)), 2 * effort)
            self._credit, self._spent = self._credit - spent, self._spent + spent
            grown = min(parameters.stint_growth * self._spent, 2 * parameters.longest_stint)
            self._shortest_stint = max(self._shortest_stint, grown)
            least_gain = parameters.rivalry * self._share * risen * parameters.long_paths
            self._improving = cost - ledger.best.cost > least_gain
            share = self._share * (parameters.reward if self._improving else parameters.penalty)
            self._share = min(max(share, parameters.least_share), parameters.most_share)

    def rounding_for_a_batch(self) -> Rounding[Any]:
        return self._rounded

    def _serve_those_who_mind_most(self) -> None:
        """The best design sets the ascent's scale, which a prohibitive unserved cost would drown.

        No move of one link would serve such a demand, so paths are built for all of them at once.
        """
        problem, designer, least = self._problem, self._designers[0], self._ledger.standing.bound
        typical = np.median(problem.build_cost[problem.build_cost > 0]) if problem.build_cost.any() else 0
        stake = np.where(np.isinf(problem.unserved_cost), 0, problem.unserved_cost) * problem.amount
        minds = stake > self._parameters.prohibitive * (problem.build_weight * typical + least / len(stake))
        if minds.any():
            everything = np.ones(len(problem.build_cost), np.bool_)
            built = designer.serving(minds)
            self._ledger.offer(
                designer.improved(Guide(built.astype(float), everything, problem.build_weight), built)
            )

    def _rounded(self, member: int, ascent: Ascent[Any], level: float, cutoff: float) -> Design:
        fractional = ascent.fractional
        guide = Guide(fractional, fractional > 0, ascent.budget_multiplier)
        return self._designers[member].improved(guide, fractional > 0.5)

    def _try(self, attempts: Sequence[Attempt]) -> int:
        """Run the attempts side by side, offer their designs, and return the effort that they took."""

        def measured(attempt: Attempt, member: int) -> tuple[Design, int]:
            designer = self._designers[member]
            before = designer.effort
            return attempt(designer), designer.effort - before

        tasks = [partial(measured, attempt) for attempt in attempts]
        outcomes = self._team.share_out(tasks, self._parameters.most_threads)
        for design, _ in outcomes:
            self._ledger.offer(design)
        return sum(effort for _, effort in outcomes)

    def _stints(self, effort: int) -> list[Attempt]:
        best, (one, other) = self._ledger.best, self._random.spawn(2)
        guide = self._guide._replace(allowed=self._guide.allowed | best.built)
        if self._reroutes and self._random.random() < self._parameters.rerouting_chance:
            return [
                partial(rerouted, guide, best, one, effort),
                partial(rerouted, guide, None, other, effort),
            ]
        fresh = partial(constructed if self._constructs else rounded, guide, other)
        second = best if self._improving else fresh
        return [partial(annealed, guide, best, one, effort), partial(annealed, guide, second, other, effort)]
