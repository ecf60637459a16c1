"""Calling every kernel once, on a problem too small to take any time."""

from collections.abc import Callable

import numpy as np

from solver.engine.heuristics.designer import Designer
from solver.engine.problem import problem_of
from solver.model.generator import paper_instance
from solver.model.options import Options
from solver.network import build_network
from solver.network.instance import Instance
from solver.run.pipeline import run

_BRIEFLY = Options(gap=0, max_iterations=50, time_limit=1e9, threads=1)


def _instance() -> Instance:
    return Instance.model_validate(paper_instance(8))


def _default_method() -> None:
    run(_instance(), _BRIEFLY)


def _heuristics() -> None:
    """Together, because they share the routing's inner functions, which each process compiles for itself."""
    problem = problem_of(build_network(_instance()))
    designer, everything = (
        Designer(problem, np.zeros(1, np.int64)),
        np.ones(len(problem.build_cost), np.bool_),
    )
    designer.rounded(everything.astype(float), 0.5, everything)
    designer.annealed(everything, everything, np.arange(1), np.zeros(1), 1)
    run(_instance(), _BRIEFLY.model_copy(update={"method": "paper"}))


REHEARSALS: list[Callable[[], None]] = [_default_method, _heuristics]
"""Each stands alone. With nothing cached, one process works from the front and another from the back.

A kernel that one has finished, the other loads. So keep rehearsals of the bounds near the front, and those
of the heuristics near the back.
"""
