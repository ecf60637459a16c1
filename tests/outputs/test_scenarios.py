import pytest
from pydantic import ValidationError

from solver import InvalidInstance, evaluate
from solver.analysis.scenario import Scenario, apply_scenario, compare
from solver.analysis.sunk import still_sunk, sunk_cost
from solver.model.generator import paper_instance
from solver.network.instance import parse_instance
from tests.outputs.samples import corridor, priced, valley
from worker.results import open_result


def child_of(document, design=None, **scenario):
    return apply_scenario(parse_instance(document), Scenario.model_validate(scenario), design)


@pytest.mark.parametrize(
    "demand",
    [
        {},
        {"demands": None, "uniform_demand": 2},
        {"demands": None, "demand_matrix": {"amounts": [[0, 1, 2], [3, 0, 4], [5, 6, 0]]}},
    ],
)
def test_scales_apply_to_every_form_of_demand_and_of_build_cost(demand):
    parent = corridor(**demand)
    child = child_of(parent, demand_scale=3, build_cost_scale=0.5)

    before, after = (evaluate(parse_instance(document), ["bc", "ac"]) for document in (parent, child))

    assert (after.build_cost, after.routing_cost) == (before.build_cost / 2, before.routing_cost * 3)


def test_a_cost_given_for_a_link_is_not_scaled_and_null_restores_the_default():
    child = child_of(
        corridor(), build_cost_scale=2, links={"ac": {"build_cost": 7}, "bc": {"build_cost": None}}
    )

    assert [evaluate(parse_instance(child), [link]).build_cost for link in ("ac", "bc")] == [7, 100]


def test_the_parent_is_left_as_it_was():
    parent = parse_instance(corridor(metadata={"note": None}))
    before = parent.model_dump()

    child = apply_scenario(parent, Scenario(demand_scale=2, links={"ac": {"status": "forbidden"}}), ["ac"])

    assert parent.model_dump() == before
    assert child["metadata"] == {"note": None}


def test_implicit_links_keep_their_ids_and_costs():
    parent, design = paper_instance(5), ["1", "5", "8", "10"]
    child = parse_instance(child_of(parent, links={"2": {"status": "forbidden"}}))

    assert evaluate(child, design) == evaluate(parse_instance(parent), design)
    assert [(link.from_, link.to) for link in child.links if link.status == "forbidden"] == [("1", "3")]


def test_scaling_alone_leaves_implicit_links_implicit():
    assert "links" not in child_of(paper_instance(5), demand_scale=2)


def test_the_child_starts_from_what_is_still_allowed_of_the_parents_design():
    child = child_of(corridor(), ["ab", "bc"], links={"bc": {"status": "forbidden"}})

    assert child["options"]["initial_design"] == ["ab"]


def test_options_not_given_carry_over():
    parent = corridor(options={"time_limit": 5, "seed": 3, "paper": {"alpha": 3}})

    child = child_of(parent, ["bc"], options={"seed": 0, "paper": {"beta": 4}, "initial_design": ["ac"]})

    assert child["options"] == {
        **{"time_limit": 5, "seed": 0},
        **{"paper": {"alpha": 3, "beta": 4}, "initial_design": ["ac"]},
    }


def test_every_unknown_link_is_named():
    with pytest.raises(InvalidInstance) as refusal:
        child_of(corridor(), links={"a/b": {}, "ac": {}, "4": {}})

    assert [fault.pointer for fault in refusal.value.faults] == ["/links/a~1b", "/links/4"]


@pytest.mark.parametrize("scenario", [{"demand_scale": -1}, {"links": {"ac": {"to": "B"}}}, {"nodes": []}])
def test_a_change_that_makes_no_sense_is_refused(scenario):
    with pytest.raises(ValidationError):
        Scenario.model_validate(scenario)


def test_changes_count_a_forced_link_as_sunk_and_in_the_total():
    parent, parent_result = priced(corridor(), ["bc"])
    child, result = priced(child_of(corridor(), links={"ac": {"status": "existing"}}), [])

    changes = compare(parent_result, result, sunk_cost(parent, child))

    assert changes.model_dump() == {
        **{"added": ["ac"], "dropped": ["bc"]},
        **{"build_cost": -20, "routing_cost": -18, "upper_bound": -38, "sunk_cost": 60, "total_cost": 22},
    }


@pytest.mark.parametrize(
    ("scenario", "left"),
    [
        ({"demand_scale": 2}, 30),
        ({"build_cost_scale": 2, "build_weight": 2}, 240),
        ({"build_weight": None}, 60),
        ({"links": {"ac": {"status": "required"}}}, 0),
        ({"links": {"ac": {"unit_cost": 1}}}, 30),
    ],
)
def test_a_sunk_cost_is_handed_down_until_the_link_is_paid_for(scenario, left):
    parent = parse_instance(child_of(corridor(), links={"ac": {"status": "existing"}}, build_weight=0.5))

    assert still_sunk(30, parent, Scenario.model_validate(scenario)) == left


def test_forcing_a_link_that_was_built_anyway_changes_nothing_in_total():
    document, design = paper_instance(4), ["1", "2", "3"]
    parent, parent_result = priced(document, design)
    child, result = priced(child_of(document, links={"2": {"status": "existing"}}), design)

    changes = compare(parent_result, result, sunk_cost(parent, child))

    assert changes.sunk_cost > 0
    assert (changes.added, changes.dropped, changes.total_cost) == ([], [], pytest.approx(0, abs=1e-9))


def test_a_required_link_is_paid_for_and_not_sunk():
    parent, parent_result = priced(corridor(), ["bc"])
    child, result = priced(child_of(corridor(), links={"ac": {"status": "required"}}), [])

    changes = compare(parent_result, result, sunk_cost(parent, child))

    assert (changes.added, changes.build_cost, changes.sunk_cost, changes.total_cost) == (["ac"], 40, 0, 22)


def test_the_budget_and_the_weights_carry_over_unless_replaced_or_lifted():
    parent = corridor(budget=70, costs={"build_per_length": 10, "build_weight": 0.5, "unserved_cost": 9})

    same = child_of(parent, demand_scale=2)
    replaced = child_of(parent, budget=0, build_weight=0, unserved_cost=0)
    lifted = child_of(parent, budget=None, build_weight=None, unserved_cost=None)

    assert (same["budget"], same["costs"]) == (70, parent["costs"])
    assert (replaced["budget"], replaced["costs"]["build_weight"], replaced["costs"]["unserved_cost"]) == (
        0,
        0,
        0,
    )
    assert "budget" not in lifted and lifted["costs"] == {"build_per_length": 10}


def test_a_parents_design_over_the_new_budget_is_still_the_start():
    child = parse_instance(child_of(corridor(), ["ab", "ac"], budget=20))

    assert child.options.initial_design == ["ab", "ac"]


def test_links_join_and_leave_projects():
    joined = child_of(corridor(), links={"bc": {"project": 1}, "ac": {"project": "1"}})
    parted = child_of(joined, links={"ac": {"project": None}})

    assert [evaluate(parse_instance(child), ["bc"]).build_cost for child in (joined, parted)] == [80, 20]


def test_added_links_follow_the_implicit_ones_and_are_not_scaled():
    document, bypass = paper_instance(4), {"from": 1, "to": 4, "build_cost": 8, "unit_cost": 1}
    added = [bypass, bypass | {"id": "gift", "status": "existing"}]
    child = parse_instance(child_of(document, add_links=added, build_cost_scale=0, build_weight=0.25))

    design = evaluate(child, [1, 2, 7])

    assert ([link.id for link in design.links], design.build_cost) == (["1", "2", "7", "gift"], 8)
    assert sunk_cost(parse_instance(document), child) == 2


def test_an_added_link_needs_known_nodes_and_a_new_id():
    with pytest.raises(InvalidInstance) as refusal:
        child_of(corridor(), add_links=[{"from": "A", "to": "c"}, {"id": "ac", "from": "A", "to": "C"}])

    assert [fault.pointer for fault in refusal.value.faults] == ["/add_links/0/to", "/add_links/1/id"]


def test_changes_count_unserved_demand_against_a_parent_stored_without_it():
    parent, parent_result = priced(corridor(), ["bc"])
    stored = parent_result.model_dump_json(exclude={"unserved_cost", "unserved_amount", "baseline_cost"})
    _, result = priced(child_of(corridor(), unserved_cost=11), ["bc"])

    changes = compare(open_result(stored, parent), result)

    assert (changes.unserved_amount, changes.unserved_cost, changes.upper_bound) == (1, 11, -1)


def test_a_result_stored_without_a_baseline_gains_it_on_loading():
    instance, result = priced(valley(), ["east"])

    assert open_result(result.model_dump_json(exclude={"baseline_cost"}), instance).baseline_cost == 144


def test_an_added_link_is_not_priced_from_a_distance_in_some_other_unit():
    document = {
        "nodes": [{"id": "A", "x": 0, "y": 0}, {"id": "B", "x": 23_000, "y": 0}],
        "links": [{"from": "A", "to": "B", "length": 25, "build_cost": 9, "unit_cost": 30}],
        "demands": [{"origin": "A", "destination": "B", "amount": 1}],
    }
    added = [{"from": "A", "to": "B", "build_cost": 2}]
    for parent in (document, document | {"costs": {"unit_per_length": 1.2}}):
        with pytest.raises(InvalidInstance, match="/add_links/0/unit_cost"):
            child_of(parent, add_links=added)
    assert len(child_of(parent, add_links=[added[0] | {"length": 23}])["links"]) == 2
