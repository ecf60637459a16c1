"""Calling every kernel once, on a problem too small to take any time."""

from collections.abc import Callable
from functools import partial

import numpy as np

from solver.engine.bounds.capacitated.separation import Separator
from solver.engine.bounds.dense.subgradient import Subgradient
from solver.engine.bounds.scaling import scaling_of
from solver.engine.heuristics.designer import Designer, Guide
from solver.engine.heuristics.paper import improve
from solver.engine.heuristics.ruin_and_recreate.search import RuinAndRecreate
from solver.engine.kernels.team import ALONE
from solver.engine.ledger import Ledger
from solver.engine.presolve import presolve
from solver.engine.problem import Problem
from solver.engine.routing.shortest_paths import all_distances, assign
from solver.engine.strategy import choose_strategy
from solver.model.generator import paper_instance
from solver.model.options import PaperParameters
from solver.model.plan import CAPACITATED_PLAN, Form, Plan
from solver.network import build_network
from solver.network.flows.traffic import Steps
from solver.network.instance import Instance

_RUNNING = np.zeros(1, np.int64)


def _problem() -> Problem:
    return presolve(build_network(Instance.model_validate(paper_instance(5)))).problem


def _climbed(problem: Problem, plan: Plan) -> None:
    strategy = choose_strategy(problem, plan, Ledger(problem, 0, None), ALONE, 0, None)
    ascent = strategy.layout(all_distances(problem, ALONE, _RUNNING), scaling_of(problem, 1e4), 1.0).root
    ascent.set_temperature(1.0)
    ascent.choose_working_set()
    ascent.climb(1, 0)


def _ascent(form: Form) -> None:
    _climbed(_problem(), Plan(form))


def _subgraphs() -> None:
    problem = _problem()
    _climbed(
        problem._replace(through=~problem.through), Plan(Form.DENSE, subgraph_arcs=1000, subgraph_share=1)
    )


def _subgradient() -> None:
    problem = _problem()
    multipliers = Subgradient(problem, all_distances(problem, ALONE, _RUNNING), 1e4, _RUNNING, ALONE)
    multipliers.step(multipliers.solve_relaxation(), 1.0)
    assign(problem, problem.build_cost > 0, ALONE, _RUNNING)


def _capacities() -> None:
    problem = _problem()
    problem = problem._replace(capacity=np.full(len(problem.choice), problem.amount.max()))
    _climbed(problem, CAPACITATED_PLAN)
    halves = np.full(len(problem.build_cost), 0.5)
    Separator(problem).broken_cuts(
        halves, lambda slots: np.ones((len(problem.amount), len(slots))), 1, np.random.default_rng(0), ALONE
    )


def _ruin_and_recreate() -> None:
    one_step = Steps(*np.zeros((3, 1), np.int64))
    RuinAndRecreate(_problem(), _RUNNING).annealed(
        one_step, np.ones(1), 1.0, 0.0, 0, np.random.default_rng(0)
    )


def _heuristics() -> None:
    """Together, because they share the routing's inner functions, which each process compiles for itself."""
    problem = _problem()
    designer, everything = Designer(problem._replace(budget=1e9), _RUNNING), problem.build_cost > 0
    guide = Guide(everything.astype(float), everything, 1.0)
    design = designer.improved(guide, everything)
    designer.annealed(everything, guide, np.arange(1), np.zeros(1), 1)
    improve(designer, design, 1.0, problem.build_cost, PaperParameters())


WARM_UPS: list[Callable[[], None]] = [
    partial(_ascent, Form.CORRIDORS),
    partial(_ascent, Form.DENSE),
    _subgradient,
    _subgraphs,
    _capacities,
    _ruin_and_recreate,
    _heuristics,
]
"""Each stands alone. With nothing cached, one process works from the front and another from the back.

A kernel that one has finished, the other loads. So keep warm-ups of the bounds near the front, and those
of the heuristics near the back.
"""
