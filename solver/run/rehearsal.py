"""Calling every kernel once, on a problem too small to take any time."""

import numpy as np

from solver.engine.heuristics.designer import Designer
from solver.engine.problem import problem_of
from solver.model.generator import paper_instance
from solver.model.options import Options
from solver.network import build_network
from solver.network.instance import Instance
from solver.run.pipeline import run


def rehearse() -> None:
    instance = Instance.model_validate(paper_instance(8))
    for method in ("auto", "paper"):
        run(instance, Options(method=method, gap=0, max_iterations=50, time_limit=1e9, threads=1))
    # A run this small may end before it anneals.
    problem = problem_of(build_network(instance))
    everything = np.ones(len(problem.build_cost), np.bool_)
    Designer(problem, np.zeros(1, np.int64)).annealed(everything, everything, np.arange(1), np.zeros(1), 1)
