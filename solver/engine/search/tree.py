"""Branch and bound. Subproblems are bounded in batches, whose size never depends on the threads."""

import math
from functools import partial

from solver.engine.bounds.ascent import FREE, OPEN, WarmStart
from solver.engine.ledger import Ledger
from solver.engine.search.branching import Pseudocosts, Trial, branches_on
from solver.engine.search.frontier import Frontier
from solver.engine.search.hunter import Hunter
from solver.engine.search.probing import probe
from solver.engine.search.subproblem import Bounded, Subproblem, bound_subproblem
from solver.engine.search.workshop import Workshop
from solver.model.plan import Plan

_LARGEST_BATCH = 16
_MOST_STEPS = 500


class Tree:
    def __init__(self, root: Bounded, workshop: Workshop, hunt: Hunter, ledger: Ledger, plan: Plan) -> None:
        assert root.end is not None
        self._workshop, self._hunt, self._ledger = workshop, hunt, ledger
        self._root_bound = root.bound
        self._frontier = Frontier(root.end, plan)
        self._pseudocosts = Pseudocosts(workshop.problem.build_cost, workshop.habits)
        self._unpaid_effort = 0
        self._discarded = math.inf
        """A bound on every design that is no longer in the frontier."""
        self._split(root, root.end)
        self._report_bound()

    def grow(self) -> None:
        """Bound one batch, and split the subproblems that may still hold a better design."""
        ledger, batch = self._ledger, self._next_batch()
        steps = min(ledger.iterations_left // max(len(batch), 1), _MOST_STEPS)
        tasks = [
            partial(bound_subproblem, self._workshop, subproblem, self._root_bound, ledger.cutoff, steps)
            for subproblem in batch
        ]
        nodes = self._workshop.run_ascents(tasks)
        if ledger.halt[0]:
            return
        for subproblem, node in zip(batch, nodes, strict=True):
            ledger.count([-math.inf] * node.steps)
            if node.design is not None:
                ledger.offer(node.design)
            level = min(node.level, 2 * ledger.cutoff - subproblem.bound)
            self._pseudocosts.learn(Trial(subproblem.branch, level - subproblem.parent_level))
            self._unpaid_effort += node.effort
            self._split(node, subproblem.start)
        self._report_bound()
        promising = min(nodes, key=lambda node: node.level if node.end else math.inf, default=None)
        if promising is not None and (end := promising.end) is not None:
            self._hunt.follow(promising.opening, end.weight, end.rate, lambda: end)
            self._hunt.anneal(self._unpaid_effort)
            self._unpaid_effort = 0

    def _next_batch(self) -> list[Subproblem]:
        frontier = self._frontier
        size = min(max(2, len(frontier) // 8 * 2), _LARGEST_BATCH, frontier.most_starts // 8 or 1)
        batch: list[Subproblem] = []
        while frontier and len(batch) < min(size, self._ledger.iterations_left):
            if not self._discards((subproblem := frontier.pop()).bound):
                batch.append(subproblem)
        return batch

    def _split(self, node: Bounded, ancestral: WarmStart) -> None:
        self._discarded = min(self._discarded, node.excluded_bound)
        if self._discards(node.bound):
            return
        if not (node.fixings == FREE).any():
            design, bound = self._workshop.designer(0).settled(node.fixings == OPEN)
            self._ledger.offer(design)
            self._discarded = min(self._discarded, max(node.bound, bound))
            return
        assert node.end is not None
        branches = branches_on(self._choose(node), node.opening)
        siblings = [Subproblem(node.bound, node.fixings, node.end, branch, node.level) for branch in branches]
        self._frontier.add(siblings, ancestral, self._ledger.cutoff)

    def _choose(self, node: Bounded) -> int:
        if choices := self._pseudocosts.worth_probing(node.fixings, node.opening):
            branches = [branch for choice in choices for branch in branches_on(choice, node.opening)]
            trials, effort = probe(self._workshop, node, branches, self._ledger.cutoff)
            self._unpaid_effort += effort
            for trial in trials:
                self._pseudocosts.learn(trial)
        return int(self._pseudocosts.ranked(node.fixings, node.opening)[0])

    def _discards(self, bound: float) -> bool:
        if bound >= self._ledger.cutoff:
            self._discarded = min(self._discarded, bound)
        return bound >= self._ledger.cutoff

    def _report_bound(self) -> None:
        self._ledger.raise_bound(min(self._discarded, self._frontier.bound))
        if not self._frontier:
            self._ledger.stop("gap")
