"""The default method: a smoothed ascent, designs rounded from it, cuts if capacities bind, then branching."""

from functools import partial

import numpy as np

from solver.engine.heuristics.designer import Designer, Guide
from solver.engine.heuristics.upgrades import upgrades_of
from solver.engine.kernels.team import Team
from solver.engine.ledger import Ledger
from solver.engine.methods.affording import affordable_design
from solver.engine.methods.carrying import check_that_demand_fits
from solver.engine.methods.heritage import Heritage
from solver.engine.methods.opening import measure_distances, offer_first_design
from solver.engine.presolve.shortcuts import with_shortcuts
from solver.engine.problem import Problem
from solver.engine.search.capacities.cutting import cut_root
from solver.engine.search.capacities.hunt import DivingHunt
from solver.engine.search.capacities.splitter import SplittingDesigner
from solver.engine.search.capacities.workshop import TolledWorkshop
from solver.engine.search.hunt import Hunt
from solver.engine.search.hunter import Hunter
from solver.engine.search.root import ascend_root, resume_root
from solver.engine.search.subproblem import Bounded
from solver.engine.search.tree import Tree
from solver.engine.search.workshop import Workshop
from solver.model.plan import Form, Plan
from solver.model.result import NoDesign
from solver.network.dtypes import Floats, Mask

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
    designer = _designer(problem, ledger, plan)
    offer_first_design(designer, start, ledger)
    if not ledger.has_design:
        if plan.form is Form.TOLLED:
            check_that_demand_fits(problem, ledger)
        cheapest = partial(_search_afresh, plan=plan, seed=seed, team=team)
        ledger.offer(designer.repaired(affordable_design(problem, ledger, cheapest), may_halt=False))
    if not ledger.has_design:
        raise NoDesign(False, stop_reason=ledger.stop_reason, bottleneck="")
    _search(designer, ledger, plan, seed, team, heritage)


def _designer(problem: Problem, ledger: Ledger, plan: Plan) -> Designer:
    return (SplittingDesigner if plan.form is Form.TOLLED else Designer)(problem, ledger.halt)


def _shortened(
    problem: Problem, ledger: Ledger, plan: Plan, team: Team, heritage: Heritage
) -> Problem | None:
    if heritage.shortened is None:
        heritage.shortened = with_shortcuts(
            problem, plan.shortcut_links, team, ledger.halt, ledger.raise_bound
        )
    return heritage.shortened._replace(budget=problem.budget) if heritage.shortened else None


def _search_afresh(problem: Problem, ledger: Ledger, plan: Plan, seed: int, team: Team) -> None:
    designer = _designer(problem, ledger, plan)
    offer_first_design(designer, None, ledger)
    if ledger.has_design:
        _search(designer, ledger, plan, seed, team, None)


def _search(
    designer: Designer, ledger: Ledger, plan: Plan, seed: int, team: Team, heritage: Heritage | None
) -> None:
    if plan.form is Form.TOLLED:
        tree = _ascend_with_cuts(designer, ledger, plan, seed, team)
    else:
        tree = _ascend(designer, ledger, plan, seed, team, heritage)
    while tree is not None and not ledger.is_over():
        tree.grow()


def _take_bearings(designer: Designer, ledger: Ledger, team: Team) -> Floats:
    """Leave a first bound in the ledger, and a design of about the right cost. Return the distances."""
    problem = designer.problem
    distance = measure_distances(problem, ledger, team)
    if not ledger.is_over() and ledger.best.cost > _SUSPICIOUSLY_DEAR * ledger.standing.bound:
        built = ledger.best.built
        ledger.offer(
            designer.improved(Guide(built.astype(float), np.ones_like(built), problem.build_weight), built)
        )
    return distance


def _ascend(
    designer: Designer, ledger: Ledger, plan: Plan, seed: int, team: Team, heritage: Heritage | None
) -> Tree | None:
    problem, distance = designer.problem, _take_bearings(designer, ledger, team)
    if ledger.is_over():
        return None
    upgrades = upgrades_of(problem, team, ledger.halt)
    if upgrades is not None:
        for design in upgrades.settled(upgrades.gathered()):
            ledger.offer(design)
    # Half of what the whole budget could possibly buy is a fair guess at what its last unit does.
    guess = (ledger.best.cost - ledger.standing.bound) / (2 * problem.budget or np.inf)
    rate = (upgrades.rate if upgrades else 0) or max(problem.build_weight, guess)
    if ledger.is_over():
        return None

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
    return _tree(root, workshop, hunt, ledger, plan)


def _ascend_with_cuts(designer: Designer, ledger: Ledger, plan: Plan, seed: int, team: Team) -> Tree | None:
    distance = _take_bearings(designer, ledger, team)
    if ledger.is_over():
        return None
    ledger.phase = "ascent"
    workshop = TolledWorkshop(designer, distance, ledger.best.cost, designer.problem.build_weight, plan, team)
    hunt = DivingHunt(workshop, ledger, seed)
    hunt.begin(workshop.ascent(0).weight, designer.problem.build_weight)
    ascend_root(workshop, hunt, ledger, None)
    cut_root(workshop, ledger, seed)
    return _tree(resume_root(workshop, hunt, ledger), workshop, hunt, ledger, plan)


def _tree(root: Bounded, workshop: Workshop, hunt: Hunter, ledger: Ledger, plan: Plan) -> Tree | None:
    if ledger.is_over():
        return None
    ledger.phase = "branching"
    return Tree(root, workshop, hunt, ledger, plan)
