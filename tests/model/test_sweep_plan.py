"""A sweep without a solver: its request, its values, its points' instances and its frontier."""

import math

import pytest

from solver import InvalidInstance, NoDesign, evaluate
from solver.analysis.frontier import Outcome, PointState, assemble_frontier, outcome_of
from solver.analysis.sweep import MOST_POINTS, parse_sweep, plan_sweep, point_document, point_instance
from solver.model.generator import paper_instance
from solver.network.instance import parse_instance
from tests.outputs.samples import corridor, priced
from tests.solver import oracle
from tests.solver.samples import wider


def plan(document, result=None, **request):
    return plan_sweep(parse_instance(document), parse_sweep(request), result)


@pytest.mark.parametrize(
    ("request_", "pointer"),
    [
        ({}, "/values"),
        ({"values": [1], "steps": 3}, "/values"),
        ({"values": []}, "/values"),
        ({"values": [1, -1]}, "/values/1"),
        ({"values": list(range(MOST_POINTS + 1))}, "/values"),
        ({"steps": MOST_POINTS + 1}, "/steps"),
        ({"steps": 3, "vary": "seed"}, "/vary"),
        ({"steps": 3, "options": {"method": "paper"}}, "/options/method"),
        ({"steps": 3, "options": {"initial_design": ["nowhere"]}}, "/options/initial_design/0"),
        ({"values": [1e30], "vary": "demand_scale"}, "/values"),
    ],
)
def test_a_sweep_that_cannot_run_is_refused_at_the_place(request_, pointer):
    with pytest.raises(InvalidInstance) as refusal:
        plan(corridor(), **request_)
    assert [fault.pointer for fault in refusal.value.faults] == [pointer]


def test_given_values_rise_and_given_options_join_the_parents():
    planned = plan(corridor(options={"seed": 4, "gap": 0.5}), values=[30, 0, 30.0, 7], options={"gap": 0.1})
    assert planned.values == [0, 7, 30]
    assert planned.options.model_dump(exclude_unset=True) == {"seed": 4, "gap": 0.1}


def test_chosen_budgets_start_feasible_and_reach_the_best_design():
    least_was_exact = 0
    for seed in range(80):
        drawn = wider(seed, budgeted=0)
        values, options = plan(drawn, steps=5)
        assert len(values) == 5 and values == sorted(set(values))
        evaluate(parse_instance(drawn | {"budget": values[0]}), options.initial_design or ())
        assert oracle.optimum(drawn | {"budget": values[-1]}) == pytest.approx(oracle.optimum(drawn), abs=0)
        least_was_exact += values[0] <= 1.01 * oracle.least_budget(drawn)
    assert least_was_exact > 65


def test_chosen_budgets_end_at_what_an_unbudgeted_parent_spends():
    assert plan(corridor(), priced(corridor(), ["ac"])[1], steps=3).values == [20, 34.7, 60]


@pytest.mark.parametrize(
    ("vary", "values"),
    [("demand_scale", [0.5, 1, 2]), ("build_cost_scale", [0.5, 1, 2]), ("build_weight", [0.05, 0.2, 0.8])],
)
def test_other_values_lie_around_the_parents(vary, values):
    assert (
        plan(corridor(costs={"build_per_length": 1, "build_weight": 0.2}), vary=vary, steps=3).values
        == values
    )


@pytest.mark.parametrize(
    ("vary", "cost"),
    [("budget", 62), ("demand_scale", 1280), ("build_cost_scale", 642), ("build_weight", 642)],
)
def test_a_point_is_the_same_from_a_document_and_from_an_instance(vary, cost):
    document = corridor(budget=1000)
    point = point_instance(parse_instance(document), vary, 30)
    assert point.model_dump() == parse_instance(point_document(document, vary, 30)).model_dump()
    assert evaluate(point, ["bc"]).cost == cost and document == corridor(budget=1000)


@pytest.mark.parametrize(("vary", "value", "least"), [("budget", 19, 20), ("build_cost_scale", 2, 40)])
def test_a_point_with_too_small_a_budget_has_no_design(vary, value, least):
    with pytest.raises(NoDesign, match=f"least budget that could do is {least}"):
        point_instance(parse_instance(corridor(budget=25)), vary, value)


def test_the_least_budget_to_join_every_pair_is_exact():
    with pytest.raises(NoDesign) as none:
        point_instance(parse_instance(paper_instance(30)), "budget", 1)
    assert math.isclose(none.value.least_budget, none.value.budget_that_works)


def solved(value, lower, upper, spent, *links):
    parts = {"build_cost": spent, "routing_cost": upper, "links": links, "projects": []}
    return PointState(value, "succeeded", Outcome(lower_bound=lower, upper_bound=upper, **parts))


STATES = [
    PointState(1, "failed", error="No design exists."),
    solved(10, 70, 100, 9, "a"),
    solved(20, 80, 110, 20, "b"),
    PointState(25, "failed", error="None was found."),
    solved(30, 40, 95, 30, "c"),
    solved(40, 50, 60, 28, "a", "d"),
    PointState(50, "queued"),
]


def test_budgets_share_designs_that_fit_and_bounds_from_above():
    frontier = assemble_frontier("budget", STATES)
    assert [point.upper_bound for point in frontier.points] == [None, 100, 100, 100, 60, 60, None]
    assert [point.lower_bound for point in frontier.points] == [None, 80, 80, 50, 50, 50, None]
    assert [point.design_from for point in frontier.points] == [None, 1, 1, 1, 5, 5, None]
    assert (frontier.points[0].error, frontier.points[2].build_cost, frontier.points[2].gap) == (
        "No design exists.",
        9,
        0.25,
    )
    assert [(choice.id, choice.points) for choice in frontier.choices] == [
        ("a", [1, 2, 3, 4, 5]),
        ("d", [4, 5]),
    ]


def test_other_sweeps_share_nothing():
    points = assemble_frontier("demand_scale", STATES).points
    assert [point.upper_bound for point in points] == [None, 100, 110, None, 95, 60, None]
    assert [point.lower_bound for point in points] == [None, 70, 80, None, 40, 50, None]


def test_a_project_is_one_choice_and_an_existing_link_none():
    document = corridor()
    document["links"] += [
        {"from": "A", "to": "B", "project": "bc"},
        {"from": "B", "to": "C", "project": "bc"},
    ]
    outcome = outcome_of(priced(document, ["bc", "4"])[1])
    choices = assemble_frontier("budget", [PointState(500, "succeeded", outcome)]).choices
    assert [(choice.kind, choice.id) for choice in choices] == [("project", "bc"), ("link", "bc")]
