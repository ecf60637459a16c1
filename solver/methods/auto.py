"""The default method: a smoothed ascent, designs rounded from it, then branch and bound."""

from solver.arrays import Mask
from solver.heuristics.designer import Designer
from solver.kernels.team import Team
from solver.methods.opening import open_run
from solver.model.options import Options
from solver.problem import Problem
from solver.run.ledger import Ledger
from solver.search.hunt import Hunt
from solver.search.root import ascend_root
from solver.search.subproblem import outcome_of
from solver.search.tree import branch_and_bound
from solver.search.workshop import Workshop
from solver.tuning import T
import time


def solve(problem: Problem, start: Mask | None, options: Options, ledger: Ledger, team: Team) -> None:
    designer = Designer(problem, ledger.halt)
    distance = open_run(designer, start, ledger)
    T.nodes = 0
    T.root = (0, 0, 0)
    t = time.monotonic()
    if ledger.is_over():
        return
    workshop = Workshop(designer, distance, ledger.best.cost, ledger.halt, team)
    T.hunt = hunt = Hunt(workshop, ledger, options.seed)
    ledger.phase = "ascent"
    level = ascend_root(workshop, hunt, ledger)
    T.root = (
        ledger.standing.iteration,
        (ledger.best.cost / max(ledger.standing.bound, 1e-99) - 1) * 100,
        time.monotonic() - t,
    )
    if not ledger.is_over():
        ledger.phase = "branching"
        branch_and_bound(outcome_of(workshop.ascent(0), level, 0, 0, True), workshop, hunt, ledger)
