"""The default method: a smoothed ascent, designs rounded from it, then branch and bound."""

from functools import partial

import numpy as np

from solver.engine.heuristics.designer import Designer, Guide
from solver.engine.heuristics.upgrades import upgrades_of
from solver.engine.kernels.team import Team
from solver.engine.ledger import Ledger
from solver.engine.methods.affording import affordable_design
from solver.engine.methods.heritage import Heritage
from solver.engine.methods.opening import measure_distances, offer_first_design
from solver.engine.presolve.shortcuts import with_shortcuts
from solver.engine.problem import Problem
from solver.engine.search.hunt import Hunt
from solver.engine.search.root import ascend_root
from solver.engine.search.tree import Tree
from solver.engine.search.workshop import Workshop
from solver.model.plan import Form, Plan
from solver.network.dtypes import Mask

# The first design sets the ascent's scale. One that pays a prohibitive cost would drown the real ones.
_SUSPICIOUSLY_DEAR = 1e3


def solve(
    problem: Problem,
    ledger: Ledger,
    start: Mask | None,
    plan: Plan,
    seed: int,
    team: Team,
    heritage: Heritage | None,
) -> None:
    if plan.form is Form.SHORTCUTS and len(problem.amount):
        shortened = _shortened(problem, ledger, plan, team, heritage or Heritage())
        problem, plan = (shortened, plan) if shortened else (problem, plan.without_shortcuts())
        if ledger.halt[0] and ledger.has_design and start is None:
            return
    designer = Designer(problem, ledger.halt)
    offer_first_design(designer, start, ledger)
    if not ledger.has_design:
        cheapest = partial(_search_afresh, plan=plan, seed=seed, team=team)
        ledger.offer(designer.repaired(affordable_design(problem, ledger, cheapest), may_halt=False))
    _search(designer, ledger, plan, seed, team, heritage)


def _shortened(
    problem: Problem, ledger: Ledger, plan: Plan, team: Team, heritage: Heritage
) -> Problem | None:
    if heritage.shortened is None:
        heritage.shortened = with_shortcuts(
            problem, plan.shortcut_links, team, ledger.halt, ledger.raise_bound
        )
    return heritage.shortened._replace(budget=problem.budget) if heritage.shortened else None


def _search_afresh(problem: Problem, ledger: Ledger, plan: Plan, seed: int, team: Team) -> None:
    designer = Designer(problem, ledger.halt)
    offer_first_design(designer, None, ledger)
    _search(designer, ledger, plan, seed, team, None)


def _search(
    designer: Designer, ledger: Ledger, plan: Plan, seed: int, team: Team, heritage: Heritage | None
) -> None:
    problem = designer.problem
    distance = measure_distances(problem, ledger, team)
    if not ledger.is_over() and ledger.best.cost > _SUSPICIOUSLY_DEAR * ledger.standing.bound:
        built = ledger.best.built
        ledger.offer(
            designer.improved(Guide(built.astype(float), np.ones_like(built), problem.build_weight), built)
        )
    if ledger.is_over():
        return

    upgrades = upgrades_of(problem, team, ledger.halt)
    if upgrades is not None:
        for design in upgrades.settled(upgrades.gathered()):
            ledger.offer(design)
    # Half of what the whole budget could possibly buy is a fair guess at what its last unit does.
    guess = (ledger.best.cost - ledger.standing.bound) / (2 * problem.budget or np.inf)
    rate = (upgrades.rate if upgrades else 0) or max(problem.build_weight, guess)
    if ledger.is_over():
        return

    ledger.phase = "ascent"
    typical_cost = heritage.typical_cost if heritage and heritage.root else ledger.best.cost
    workshop = Workshop(designer, distance, typical_cost, rate, plan, team)
    del distance
    hunt = Hunt(workshop, upgrades, ledger, seed)
    inherited = (
        heritage.start_for(problem, workshop.ascent(0).layout.saved()) if heritage and heritage.root else None
    )
    root = ascend_root(workshop, hunt, ledger, inherited)
    if heritage is not None and not workshop.in_corridors:
        heritage.root, heritage.typical_cost = root.end or workshop.ascent(0).snapshot(), typical_cost
        heritage.budget = problem.budget
    if ledger.is_over():
        return

    ledger.phase = "branching"
    tree = Tree(root, workshop, hunt, ledger, plan)
    del root  # Its multipliers may be a large part of the memory budget.
    while not ledger.is_over():
        tree.grow()
