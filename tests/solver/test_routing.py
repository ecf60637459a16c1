"""Trees that are repaired in place, against the oracle."""

import math

import numpy as np
import pytest

from solver import Instance
from solver.engine.heuristics.designer import Designer
from solver.engine.kernels.compiler import kernel
from solver.engine.problem import problem_of
from solver.engine.routing.moves import ALWAYS, REFUSED, toggle
from solver.engine.routing.trees import total_cost
from solver.network import build_network
from tests.solver import oracle
from tests.solver.samples import mixed


@kernel
def try_toggle(problem, routing, link, limit):
    return toggle(problem, routing, link, limit)


def designer_and_oracle(seed):
    document = mixed(seed, nodes=9, links=24, demands=25)
    network = build_network(Instance.model_validate(document))
    ids = np.array(network.links.ids)[network.links.usable]
    designer = Designer(problem_of(network), np.zeros(1, np.int64))
    return designer, lambda links: oracle.design_cost(document, set(ids[links]))


@pytest.mark.parametrize("seed", range(15))
def test_any_run_of_moves_leaves_the_exact_cost(seed):
    designer, cost_of = designer_and_oracle(seed)
    problem, routing, rng = designer.problem, designer.routing, np.random.default_rng(seed)
    designer.repaired(rng.random(len(problem.build_cost)) < 0.5)
    for link in rng.integers(len(problem.build_cost), size=80):
        before, toggled = cost_of(routing.built), routing.built ^ (np.arange(len(routing.built)) == link)
        after = cost_of(toggled)
        limit = ALWAYS if before == math.inf or rng.random() < 0.3 else -1e-9 * before
        change = try_toggle(problem, routing, link, limit)
        assert (change != REFUSED) == (limit == ALWAYS or after - before < limit)
        assert total_cost(problem, routing) == pytest.approx(
            before if change == REFUSED else after, rel=1e-12, abs=0
        )
        if change != REFUSED and max(before, after) < math.inf:
            assert change == pytest.approx(after - before, abs=1e-9 * before)


@pytest.mark.parametrize("seed", range(15))
def test_annealing_returns_a_design_at_its_true_cost_and_no_worse(seed):
    designer, cost_of = designer_and_oracle(seed)
    rng, links = np.random.default_rng(seed), len(designer.problem.build_cost)
    start = designer.repaired(np.zeros(links, np.bool_))
    kicks = rng.choice(np.flatnonzero(designer.problem.build_cost > 0), 300)
    tolerance = rng.exponential(start.cost / 50, len(kicks))
    best = designer.annealed(start.links, np.ones(links, np.bool_), kicks, tolerance, 10**9)
    assert best.cost == pytest.approx(cost_of(best.links), rel=1e-12, abs=0)
    assert best.cost <= start.cost < math.inf
