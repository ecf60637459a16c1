"""The default method: a smoothed ascent, designs rounded from it, then branch and bound."""

import numpy as np

from solver.engine.heuristics.designer import Designer
from solver.engine.kernels.team import Team
from solver.engine.ledger import Ledger
from solver.engine.methods.opening import open_run
from solver.engine.problem import Problem
from solver.engine.search.hunt import Hunt
from solver.engine.search.root import ascend_root
from solver.engine.search.tree import Tree
from solver.engine.search.workshop import Workshop
from solver.model.options import Options
from solver.network.dtypes import Mask

# The first design sets the ascent's scale. One that pays a prohibitive cost would drown the real ones.
_SUSPICIOUSLY_DEAR = 1e3


def solve(problem: Problem, start: Mask | None, options: Options, ledger: Ledger, team: Team) -> None:
    designer = Designer(problem, ledger.halt)
    distance = open_run(designer, start, ledger)
    if not ledger.is_over() and ledger.best.cost > _SUSPICIOUSLY_DEAR * ledger.standing.bound:
        links = ledger.best.links
        ledger.offer(designer.rounded(links.astype(float), 0.5, np.ones_like(links)))
    if ledger.is_over():
        return

    ledger.phase = "ascent"
    workshop = Workshop(designer, distance, ledger.best.cost, team)
    hunt = Hunt(workshop, ledger, options.seed)
    root = ascend_root(workshop, hunt, ledger)
    if ledger.is_over():
        return

    ledger.phase = "branching"
    tree = Tree(root, workshop, hunt, ledger)
    del root  # Its multipliers may be a large part of the memory budget.
    while not ledger.is_over():
        tree.grow()
