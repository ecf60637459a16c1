"""Branch and bound. Subproblems are bounded in batches, whose size never depends on the threads."""

import math
from functools import partial
from typing import Generic, NamedTuple

from solver.engine.bounds.ascent import CLOSED, FREE, OPEN, Fixings, WarmStart
from solver.engine.bounds.layout import AnyLayout
from solver.engine.bounds.scaling import SUMMING_ERROR
from solver.engine.kernels.team import Team
from solver.engine.ledger import Ledger
from solver.engine.search.ascents import Ascents
from solver.engine.search.branching import BranchingParameters, Pseudocosts, Trial, branches_on, fractionality
from solver.engine.search.open_list import OpenList
from solver.engine.search.primal import Costing, PrimalHeuristics
from solver.engine.search.probing import probe
from solver.engine.search.subproblem import Bounded, BoundingParameters, Subproblem, bound_subproblem


class TreeParameters(NamedTuple):
    warm_start_bytes: int
    subproblem_bytes: int
    bounding: BoundingParameters = BoundingParameters()
    branching: BranchingParameters = BranchingParameters()
    careful_branching: BranchingParameters | None = BranchingParameters(
        most_probes=30, probe_steps=40, least_telling_shift=0.01
    )
    wide_gap: float = 0.01
    """A root that leaves this much has a large tree below it, which repays more care over each branch."""
    largest_batch: int = 16
    """Enough to keep the threads busy, and few enough to stay near the lowest bound."""
    most_steps: int = 500
    """On one subproblem, so that none holds up its batch."""
    little: float = 0.25
    """Of the distance to the cutoff: a build cost that the relaxation cannot make much of."""
    nearly_whole: float = 3
    """A fractional design this close to a whole one, summed over its choices, is worth rounding."""


class Tree(Generic[AnyLayout]):
    def __init__(
        self,
        root: Bounded,
        ascents: Ascents[AnyLayout],
        costing: Costing,
        heuristics: PrimalHeuristics[AnyLayout],
        ledger: Ledger,
        parameters: TreeParameters,
    ) -> None:
        assert root.end is not None
        self._ascents, self._costing, self._heuristics = ascents, costing, heuristics
        if parameters.careful_branching and not ledger.is_within(parameters.wide_gap):
            parameters = parameters._replace(branching=parameters.careful_branching)
        self._ledger, self._parameters, self._root_bound = ledger, parameters, root.bound
        self._open = OpenList(root.end, parameters.warm_start_bytes, parameters.subproblem_bytes)
        self._pseudocosts = Pseudocosts(ascents.problem.build_cost, parameters.branching)
        self._unpaid_effort = 0
        self._pruned_bound = math.inf
        """A bound on every design that is no longer in the open list."""
        self._split(root, root.end, math.inf)
        self._report_bound()

    def grow(self) -> None:
        """Bound one batch, and split the subproblems that may still hold a better design."""
        ledger, batch = self._ledger, self._next_batch()
        nodes = self._bounded(batch)
        if ledger.halt[0]:
            return
        for subproblem, node in zip(batch, nodes, strict=True):
            ledger.count([-math.inf] * node.steps)
            if node.design is not None:
                ledger.offer(node.design)
            level = min(node.level, 2 * min(ledger.cutoff, subproblem.ceiling) - subproblem.bound)
            self._pseudocosts.learn(Trial(subproblem.branch, level - subproblem.parent_level))
            self._unpaid_effort += node.effort
            self._split(node, subproblem.start, subproblem.ceiling)
        self._report_bound()
        promising = min(nodes, key=lambda node: node.level if node.end else math.inf, default=None)
        if promising is not None and (end := promising.end) is not None:
            self._heuristics.follow(
                promising.fractional, end.reduced_cost, end.budget_multiplier, lambda: end
            )
            self._heuristics.improve(self._unpaid_effort)
            self._unpaid_effort = 0

    def _next_batch(self) -> list[Subproblem]:
        waiting = self._open
        size = min(
            max(2, len(waiting) // 8 * 2), self._parameters.largest_batch, waiting.most_starts // 8 or 1
        )
        batch: list[Subproblem] = []
        while waiting and len(batch) < min(size, self._ledger.iterations_left):
            subproblem = waiting.pop(self._ledger.cutoff)
            if not self._prunes(subproblem.bound, subproblem.ceiling):
                batch.append(subproblem)
        return batch

    def _bounded(self, batch: list[Subproblem]) -> list[Bounded]:
        parameters, cutoff = self._parameters, self._ledger.cutoff
        steps = min(self._ledger.iterations_left // max(len(batch), 1), parameters.most_steps)
        rounded = self._heuristics.rounding_for_a_batch()

        def bound(subproblem: Subproblem, member: int, team: Team) -> Bounded:
            ascent = self._ascents[member]
            node = bound_subproblem(
                ascent, subproblem, parameters.bounding, self._root_bound, cutoff, steps, team
            )
            if node.end is not None and fractionality(node.fractional) < parameters.nearly_whole:
                return node._replace(design=rounded(member, ascent, node.level, cutoff))
            return node

        return self._ascents.run([partial(bound, subproblem) for subproblem in batch])

    def _split(self, node: Bounded, ancestral: WarmStart, ceiling: float) -> None:
        self._leave(node.excluded_bound, ceiling)
        if node.end is not None and self._builds_for_little(node, node.end):
            node = node._replace(bound=max(node.bound, self._bound_with_all_built(node.fixings)))
        if self._prunes(node.bound, ceiling):
            return
        if not (node.fixings == FREE).any():
            design, bound = self._costing.settled(node.fixings == OPEN)
            self._ledger.offer(design)
            self._leave(max(node.bound, bound), ceiling)
            return
        assert node.end is not None
        branches = branches_on(self._choose(node), node.fractional)
        siblings = [
            Subproblem(node.bound, node.fixings, node.end, branch, node.level, ceiling) for branch in branches
        ]
        self._open.add(siblings, ancestral, self._ledger.cutoff)

    def _builds_for_little(self, node: Bounded, end: WarmStart) -> bool:
        """Then the subproblem is mostly one of routing, which costing solves exactly, and steps slowly."""
        building = float(self._ascents.problem.build_cost @ (node.fractional * (node.fixings == FREE)))
        return end.budget_multiplier * building < self._parameters.little * (self._ledger.cutoff - node.bound)

    def _bound_with_all_built(self, fixings: Fixings) -> float:
        problem = self._ascents.problem
        building = problem.build_weight * float(problem.build_cost[fixings == OPEN].sum())
        return building * (1 - SUMMING_ERROR) + self._costing.least_routing_cost(fixings != CLOSED)

    def _choose(self, node: Bounded) -> int:
        parameters, distance = self._parameters, self._ledger.cutoff - node.bound
        if choices := self._pseudocosts.worth_probing(node.fixings, node.fractional, distance):
            branches = [branch for choice in choices for branch in branches_on(choice, node.fractional)]
            trials, effort = probe(
                self._ascents,
                node,
                branches,
                parameters.branching,
                parameters.bounding.horizon,
                self._ledger.cutoff,
            )
            self._unpaid_effort += effort
            for trial in trials:
                self._pseudocosts.learn(trial)
        return int(self._pseudocosts.ranked(node.fixings, node.fractional, distance)[0])

    def _prunes(self, bound: float, ceiling: float) -> bool:
        if is_pruned := bound >= min(self._ledger.cutoff, ceiling):
            self._leave(bound, ceiling)
        return is_pruned

    def _leave(self, bound: float, ceiling: float) -> None:
        """Give up on some designs, none of which costs less than the bound."""
        if bound < ceiling:
            self._pruned_bound = min(self._pruned_bound, bound)

    def _report_bound(self) -> None:
        self._ledger.raise_bound(min(self._pruned_bound, self._open.bound))
        if not self._open:
            self._ledger.stop("gap")
