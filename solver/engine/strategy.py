"""Choosing the form of a run, once: which layout, costing, heuristics and cuts it is made of."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic

from solver.engine.bounds.ascent import Ascent
from solver.engine.bounds.capacitated.layout import CapacitatedFrame, CapacitatedLayout
from solver.engine.bounds.corridors.layout import CorridorLayout
from solver.engine.bounds.corridors.scattered import is_scattered
from solver.engine.bounds.dense.layout import DenseFrame, DenseLayout
from solver.engine.bounds.layout import AnyLayout
from solver.engine.bounds.scaling import Scaling
from solver.engine.bounds.subgraphs.extraction import Subgraphs, never_cross, subgraphs_of
from solver.engine.bounds.subgraphs.layout import SubgraphFrame, SubgraphLayout
from solver.engine.heuristics.designer import Designer
from solver.engine.kernels.team import Team
from solver.engine.ledger import Ledger
from solver.engine.presolve.shortcuts import with_shortcuts
from solver.engine.problem import Problem, has_capacities
from solver.engine.routing.shortest_paths import all_distances
from solver.engine.search.ascents import Ascents
from solver.engine.search.branching import BranchingParameters
from solver.engine.search.budget_warm_start import BudgetWarmStart
from solver.engine.search.capacities.cutting import cut_root
from solver.engine.search.capacities.flow_costing import FlowCosting, check_that_demand_fits
from solver.engine.search.capacities.primal import DivingAndRecreating
from solver.engine.search.local_search import LocalSearch, LocalSearchParameters
from solver.engine.search.primal import Costing, PrimalHeuristics
from solver.engine.search.root import RootParameters
from solver.engine.search.subproblem import BoundingParameters
from solver.engine.search.tree import TreeParameters
from solver.model.plan import CAPACITATED_PLAN, SPARSE_TREE_BYTES, Form, Plan
from solver.network.dtypes import Floats

# Past this, threads share one subproblem instead of each holding its own multipliers.
_MOST_BYTES_EACH = 8_000_000


@dataclass(frozen=True)
class Strategy(Generic[AnyLayout]):
    problem: Problem
    plan: Plan
    layout: Callable[[Floats, Scaling, float], Ascents[AnyLayout]]
    """From the distances with everything built, the units and the budget multiplier, to started ascents."""
    costing: Costing
    heuristics: PrimalHeuristics[AnyLayout]
    root: RootParameters
    tree: TreeParameters
    cuts: Callable[[Ascents[AnyLayout]], None] | None = None
    first_bound: Callable[[], float] = lambda: 0.0
    """Where a quick one can be had that is better than the shortest paths'."""
    check_feasible: Callable[[], None] = lambda: None
    """Raises if even the whole network will not do. Validation has seen to that, but for capacities."""
    warm_start: BudgetWarmStart | None = None
    """Where the multipliers of one budget can start the next."""


def choose_strategy(
    problem: Problem, plan: Plan, ledger: Ledger, team: Team, seed: int, warm_start: BudgetWarmStart | None
) -> Strategy[Any]:
    """The plan names the form that there is memory for. Only the presolved problem can show the rest."""
    if has_capacities(problem):
        return _capacitated(problem, CAPACITATED_PLAN, ledger, team, seed)
    if plan.shortcut_links and len(problem.amount):
        problem, plan = _shortened(problem, plan, ledger, team, warm_start or BudgetWarmStart())
    if (graphs := _small_subgraphs(problem, plan, ledger, team)) is not None:
        return _subgraphs(problem, graphs, plan, ledger, team, seed)
    if plan.form is Form.DENSE and not is_scattered(problem):
        return _dense(problem, plan, ledger, team, seed, warm_start)
    return _corridors(problem, plan, ledger, team, seed)


def _shortened(
    problem: Problem, plan: Plan, ledger: Ledger, team: Team, kept: BudgetWarmStart
) -> tuple[Problem, Plan]:
    """A shortened problem has one origin and many nodes. It suits subgraphs, or else corridors."""
    if kept.shortened is None:
        kept.shortened = with_shortcuts(problem, plan.shortcut_links, team, ledger.halt, ledger.raise_bound)
    plan = plan._replace(shortcut_links=0)
    if kept.shortened is None:
        return problem, plan
    return kept.shortened._replace(budget=problem.budget), plan._replace(
        form=Form.CORRIDORS, subgraph_share=1, designers=2
    )


def _small_subgraphs(problem: Problem, plan: Plan, ledger: Ledger, team: Team) -> Subgraphs | None:
    """Where a demand can use much of the network, pricing 16 at a time over all of it is quicker."""
    if not (plan.subgraph_arcs and len(problem.amount) and never_cross(problem)):
        return None
    most = min(plan.subgraph_arcs, int(plan.subgraph_share * len(problem.amount) * len(problem.choice)))
    return subgraphs_of(problem, all_distances(problem, team, ledger.halt), most, ledger.halt)


def _dense(
    problem: Problem, plan: Plan, ledger: Ledger, team: Team, seed: int, warm_start: BudgetWarmStart | None
) -> Strategy[DenseLayout]:
    def lay_out(distance: Floats, scaling: Scaling, budget_multiplier: float) -> Ascents[DenseLayout]:
        frame = DenseFrame(problem, distance, scaling)
        layout = DenseLayout(frame, team.size, ledger.halt)
        layout.start(distance)
        is_small = layout.duals.multipliers.nbytes <= _MOST_BYTES_EACH
        another = partial(DenseLayout, frame, 1, ledger.halt) if is_small else None
        return Ascents(Ascent(problem, layout, problem.build_weight, ledger.halt), another, team)

    designer, tree = (
        Designer(problem, ledger.halt),
        TreeParameters(plan.warm_start_bytes, plan.subproblem_bytes),
    )
    heuristics = LocalSearch(designer, ledger, team, seed, LocalSearchParameters(most_threads=plan.designers))
    return Strategy(
        problem, plan, lay_out, designer, heuristics, RootParameters(), tree, warm_start=warm_start
    )


def _subgraphs(
    problem: Problem, graphs: Subgraphs, plan: Plan, ledger: Ledger, team: Team, seed: int
) -> Strategy[SubgraphLayout]:
    def lay_out(distance: Floats, scaling: Scaling, budget_multiplier: float) -> Ascents[SubgraphLayout]:
        another = partial(SubgraphLayout, SubgraphFrame(problem, graphs, distance, scaling), ledger.halt)
        return Ascents(Ascent(problem, another(), budget_multiplier, ledger.halt), another, team)

    designer, tree = Designer(problem, ledger.halt), TreeParameters(*SPARSE_TREE_BYTES)
    heuristics = LocalSearch(designer, ledger, team, seed, LocalSearchParameters(most_threads=plan.designers))
    return Strategy(problem, plan, lay_out, designer, heuristics, RootParameters(), tree)


def _corridors(
    problem: Problem, plan: Plan, ledger: Ledger, team: Team, seed: int
) -> Strategy[CorridorLayout]:
    def lay_out(distance: Floats, scaling: Scaling, budget_multiplier: float) -> Ascents[CorridorLayout]:
        layout = CorridorLayout(problem, distance, scaling, ledger.halt)
        budget_multiplier = layout.start(budget_multiplier, plan.corridor_bytes, team)
        return Ascents(Ascent(problem, layout, budget_multiplier, ledger.halt), None, team)

    root = RootParameters(starts_from_dual_ascent=True, warming_steps=100, loss_per_gain=2.5)
    designer, tree = (
        Designer(problem, ledger.halt),
        TreeParameters(plan.warm_start_bytes, plan.subproblem_bytes),
    )
    heuristics = LocalSearch(designer, ledger, team, seed, LocalSearchParameters(True, plan.designers))
    return Strategy(problem, plan, lay_out, designer, heuristics, root, tree)


def _capacitated(
    problem: Problem, plan: Plan, ledger: Ledger, team: Team, seed: int
) -> Strategy[CapacitatedLayout]:
    def lay_out(distance: Floats, scaling: Scaling, budget_multiplier: float) -> Ascents[CapacitatedLayout]:
        another = partial(CapacitatedLayout, CapacitatedFrame(problem, distance, scaling), ledger.halt)
        layout = another()
        layout.start(distance)
        return Ascents(Ascent(problem, layout, budget_multiplier, ledger.halt), another, team)

    # Gaps are wide and one branch gains little, so trees are large, and a loss could hide what they prove.
    bounding = BoundingParameters(
        least_loss=0.5, least_gain=2, steps_per_round=15, loss_of_gap=0.05, loss_of_rise=0.25
    )
    branching = BranchingParameters(fractionality_per_probe=0.3, least_probes=2)
    costing = FlowCosting(problem, ledger.halt)
    return Strategy(
        problem,
        plan,
        lay_out,
        costing,
        DivingAndRecreating(costing, ledger, seed),
        RootParameters(widest_gap=1),  # Rounds of cuts carry the ascent on.
        TreeParameters(plan.warm_start_bytes, plan.subproblem_bytes, bounding, branching, None),
        cuts=partial(cut_root, ledger=ledger, seed=seed),
        first_bound=costing.first_bound,
        check_feasible=partial(check_that_demand_fits, problem, ledger),
    )
