"""The next questions, in the library: who gains, what if a link fails, how sure it is, and a held design."""

import math
import random

import pytest

from solver import (
    InvalidInstance,
    evaluate,
    export,
    failures,
    sensitivity,
    solve,
    summarise,
    sweep,
    what_if,
    winners,
)
from solver.analysis import failures as failures_module
from solver.analysis import weak_links
from solver.network.instance import parse_instance
from tests.outputs.reading import Report
from tests.outputs.samples import corridor, pipes, priced, railway, valley

FORBID = {"status": "forbidden"}


def solved(instance):
    return instance, solve(instance)


def built(result):
    return {link.id for link in result.built}


def test_each_zone_gains_its_own_part_of_the_benefit():
    design = priced(railway(), ["chord", "tunnel"])

    found = winners(*design, by="origin")

    assert [(z.id, z.before, z.after, z.gain_per_unit, z.yearly_gain) for z in found.zones] == [
        ("Ash", 60_000, 40_000, 20, 1.2e6),
        ("Dale", 35_000, 25_000, 20, 0.6e6),
    ]
    assert [(z.id, z.gain) for z in winners(*design, by="destination").zones] == [("Cedar", 30_000)]


def test_against_another_design_some_lose_and_more_demand_is_no_loss():
    busier = railway(demands=[row | {"amount": 2 * row["amount"]} for row in railway()["demands"]])

    found = winners(*priced(busier, ["tunnel"]), against=priced(railway(), ["chord"]))

    assert [(zone.id, zone.gain) for zone in found.zones] == [("Dale", 20_000), ("Ash", -40_000)]
    assert (found.gaining, found.losing, found.unchanged) == (1, 1, 0)


def test_demand_that_had_no_route_is_counted_apart_and_loads_where_they_arrive():
    document = valley(budget=None)
    document["demands"][1]["unserved_cost"] = None

    [port] = winners(*priced(document, ["east", "track"]), by="origin").zones

    assert (port.amount, port.new_amount, port.before, port.after, port.gain_per_unit) == (12, 2, 100, 30, 7)
    assert winners(*priced(valley(), ["east"])).by == "destination"


def test_failures_part_the_links_that_cut_demand_off_from_those_that_cost():
    found = failures(*priced(railway(), ["chord"]))

    assert [(f.id, f.cut_off, f.loss) for f in found.cutting] == [("branch", 500, None)]
    assert {(f.id, f.loss, f.yearly_loss) for f in found.costliest} == {
        ("chord", 20_000, 1.2e6),
        ("east", 20_000, 1.2e6),
    }
    assert (found.examined, found.total) == (3, 3)


def test_a_failure_under_capacities_costs_what_no_longer_fits():
    optional = failures(*priced(pipes(), ["small"]))
    needed = pipes(demands=[{"origin": "Well", "destination": "Town", "amount": 8}])

    assert [(f.id, f.loss) for f in optional.costliest] == [
        ("small", pytest.approx(46)),
        ("main", pytest.approx(35)),
    ]
    assert [(f.loss, f.cut_off) for f in failures(*priced(needed, ["small"])).costliest] == [(None, 0)] * 2


@pytest.mark.parametrize("seed", range(6))
def test_failures_agree_with_closing_each_link_in_turn(seed, monkeypatch):
    for module in (failures_module, weak_links):
        monkeypatch.setattr(module, "MOST_LINKS", 4)
    draw = random.Random(seed)
    ends = [(k, draw.randrange(k)) for k in range(1, 10)] + [draw.sample(range(10), 2) for _ in range(5)]
    links = [
        {"from": a, "to": b, "unit_cost": draw.randrange(9), "status": "existing", "directed": k > 10}
        for k, (a, b) in enumerate(ends)
    ]
    demands = [{"origin": a, "destination": b, "amount": a + 1} for a in range(4) for b in range(5, 10)]
    document = {"links": links, "demands": demands, "costs": {"unserved_cost": 100}}
    instance, result = priced(document, [])

    found = failures(instance, result, limit=99)

    expected = {}
    for k in range(len(links)):
        closed = evaluate(what_if(instance, links={k + 1: FORBID}), [])
        if closed.cost > result.upper_bound:
            expected[str(k + 1)] = (closed.cost - result.upper_bound, closed.unserved_amount)
    assert {f.id: (f.loss, f.cut_off) for f in (*found.cutting, *found.costliest)} == expected
    assert failures(instance, result, seconds=0).examined == 4


def test_a_quiet_dead_end_is_found_in_the_first_batch_of_a_large_network():
    cells = [(row, column) for row in range(14) for column in range(14)]
    steps = [((r, c), (r + down, c + 1 - down)) for r, c in cells for down in (0, 1)]
    ends = [(str(a), str(b)) for a, b in steps if max(b) < 14] + [("(5, 5)", "farm")]
    links = [{"from": a, "to": b, "unit_cost": 1, "status": "existing"} for a, b in ends]
    demands = [{"origin": a, "destination": b, "amount": 0.1 if b == "farm" else 9} for a, b in ends]

    found = failures(*priced({"links": links, "demands": demands}, []), seconds=0)

    assert found.examined < found.total
    assert [(failure.name, failure.cut_off) for failure in found.cutting] == [("(5, 5) – farm", 0.1)]


def test_a_held_design_loses_what_planning_again_would_hide():
    study, result = solved(parse_instance(railway()))
    change = {"links": {"east": FORBID}}

    again, held = (solve(what_if(study, result, **change, hold_design=hold)) for hold in (False, True))

    assert (built(result), built(again), built(held)) == ({"chord"}, {"chord", "tunnel"}, {"chord"})
    assert held.upper_bound - result.upper_bound == pytest.approx(500 * (110 - 70))
    assert held.optimal and again.upper_bound < held.upper_bound


def test_a_held_design_keeps_idle_links_and_takes_no_new_candidate():
    study, result = priced(railway(), ["chord", "tunnel"])
    cheap = {"id": "new", "from": "Ash", "to": "Cedar", "build_cost": 0, "unit_cost": 1}

    child = what_if(study, result, hold_design=True, add_links=[cheap], links={"chord": {"unit_cost": 99}})

    assert built(solve(child)) == {"chord", "tunnel"}
    assert [caveat.code for caveat in summarise(*solved(child)).caveats] == ["nothing_to_choose"]


def test_a_held_project_goes_whole_unless_a_link_leaves_it():
    study, result = priced(valley(), ["east"])

    def kept(**links):
        return built(solve(what_if(study, result, hold_design=True, links=links)))

    assert kept(spur=FORBID) == {"quay"}
    assert kept(spur=FORBID | {"project": None}) == {"quay", "east"}
    assert kept(quay=FORBID) == {"east", "spur"}


def test_a_held_design_is_costed_past_its_budget_unless_the_scenario_states_one():
    study, result = priced(railway(budget=11), ["chord"])

    dearer = what_if(study, result, hold_design=True, build_cost_scale=1.2)

    assert (solve(dearer).build_cost, dearer.budget) == (12, None)
    assert dearer.provenance.changes[-1] == "The budget is lifted: the design passes it by £1 million"
    assert what_if(study, result, hold_design=True).budget == 11
    with pytest.raises(InvalidInstance, match="`budget` of 11 is too small"):
        what_if(study, result, hold_design=True, build_cost_scale=1.2, budget=11)


def test_holding_needs_a_design_that_still_serves():
    study, result = priced(corridor(), ["bc"])
    with pytest.raises(InvalidInstance, match="no design to hold"):
        what_if(study, hold_design=True)
    with pytest.raises(InvalidInstance, match="route"):
        what_if(study, result, hold_design=True, links={"bc": FORBID})


def test_a_design_among_implicit_links_can_be_held():
    document = {key: value for key, value in corridor().items() if key != "links"}
    study, result = priced(document, [1, 3])

    held = solve(what_if(study, result, hold_design=True, demand_scale=100))

    assert built(held) == {"1", "3"} and held.routing_cost == 100 * result.routing_cost


def test_the_report_of_a_what_if_lists_what_it_and_its_forebears_changed():
    first = what_if(parse_instance(railway(budget=30)), discount_rate=0.05, budget=None, demand_scale=1.2)
    second = what_if(first, links={"east": FORBID, "tunnel": {"build_cost": 9}})

    assert second.provenance.changes == [
        "Budget: none, in place of £30 million",
        "Demand: × 1.2",
        "Discount rate: 5% a year, in place of 3.5% a year",
        "Forbidden: east",
        "tunnel: build cost £9 million, in place of £12 million",
    ]
    assert (
        " | ".join(["What this what-if changed", *second.provenance.changes])
        in Report.of(*solved(second)).text
    )


def test_the_usual_tests_say_what_is_always_chosen_and_what_keeping_the_design_loses():
    study, result = solved(parse_instance(railway()))

    found = sensitivity(study, result)

    def life(rate):
        return sum((1 + rate) ** -year for year in range(1, 31))

    # The tunnel brings £0.6m a year for £12m. Where that pays, keeping this design forgoes its net value.
    settings = [
        (0.8, 1, 0.035),
        (1.2, 1, 0.035),
        (1, 0.8, 0.035),
        (1, 1.2, 0.035),
        (1, 1, 0.015),
        (1, 1, 0.055),
    ]
    for test, (costs, demand, rate) in zip(found.tests, settings, strict=True):
        forgone = max(0.6e6 * demand - 12e6 * costs / life(rate), 0)
        assert (test.yearly_loss, test.same_design) == (pytest.approx(forgone), not forgone), test.label
        assert test.net_present_value == pytest.approx(1.2e6 * demand * life(rate) - 10e6 * costs)
    assert [(c.id, c.always, c.tests) for c in found.choices] == [
        ("chord", True, [*range(6)]),
        ("tunnel", False, [0, 3, 4]),
    ]
    assert [test.label for test in found.tests[3:5]] == ["Demand +20%", "Discount rate 1.5%"]


def test_a_test_says_where_the_design_passes_the_budget_or_has_no_room():
    tight = sensitivity(*solved(parse_instance(railway(budget=11))), spread=0.5).tests[1]
    full = pipes(demands=[{"origin": "Well", "destination": "Town", "amount": 9}])
    *_, less, more = sensitivity(*solved(parse_instance(full))).tests

    assert (tight.over_budget, tight.loss, tight.same_design) == (4, None, False)
    assert (less.held_cost, less.loss) == (pytest.approx(10 + 4 + 2.2 * 3), 0)
    assert (more.held_cost, more.loss) == (None, None) and math.isfinite(more.best_cost)


def test_frontiers_and_other_designs_go_into_the_report():
    study, result = solved(parse_instance(railway()))
    frontier = sweep(study, "discount_rate", values=[0.01, 0.2])
    other = priced(railway(name="the other"), ["tunnel"])

    text = Report(export(study, result, "html", frontiers=[frontier], compare=[other])).text

    assert "Cost (min a day) against discount rate" in text
    assert "| chord and tunnel |" in text and "| 20 | 0 | 95,000 |" in text
    assert "Time saved | 20,000 min a day | 10,000 min a day" in text
    assert "Against “the other”, by the origin of each demand. Of 2 zones, 1 gains and 1 loses." in text
