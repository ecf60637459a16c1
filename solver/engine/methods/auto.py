"""The default method: a smoothed ascent, designs rounded from it, cuts if there are any, then branching."""

from typing import Any

import numpy as np

from solver.engine.bounds.layout import AnyLayout
from solver.engine.bounds.scaling import scaling_of
from solver.engine.heuristics.designer import Guide
from solver.engine.kernels.team import Team
from solver.engine.ledger import Ledger
from solver.engine.methods.budget_feasibility import affordable_design
from solver.engine.methods.start import measure_distances, offer_first_design
from solver.engine.problem import Problem
from solver.engine.search.ascents import Ascents
from solver.engine.search.budget_warm_start import BudgetWarmStart
from solver.engine.search.root import Root
from solver.engine.search.tree import Tree
from solver.engine.strategy import Strategy, choose_strategy
from solver.model.plan import Plan
from solver.model.result import NoDesign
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
    warm_start: BudgetWarmStart | None,
) -> None:
    strategy = choose_strategy(problem, plan, ledger, team, seed, warm_start)
    offer_first_design(strategy.problem, strategy.costing, start, ledger)
    if not ledger.has_design:
        _find_a_feasible_design(strategy, ledger, team, seed)
    search(strategy, ledger, team)


def search(strategy: Strategy[AnyLayout], ledger: Ledger, team: Team) -> None:
    """From a first design to the end of the run."""
    if (ascents := _start_ascents(strategy, ledger, team)) is None:
        return
    ledger.phase, carried = "ascent", strategy.warm_start
    root = Root(ascents, strategy.heuristics, ledger, strategy.root)
    bounded = root.ascend(carried.start_for(ascents.root) if carried else None)
    if strategy.cuts is not None:
        strategy.cuts(ascents)
        bounded = root.resume()
    if carried is not None:
        carried.keep(ascents.root, bounded.end)
    if not ledger.is_over():
        ledger.phase = "branching"
        tree = Tree(bounded, ascents, strategy.costing, strategy.heuristics, ledger, strategy.tree)
        while not ledger.is_over():
            tree.grow()


def _start_ascents(strategy: Strategy[AnyLayout], ledger: Ledger, team: Team) -> Ascents[AnyLayout] | None:
    """None if the run is over before there is anything to climb."""
    problem, distance = strategy.problem, measure_distances(strategy.problem, ledger, team)
    ledger.raise_bound(strategy.first_bound())
    if not ledger.is_over() and ledger.best.cost > _SUSPICIOUSLY_DEAR * ledger.standing.bound:
        built = ledger.best.built
        guide = Guide(built.astype(float), np.ones_like(built), problem.build_weight)
        ledger.offer(strategy.costing.improved(guide, built))
    if ledger.is_over():
        return None
    budget_multiplier = strategy.heuristics.guess_budget_multiplier()
    if ledger.is_over():
        return None
    typical_cost = (strategy.warm_start and strategy.warm_start.typical_cost) or ledger.best.cost
    return strategy.layout(distance, scaling_of(problem, typical_cost), budget_multiplier)


def _find_a_feasible_design(strategy: Strategy[Any], ledger: Ledger, team: Team, seed: int) -> None:
    """Raises `NoDesign` if the capacities or the budget allow none, or the run is stopped first."""

    def solve_for_least_spending(problem: Problem, spending: Ledger) -> None:
        cheapest = choose_strategy(problem, strategy.plan, spending, team, seed, None)
        offer_first_design(problem, cheapest.costing, None, spending)
        if spending.has_design:
            search(cheapest, spending, team)

    measure_distances(strategy.problem, ledger, team)  # The run may end here, and should have a bound.
    strategy.check_feasible()
    built = affordable_design(strategy.problem, ledger, solve_for_least_spending)
    if not ledger.offer(strategy.costing.repaired(built, may_halt=False)):
        raise NoDesign(False, stop_reason=ledger.stop_reason, bottleneck="")
