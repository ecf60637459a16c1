"""Trees that are repaired in place, against the oracle."""

import math
from functools import partial

import numpy as np
import pytest

from solver import Instance
from solver.engine.heuristics.designer import Designer, Guide
from solver.engine.kernels import heap
from solver.engine.presolve import unreduced
from solver.engine.routing import moves, trees
from solver.engine.routing.moves import ALWAYS, REFUSED
from solver.engine.routing.trees import total_cost
from solver.network import build_network
from solver.solving import warm_up
from tests.solver import oracle
from tests.solver.samples import mixed, wider


@pytest.fixture
def toggle(monkeypatch):
    """Uncompiled, so NumPy checks every index. Annealing, below, runs the compiled moves."""
    warm_up()  # The compiler must not meet the plain functions.
    for module in (heap, moves, trees):
        for name, function in list(vars(module).items()):
            if hasattr(function, "py_func"):
                monkeypatch.setattr(module, name, function.py_func)
    return moves.toggle


def designer_and_oracle(seed):
    """Every other seed has projects, required links and demands that may go unserved."""
    document = (partial(wider, budgeted=0) if seed % 2 else mixed)(seed, nodes=9, links=24, demands=25)
    network = build_network(Instance.model_validate(document))
    ids, whole = np.array(network.links.ids), unreduced(network)

    def cost_of(built):
        links = network.links.completed(whole.expand(built))
        return oracle.design_cost(document, set(ids[links])) - whole.fixed_cost

    return Designer(whole.problem, np.zeros(1, np.int64)), cost_of


@pytest.mark.parametrize("seed", range(24))
def test_any_run_of_moves_leaves_the_exact_cost(seed, toggle):
    designer, cost_of = designer_and_oracle(seed)
    problem, routing, rng = designer.problem, designer.routing, np.random.default_rng(seed)
    designer.repaired(rng.random(len(problem.build_cost)) < 0.5)
    for link in rng.choice(np.flatnonzero(problem.build_cost > 0), 50 * problem.build_cost.any()):
        before, toggled = cost_of(routing.built), routing.built ^ (np.arange(len(routing.built)) == link)
        after = cost_of(toggled)
        limit = ALWAYS if before == math.inf or rng.random() < 0.3 else -1e-9 * before
        change = toggle(problem, routing, link, limit)
        assert (change != REFUSED) == (limit == ALWAYS or after - before < limit)
        assert total_cost(problem, routing) == pytest.approx(
            before if change == REFUSED else after, rel=1e-9, abs=0
        )
        if change != REFUSED and max(before, after) < math.inf:
            assert change == pytest.approx(after - before, abs=1e-9 * before)


@pytest.mark.parametrize("seed", range(24))
def test_annealing_returns_a_design_at_its_true_cost_and_no_worse(seed):
    designer, cost_of = designer_and_oracle(seed)
    rng, links = np.random.default_rng(seed), len(designer.problem.build_cost)
    start = designer.repaired(np.zeros(links, np.bool_))
    kicks = rng.choice(
        np.flatnonzero(designer.problem.build_cost > 0), 300 * designer.problem.build_cost.any()
    )
    tolerance = rng.exponential(start.cost / 50, len(kicks))
    guide = Guide(np.zeros(links), np.ones(links, np.bool_), designer.problem.build_weight)
    best = designer.annealed(start.built, guide, kicks, tolerance, 10**9)
    assert best.cost == pytest.approx(cost_of(best.built), rel=1e-9, abs=0)
    assert best.cost <= start.cost < math.inf
