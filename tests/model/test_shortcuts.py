"""Routing over shortcuts, which only large networks would otherwise take."""

import itertools
import random
from collections import Counter

import pytest

from solver import Instance
from solver.analysis.routes import list_routes
from solver.network import build_network, paths, trees
from solver.network.evaluation import price_design
from tests.solver import oracle
from tests.solver.samples import wider


@pytest.fixture(autouse=True)
def small_thresholds(monkeypatch):
    monkeypatch.setattr(trees, "_SHORTCUTS_FROM_ORIGINS", 0)
    monkeypatch.setattr(trees, "_SHORTCUTS_FROM_ARCS", 0)
    monkeypatch.setattr(trees, "_BATCH_VERTICES", 12)
    monkeypatch.setattr(paths, "_PATHS_AT_ONCE", 2)


def streets(seed, side=7):
    """A grid in which most routes tie, and some go round for nothing."""
    rng, places = random.Random(seed), range(side * side)
    steps = [(k, k + 1) for k in places if (k + 1) % side] + [(k, k + side) for k in places[:-side]]
    costs = [0, 0.1, 0.2, 0.3] if seed % 2 else [1]
    return {
        "nodes": [{"id": place} for place in places],
        "links": [{"from": a, "to": b, "build_cost": 1, "unit_cost": rng.choice(costs)} for a, b in steps],
        "demands": [
            {"origin": a, "destination": b, "amount": 1}
            for a, b in itertools.permutations(rng.sample(places, 4), 2)
        ],
    }


def test_costs_flows_and_routes_agree_with_each_other_and_with_brute_force():
    drawn = [wider(seed, 14, 26, 5, budgeted=0) for seed in range(60)] + [streets(seed) for seed in range(20)]
    with_shortcuts = 0
    for document in drawn:
        instance, (fixed, undecided) = Instance.model_validate(document), oracle.choices(document)
        network = build_network(instance)
        with_shortcuts += len(trees.Router(network, network.links.usable).shortcuts.rounds) > 1

        priced = price_design(network, network.links.usable, drop_idle=True)
        kept = {link.id: link for link in priced.links}
        free_to_build = document | {"costs": document.get("costs", {}) | {"build_weight": 0}}
        least_travel = oracle.design_cost(free_to_build, fixed.union(*undecided))
        assert priced.routing_cost + priced.unserved_cost == pytest.approx(least_travel, rel=1e-12, abs=0)
        assert priced.cost == pytest.approx(oracle.design_cost(document, kept), rel=1e-12, abs=0)

        flow = Counter()
        for route in list_routes(instance, kept).routes:
            assert len(set(route.nodes)) == len(route.nodes)
            for link, (tail, head) in zip(route.links, itertools.pairwise(route.nodes), strict=True):
                assert {tail, head} == {kept[link].from_, kept[link].to}
                flow[link, tail] += route.amount
        for link in (link for link in priced.links if link.from_ != link.to):
            assert (flow[link.id, link.from_], flow[link.id, link.to]) == pytest.approx(
                (link.flow, link.reverse_flow)
            )
    assert with_shortcuts > 60
