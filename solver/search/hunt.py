"""The hunt for better designs, guided by the fractional ones that the ascent finds."""

from functools import partial

import numpy as np

from solver.arrays import Floats, Mask
from solver.heuristics.designer import Design
from solver.run.ledger import Ledger
from solver.search.workshop import Workshop
from solver.tuning import T

# One label visited by the routing core takes about as long as this many of the ascent's units.
_LABEL_EFFORT = 16


class Hunt:
    def __init__(self, workshop: Workshop, ledger: Ledger, seed: int) -> None:
        self._workshop, self._ledger = workshop, ledger
        self._random = np.random.default_rng(seed)
        self._promise = np.zeros(len(workshop.problem.build_cost))
        self._opening = self._promise
        self._allowed = self._promise > 0
        self._share = T.heur
        self._credit = 0.0
        self._stint = 0
        self.spent = 0

    def follow(self, opening: Floats, weight: Floats) -> None:
        """Take a new fractional design as the guide."""
        problem = self._workshop.problem
        self._opening = opening
        self._promise = np.maximum(0.9 * self._promise, opening)
        self._allowed = self._promise > 1e-3
        spare = min(T.spare * len(problem.through), len(weight) - 1)
        slack = np.where(self._allowed, np.inf, weight / problem.build_cost.clip(1e-300))
        self._allowed[np.argpartition(slack, spare)[: spare + 1]] = True

    def round(self) -> None:
        """Round the guide at two thresholds, and descend from each."""
        thresholds = self._random.uniform(0.4, 0.6), self._random.uniform(0.02, 0.4)
        self._run([partial(self._rounded, threshold) for threshold in thresholds], "round")

    def earn(self, ascent_effort: int) -> None:
        self._credit += ascent_effort * self._share

    def spend(self) -> None:
        """Anneal for as long as the ascent has paid for, from the best design and from a fresh one."""
        while self._credit > 4 * self._stint and not self._ledger.is_over():
            effort = int(max(self._credit / 2, self.spent * T.stint) / _LABEL_EFFORT)
            seeds = self._random.integers(2**63, size=2)
            improved = self._run(
                [partial(self._annealed, seeds[k], effort, bool(k)) for k in range(2)], "anneal"
            )
            self._share = (
                min(self._share * 2, T.heur_max) if improved else max(self._share * T.heur_decay, T.heur_min)
            )

    def _run(self, tasks, label) -> bool:
        def measured(task, member):
            designer = self._workshop.designer(member)
            before = designer.effort
            return task(designer), (designer.effort - before) * _LABEL_EFFORT

        outcomes = self._workshop.team.share_out([partial(measured, task) for task in tasks])
        effort = sum(effort for _, effort in outcomes)
        self._credit -= effort
        self.spent += effort
        if label == "round":
            self._stint = effort / 4
        if T.verbose:
            print(
                label,
                self._ledger.standing.iteration,
                [f"{d.cost:.7g}" for d, _ in outcomes],
                f"best {self._ledger.best.cost:.7g} lb {self._ledger.standing.bound:.7g} effort {effort / 1e6:.1f}",
            )
        return any([self._ledger.offer(design) for design, _ in outcomes])

    def _rounded(self, threshold, designer) -> Design:
        return designer.rounded(self._opening, threshold, self._allowed)

    def _annealed(self, seed: int, effort: int, afresh: bool, designer) -> Design:
        random, best, problem = np.random.default_rng(seed), self._ledger.best, self._workshop.problem
        allowed = self._allowed | best.links
        if afresh:
            best = designer.rounded(self._opening, random.uniform(0.02, 0.7, len(allowed)), allowed)
        links = np.flatnonzero((allowed | best.links) & (problem.build_cost > 0))
        if not len(links):
            return best
        # Links on which the design and the guide disagree are the likeliest to be wrong.
        odds = np.abs(self._opening - best.links)[links] + T.odds
        count = min(effort // 20 + 1, 100_000)
        kicks = random.choice(links, count, p=odds / odds.sum())
        heat = random.uniform(0, T.sa) * np.median(problem.build_cost[links])
        return designer.annealed(best.links, allowed, kicks, random.exponential(heat, count), effort)
