"""The exact cost of a design, and the quick proofs about a budget, against enumeration."""

import math
import pickle
import random

import pytest

from solver import Instance, InvalidInstance, NoDesign, Options, evaluate, solve
from solver.network import build_network
from solver.network.budget import least_budget
from solver.network.evaluation import price_design
from tests.model.documents import demand, document, faults, link
from tests.solver import oracle
from tests.solver.samples import wider


def near(cost):
    return pytest.approx(cost, rel=1e-12, abs=0)


def test_any_design_costs_what_enumeration_says():
    for seed in range(250):
        drawn, rng = wider(seed, budgeted=0), random.Random(seed)
        instance, (fixed, undecided) = Instance.model_validate(drawn), oracle.choices(drawn)
        built = [ids for ids in undecided if rng.random() < 0.7]
        design, one_of_each = fixed.union(*built), [min(ids) for ids in built]
        if (cost := oracle.design_cost(drawn, design)) == math.inf:
            with pytest.raises(ValueError, match="no route"):
                evaluate(instance, one_of_each)
            continue
        priced, baseline = evaluate(instance, one_of_each), oracle.design_cost(drawn, fixed)
        assert {row.id for row in priced.links} == design
        assert (priced.cost, priced.build_cost) == (near(cost), near(oracle.build_cost(drawn, design)))
        assert priced.baseline_cost == (None if baseline == math.inf else near(baseline))

        network = build_network(instance)
        lean = price_design(network, network.link_mask(design), drop_idle=True)
        kept, busy = (
            {row.id for row in lean.links},
            {row.id for row in lean.links if row.flow + row.reverse_flow},
        )
        assert oracle.is_allowed(drawn, kept) and lean.cost == near(oracle.design_cost(drawn, kept))
        assert lean.routing_cost + lean.unserved_cost == near(priced.routing_cost + priced.unserved_cost)
        assert drawn["connect_all"] or kept == fixed.union(*(ids for ids in undecided if ids & busy))


def test_a_demand_is_served_where_a_route_costs_no_more():
    trips = [demand(unserved_cost=2), demand(amount=5, unserved_cost=1.5), demand("Port", "Far", 7)]
    links = [link(), link("Far", "Farther")]
    instance = Instance.model_validate(document(links=links, demands=trips, costs={"unserved_cost": 10}))
    priced = evaluate(instance, ["1"])
    assert (priced.routing_cost, priced.unserved_cost, priced.unserved_amount) == (6, 77.5, 12)
    assert (priced.cost, priced.baseline_cost, priced.links[0].flow) == (88.5, 83.5, 3)
    assert build_network(instance).warnings == [
        "No route can serve 1 demand, even with every link built: from 'Port' to 'Far'."
    ]


def test_evaluate_keeps_to_the_budget_and_to_stopped_projects():
    links = [
        link(build_cost=0.1),
        link(build_cost=0.2),
        link(),
        link(project=7),
        link(project="7", status="forbidden"),
    ]
    instance = Instance.model_validate(document(links=links, budget=0.3))
    assert evaluate(instance, [1, 2]).build_cost == near(0.3)
    with pytest.raises(ValueError, match=r"costs 5 to build, over the budget of 0\.3"):
        evaluate(instance, [3])
    with pytest.raises(ValueError, match="'4' is forbidden, or its project is"):
        evaluate(instance, [4])


def test_the_quick_least_budget_is_never_too_high_and_mostly_exact():
    exact = 0
    for seed in range(250):
        drawn = wider(seed, budgeted=0)
        quick, least = least_budget(build_network(Instance.model_validate(drawn))), oracle.least_budget(drawn)
        assert quick <= least * (1 + 1e-12), seed
        exact += quick == near(least)
    assert exact > 150


def test_a_budget_that_plainly_cannot_do_is_refused_with_the_least_figure():
    over = faults(document(links=[link(status="required", project="p"), link(project="p")], budget=9))
    assert "required links, which alone cost 10" in over["/budget"] and "could do is 10." in over["/budget"]
    links = [link("A", "B"), link("B", "C"), link("A", "C", build_cost=11)]
    short = faults(document(links=links, demands=[demand("A", "C")], budget=9))
    assert "too small to connect" in short["/budget"] and " 10." in short["/budget"]


def test_a_project_cannot_be_both_required_and_forbidden():
    links = [link(), link(project="ring", status="required"), link(project="ring", status="forbidden")]
    (detail,) = faults(document(links=links)).values()
    assert "project 'ring'" in detail and "/links/1 is required and /links/2 is forbidden" in detail


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("budget", {"budget": 50}),
        ("unserved_cost", {"costs": {"unserved_cost": 0}}),
        ("unserved_cost", {"demands": [demand(unserved_cost=4)]}),
        ("project", {"links": [link(project=0)]}),
    ],
)
def test_the_paper_method_refuses_by_name(name, parts):
    assert f"`{name}`" in faults(document(**parts, options={"method": "paper"}))["/options/method"]
    with pytest.raises(InvalidInstance, match=f"`paper` cannot solve an instance with `{name}`"):
        solve(Instance.model_validate(document(**parts)), Options(method="paper"))


def test_no_design_says_which_it_is_and_crosses_processes():
    assert str(NoDesign(True, 10, 12.5, "gap")) == (
        "No design exists within the budget. It takes at least 10. A budget of 12.5 is enough."
    )
    late = pickle.loads(pickle.dumps(NoDesign(False, None, 12, "time_limit")))
    assert (late.proven, late.budget_that_works) == (False, 12)
    assert "was found in the time, though one may exist" in str(late)
