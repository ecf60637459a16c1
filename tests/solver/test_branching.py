"""Instances too large to enumerate, whose linear relaxation leaves a gap."""

import random

import pytest

from benchmarks.highs import solve_here
from solver import Instance, Options, solve
from solver.model.plan import Form, Plan
from solver.run.pipeline import run
from tests.solver.samples import paper


def fractional(seed):
    """Build costs that rival routing costs, with one-way links, closed nodes and own costs among them."""
    rng, nodes = random.Random(seed), 9
    links = [
        {"from": a, "to": b, "build_cost": rng.uniform(40, 70), "unit_cost": rng.uniform(2, 4)}
        | rng.choice([{}, {}, {"directed": True}, {"reverse_unit_cost": rng.uniform(2, 4)}])
        for a in range(nodes)
        for b in range(a)
    ]
    demands = [
        {"origin": a, "destination": b, "amount": rng.uniform(2, 6)}
        | ({"unit_costs": {str(rng.randint(1, len(links))): 20}} if rng.random() < 0.1 else {})
        for a, b in (rng.sample(range(nodes), 2) for _ in range(26))
    ]
    places = [{"id": node, "through": node != 4} for node in range(nodes)]
    return Instance.model_validate({"nodes": places, "links": links, "demands": demands})


# By seed, from HiGHS with a gap of 0. It takes seconds over each, so only the quickest is solved again.
OPTIMA = (943.17825944, 957.20665410, 848.27302677, 931.96330010, 894.76048318, 1017.20933283)


def test_the_optima_are_those_of_highs():
    assert solve_here(fractional(4), time_limit=600, gap=0)[-1].upper_bound == pytest.approx(
        OPTIMA[4], rel=1e-9
    )


@pytest.mark.parametrize(("seed", "optimum"), list(enumerate(OPTIMA)))
def test_branching_proves_the_optimum_that_highs_finds(seed, optimum):
    instance, reports = fractional(seed), []
    result = solve(instance, Options(gap=1e-6), on_progress=reports.append)
    assert "branching" in {report.phase for report in reports}
    assert result.upper_bound == pytest.approx(optimum, rel=1e-7)
    assert optimum * (1 - 2e-6) <= result.lower_bound <= optimum * (1 + 1e-9)


def test_a_search_with_no_memory_to_spare_still_proves_the_optimum():
    roomy = solve(paper(30))
    tight = run(paper(30), Options(), plan=Plan(Form.DENSE, warm_start_bytes=0, subproblem_bytes=0))
    assert tight.optimal
    assert tight.upper_bound == pytest.approx(roomy.upper_bound, rel=1e-4)
    assert tight.iterations != roomy.iterations


@pytest.mark.parametrize("nodes", [10, 15, 20])
def test_the_ascent_hands_over_to_branching_instead_of_circling(nodes):
    for seed in range(12):
        assert solve(paper(nodes, seed), Options(max_iterations=20_000)).optimal, seed
