"""Branch and bound, best bound first."""

import heapq
import itertools
from functools import partial

import numpy as np

from solver.bounds.ascent import CLOSED, FREE, OPEN
from solver.run.ledger import Ledger
from solver.search.branching import Pseudocosts
from solver.search.hunt import Hunt
from solver.search.subproblem import Bounded, Branch, Subproblem, bound_subproblem
from solver.search.workshop import Workshop
from solver.tuning import T


def branch_and_bound(root: Bounded, workshop: Workshop, hunt: Hunt, ledger: Ledger) -> None:
    pseudocosts = Pseudocosts(workshop.problem.build_cost)
    frontier, order, discarded = [], itertools.count(), np.inf

    def split(node):
        nonlocal discarded
        discarded = min(discarded, node.excluded_bound)
        if node.bound >= ledger.cutoff:
            discarded = min(discarded, node.bound)
            return
        if not (node.fixings == FREE).any():
            design = workshop.designer(0).repaired(node.fixings == OPEN, allowed=False)
            ledger.offer(design)
            return
        link = pseudocosts.choose(node)
        for opens in (False, True):
            fixings = node.fixings.copy()
            fixings[link] = OPEN if opens else CLOSED
            branch = Branch(link, opens, abs(opens - node.opening[link]), node.level)
            heapq.heappush(
                frontier, (node.bound, next(order), Subproblem(node.bound, fixings, node.start, branch))
            )

    split(root)
    T.nodes = 0
    while True:
        ledger.raise_bound(min(discarded, frontier[0][0] if frontier else np.inf))
        if ledger.is_over():
            return
        size = min(max(2, len(frontier) // 8 * 2), 16, len(frontier), ledger.iterations_left)
        batch = [heapq.heappop(frontier)[-1] for _ in range(size)]
        T.nodes += size
        steps = min(ledger.iterations_left // size, 1000)
        outcomes = workshop.run_ascents(
            [partial(bound_subproblem, workshop, s, ledger.cutoff, steps) for s in batch]
        )
        if ledger.halt[0]:
            return
        for subproblem, node in zip(batch, outcomes):
            ledger.count([-np.inf] * node.steps)
            if node.design is not None:
                ledger.offer(node.design)
            if node.steps:
                pseudocosts.learn(
                    subproblem.branch, min(node.level, ledger.cutoff + (ledger.cutoff - subproblem.bound))
                )
            hunt.earn(node.effort)
        for node in outcomes:
            split(node)
        alive = [node for node in outcomes if node.bound < ledger.cutoff]
        if alive:
            hunt.follow(alive[0].opening, alive[0].weight)
            hunt.spend()
