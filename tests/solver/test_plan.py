"""The form that an instance's shape calls for, and what large ones come to in it."""

import random

import numpy as np
import pytest

from benchmarks.families import depots, two_echelons, unrelated_costs
from solver import Instance, Options, solve
from solver.engine.bounds.corridors import scattered
from solver.engine.bounds.corridors.layout import CorridorLayout
from solver.engine.bounds.dense.layout import DenseLayout
from solver.engine.bounds.scaling import scaling_of
from solver.engine.bounds.subgraphs.layout import SubgraphLayout
from solver.engine.heuristics.designer import Designer
from solver.engine.heuristics.rerouting import Rerouting
from solver.engine.kernels.team import ALONE
from solver.engine.ledger import Ledger
from solver.engine.presolve import presolve
from solver.engine.routing.shortest_paths import all_distances
from solver.engine.strategy import choose_strategy
from solver.model.limits import measure
from solver.model.plan import Form, Plan, plan_for
from solver.network import build_network
from solver.run.pipeline import run
from tests.solver.forms import RUNNING
from tests.solver.samples import paper


def grid(side, demands, origins, streets, seed=0):
    """`streets(tail, head, length)` gives the links along one side of a block."""
    rng = random.Random(seed)
    pairs = [(n, n + 1) for n in range(side**2) if (n + 1) % side] + [
        (n, n + side) for n in range(side**2 - side)
    ]
    sources = rng.sample(range(side**2), origins)
    return {
        "links": [{"from": a, "to": b} | link for a, b in pairs for link in streets(rng.uniform(5, 20))],
        "demands": [
            {
                "origin": sources[k % origins],
                "destination": rng.randrange(side**2),
                "amount": rng.uniform(1, 3),
            }
            for k in range(demands)
        ],
    }


def projects(side=30, demands=1200):
    rng, document = (
        random.Random(1),
        grid(side, demands, 40, lambda length: [{"unit_cost": length, "status": "existing"}]),
    )
    for tail in rng.sample(range(side**2 - 6 * side), 40):
        document["links"].append(
            {"from": tail, "to": tail + 5 * side + 3, "build_cost": 1000, "unit_cost": 35}
        )
    return Instance.model_validate(document)


def lanes():
    def streets(length):
        return [
            {"unit_cost": 2 * length, "status": "existing"},
            {"unit_cost": length, "build_cost": 15 * length},
        ]

    return Instance.model_validate(grid(24, 720, 45, streets))


def trench():
    return Instance.model_validate(
        grid(45, 200, 1, lambda length: [{"unit_cost": length / 500, "build_cost": length}])
    )


def test_the_shape_decides_the_form():
    one_way, sites = (
        Instance.model_validate(f(random.Random(0), 3)) for f in (unrelated_costs, two_echelons)
    )
    layouts = [
        layout_for(instance) for instance in (paper(100), one_way, projects(), sites, lanes(), trench())
    ]
    assert [type(layout) for layout in layouts] == [DenseLayout] * 2 + [SubgraphLayout] * 2 + [
        CorridorLayout
    ] * 2


def layout_for(instance):
    problem = presolve(build_network(instance)).problem
    strategy = choose_strategy(problem, plan_for(instance), Ledger(problem, 0, None), ALONE, 0, None)
    distance = all_distances(strategy.problem, ALONE, RUNNING)
    return strategy.layout(distance, scaling_of(strategy.problem, 1e4), 1.0).root.layout


@pytest.mark.parametrize("cost_of_a_connection", [0, 1])
def test_a_customer_has_multipliers_only_on_its_own_ways_however_dense_the_network(cost_of_a_connection):
    document = depots(random.Random(0), 4)
    for link in document["links"]:
        link["build_cost"] = link["build_cost"] or cost_of_a_connection
    multipliers = layout_for(Instance.model_validate(document)).saved()
    assert len(multipliers) <= 161 * (2 + 48 * cost_of_a_connection)


def test_a_project_list_is_proven_at_the_cost_that_the_dense_layout_finds():
    result, dense = solve(projects()), run(projects(), Options(max_iterations=60), plan=Plan(Form.DENSE))
    assert result.optimal
    assert result.upper_bound < result.baseline_cost
    assert dense.lower_bound <= result.upper_bound
    assert result.lower_bound <= dense.upper_bound


@pytest.mark.parametrize(("study", "gap"), [(lanes, 0.12), (trench, 0.02)])
def test_corridors_close_most_of_a_street_networks_gap_in_a_few_hundred_steps(study, gap):
    assert solve(study(), Options(max_iterations=250, time_limit=600)).gap < gap


@pytest.mark.parametrize("study", [projects, lanes, trench])
@pytest.mark.parametrize("after", [0, 2])
def test_a_cancel_during_the_set_up_leaves_a_design_and_a_bound(study, after):
    reports = []
    result = solve(
        study(), Options(gap=0), on_progress=reports.append, should_stop=lambda: len(reports) >= after
    )
    assert result.stop_reason == "cancelled"
    assert 0 <= result.lower_bound <= result.upper_bound


def test_the_estimate_for_a_city_does_not_grow_with_demands_times_nodes():
    few, many = (measure(projects(side=100, demands=demands)).memory_bytes for demands in (2000, 40_000))
    assert many - few < 38_000 * 10_000 / 4


def test_connections_lift_the_bound_of_a_steiner_forest(monkeypatch):
    forest = Instance.model_validate(
        grid(8, 6, 6, lambda length: [{"unit_cost": 0, "build_cost": length}], seed=3)
    )
    directed = solve(forest, Options(max_iterations=500))
    monkeypatch.setattr(scattered, "_LEAST_CHOICES", 1000)
    assert directed.lower_bound > 1.05 * solve(forest, Options(max_iterations=500)).lower_bound


def test_rerouting_finds_the_shared_trunks_that_laying_routes_one_by_one_misses():
    document = grid(16, 20, 20, lambda length: [{"unit_cost": 0.3 * length, "build_cost": length}])
    problem, running = (
        presolve(build_network(Instance.model_validate(document))).problem,
        np.zeros(1, np.int64),
    )
    designer = Designer(problem, running)
    first, last = (
        designer.repaired(
            Rerouting(problem, 1.0, running).searched(problem.build_cost, np.random.default_rng(0), labels),
            allowed=False,
        )
        for labels in (0, 1_500_000)
    )
    assert last.cost < first.cost < np.inf
