"""A huge unserved cost is how people write "serve it if at all possible"."""

import math
import random

import pytest

from benchmarks.families import forest, pairs, trench
from solver import Instance, Options, appraise, evaluate, export, solve
from solver.engine.search.capacities import flow_costing
from solver.run import costing
from tests.solver import capacitated, oracle

# In these networks, no route and no design comes near this.
AMPLE = 1e4


def narrow(seed, unserved_cost):
    rng = random.Random(f"narrow {seed}")
    nodes, unit = rng.randint(3, 5), rng.choice([1, 1.1371])
    ends = [(k, (k + 1) % nodes) for k in range(nodes)] + [rng.sample(range(nodes), 2) for _ in range(2)]
    links = [
        {"from": a, "to": b, "build_cost": rng.randint(1, 30), "unit_cost": rng.randint(1, 9) * unit}
        | {"capacity": rng.randint(2, 7) * unit}
        for a, b in ends
    ]
    demands = [
        {"origin": a, "destination": b, "amount": rng.randint(1, 9) * unit, "unserved_cost": cost}
        for cost in (unserved_cost, unserved_cost, rng.choice([unserved_cost, 20]))
        for a, b in [rng.sample(range(nodes), 2)]
    ]
    return {"nodes": [{"id": node} for node in range(nodes)], "links": links, "demands": demands}


@pytest.mark.parametrize("penalty", [1e9, 1e15, 1e30])
def test_as_much_is_served_as_fits_and_as_cheaply_as_can_be(penalty):
    short = 0
    for seed in range(16):
        document, modest = narrow(seed, penalty), narrow(seed, AMPLE)
        instance, link_ids = (
            Instance.model_validate(document),
            {str(k + 1) for k in range(len(modest["links"]))},
        )
        ours, expected = evaluate(instance, link_ids), evaluate(Instance.model_validate(modest), link_ids)
        assert expected.cost == pytest.approx(capacitated.design_cost(modest, link_ids)), seed
        assert (ours.unserved_amount, ours.routing_cost) == pytest.approx(
            (expected.unserved_amount, expected.routing_cost), abs=1e-6
        ), seed

        result = solve(instance)
        assert result.optimal, seed
        if ours.unserved_cost > AMPLE:
            short += 1
            assert result.upper_bound == pytest.approx(ours.cost, rel=1e-4), seed
        elif seed % 3 == 0:
            assert result.upper_bound == pytest.approx(capacitated.optimum(modest), rel=1e-4), seed
            assert appraise(instance, result).choices
            assert export(instance, result, "html")
    assert 2 < short < 14


@pytest.mark.parametrize("family", [forest, pairs, trench])
@pytest.mark.parametrize("penalty", [1e9, 1e30])
def test_without_capacities_it_is_as_good_as_having_to_serve_the_demand(family, penalty):
    for seed in range(3):
        document, options = family(random.Random(seed), 1), Options(max_iterations=5000)
        needed = solve(Instance.model_validate(document | {"costs": {}}), options)
        result = solve(Instance.model_validate(document | {"costs": {"unserved_cost": penalty}}), options)
        assert (needed.optimal, result.optimal) == (True, True), seed
        assert result.upper_bound == pytest.approx(needed.upper_bound, rel=1e-4), seed
        assert result.baseline_cost == pytest.approx(
            penalty * sum(demand["amount"] for demand in document["demands"])
        )


@pytest.mark.parametrize("seed", range(3))
def test_so_it_is_under_a_budget_that_allows_it(seed):
    document, options = trench(random.Random(seed), 1) | {"budget": 1e6}, Options(max_iterations=5000)
    needed = solve(Instance.model_validate(document | {"costs": {}}), options)
    result = solve(Instance.model_validate(document | {"costs": {"unserved_cost": 1e15}}), options)
    assert result.optimal
    assert result.upper_bound == pytest.approx(needed.upper_bound, rel=1e-4)


def test_a_run_that_is_stopped_before_any_flows_are_found_still_builds_nothing(monkeypatch):
    for module in (costing, flow_costing):
        monkeypatch.setattr(module, "MOST_FLOWS_UNWATCHED", 0)
    document = capacitated.tight(5, nodes=14, links=90, demands=30) | {"costs": {"unserved_cost": 40}}
    for link in document["links"][14:70]:
        link["status"] = "existing"
    existing = set(oracle.ids_with_status(document, "existing"))
    result = solve(Instance.model_validate(document), Options(time_limit=1e-9))

    assert {link.id for link in result.links} == existing
    assert "cheapest flows" in result.warnings[-1]
    assert all(link.flow <= link.capacity for link in result.links)
    routing = math.fsum(link.flow * document["links"][int(link.id) - 1]["unit_cost"] for link in result.links)
    assert result.upper_bound == pytest.approx(routing + 40 * result.unserved_amount)
    cheapest = capacitated.design_cost(document, existing)
    assert 0 < result.lower_bound <= cheapest <= result.upper_bound < 1.3 * cheapest
