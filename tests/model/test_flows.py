"""Costing a design within capacities, and what validation says of them."""

import math
import random

import pytest

from solver import Instance, InvalidInstance, evaluate
from solver.model.document import Document
from solver.network import build_network
from solver.network.carriage import carry
from solver.network.instance import parse_instance
from tests.solver import oracle
from tests.solver.capacitated import design_cost, tight, with_capacities


def test_a_design_costs_what_a_programme_with_a_flow_on_every_link_says():
    split = 0
    for seed in range(60):
        document, rng = with_capacities(seed), random.Random(seed)
        network, (fixed, undecided) = (
            build_network(Document.model_validate(document)),
            oracle.choices(document),
        )
        link_ids = fixed.union(*(ids for ids in undecided if rng.random() < 0.85))
        carriage = carry(network, network.link_mask(link_ids))
        building = network.build_weight * oracle.build_cost(document, link_ids)
        cost = math.inf if carriage is None else building + carriage.cost
        assert cost == pytest.approx(design_cost(document, link_ids), rel=1e-7), seed
        split += carriage is not None and carriage.paths is not None
    assert split > 10


@pytest.mark.parametrize(("amounts", "costs"), [(1e-9, 1), (1e12, 1), (1, 1e-12), (1e-6, 1e15)])
def test_the_cost_of_split_flows_does_not_depend_on_the_units(amounts, costs):
    document, link_ids = tight(0), range(1, 27)
    usual = evaluate(Instance.model_validate(document), link_ids).routing_cost
    for link in document["links"]:
        link.update(capacity=link["capacity"] * amounts, unit_cost=link["unit_cost"] * costs)
    for demand in document["demands"]:
        demand["amount"] *= amounts
    scaled = evaluate(Instance.model_validate(document), link_ids).routing_cost
    assert scaled == pytest.approx(usual * amounts * costs, rel=1e-9, abs=0)


def test_a_prohibitive_way_round_is_taken_only_by_what_does_not_fit():
    links = [{"unit_cost": 1, "capacity": 6}, {"unit_cost": 2, "capacity": 3}, {"unit_cost": 1e15}]
    rows = [{"from": "A", "to": "B", "build_cost": 0} | link for link in links]
    for amount, flows in ((9, [6, 3, 0]), (10, [6, 3, 1])):
        instance = Instance(links=rows, demands=[{"origin": "A", "destination": "B", "amount": amount}])
        assert [link.flow for link in evaluate(instance, [1, 2, 3]).links] == pytest.approx(flows)


def pipes(*capacities, amount=11):
    links = [
        {"from": "A", "to": "B", "build_cost": 1, "unit_cost": 1, "capacity": room} for room in capacities
    ]
    return {"links": links, "demands": [{"origin": "A", "destination": "B", "amount": amount}]}


def test_a_design_that_is_too_narrow_says_where():
    with pytest.raises(
        ValueError, match=r"from 'A' to 'B', 7 cannot be carried\. The bottleneck is link '1'"
    ):
        evaluate(Instance.model_validate(pipes(4, 8)), [1])


def test_more_demand_at_a_node_than_its_links_carry_is_refused():
    with pytest.raises(InvalidInstance) as refusal:
        parse_instance(pipes(4, 6))
    assert refusal.value.faults[0].pointer == "/links/0/capacity"
    assert "11 must leave 'A' (from 'A' to 'B'), but links '1' and '2' can carry only 10" in str(
        refusal.value
    )


def test_only_capacities_that_could_bind_bring_the_limit_on_size():
    ring = [{"from": k, "to": (k + 1) % 110, "build_cost": 1, "unit_cost": 1} for k in range(110)]
    parse_instance({"links": [link | {"capacity": 110 * 109} for link in ring], "uniform_demand": 1})
    with pytest.raises(
        InvalidInstance, match="11,990 demands on 110 links is past the limit with capacities"
    ):
        parse_instance({"links": [link | {"capacity": 5000} for link in ring], "uniform_demand": 1})


def test_the_published_method_refuses_capacities():
    with pytest.raises(InvalidInstance, match="cannot solve an instance with `capacity`"):
        parse_instance(pipes(20) | {"options": {"method": "paper"}})
