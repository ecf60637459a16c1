"""Every layout and reduction against enumeration. Small instances are made to take each of them."""

import math

import numpy as np
import pytest

from solver import NoDesign, Options
from solver.engine.bounds.corridors import blocking, layout, sheet
from solver.engine.heuristics import upgrades
from solver.engine.heuristics.designer import Designer
from solver.engine.kernels.team import ALONE
from solver.engine.methods.heritage import Heritage
from solver.engine.presolve import presolve
from solver.engine.presolve.shortcuts import with_shortcuts
from solver.engine.routing.survey import all_distances
from solver.engine.search import attempts
from solver.engine.search.workshop import Workshop
from solver.model.plan import Form, Plan
from solver.network import build_network
from solver.run.pipeline import run
from solver.solving import warm_up
from tests.solver import oracle
from tests.solver.samples import paper
from tests.solver.studies import enumerated

COUNTS = {"mixed": 30, "wider": 80, "city": 30, "scattered": 10}
PLANS = {
    "dense": Plan(Form.DENSE),
    "corridors": Plan(Form.CORRIDORS),
    "corridors with no room": Plan(Form.CORRIDORS, corridor_bytes=600),
    "shortcuts": Plan(Form.SHORTCUTS),
    "too many shortcuts": Plan(Form.SHORTCUTS, shortcut_links=3),
}
RUNNING = np.zeros(1, np.int64)


@pytest.fixture(autouse=True)
def low_thresholds(monkeypatch):
    warm_up()
    monkeypatch.setattr(sheet, "_HOPS", 1)
    monkeypatch.setattr(layout, "_LEAST_STEPS_BETWEEN_DRAWINGS", 10)
    monkeypatch.setattr(layout, "_LEAST_ARCS_TO_SHARE", 0)
    monkeypatch.setattr(blocking, "_LEAST_BLOCKS_PER_SHEET", 1)
    monkeypatch.setattr(upgrades, "_LEAST_WORK", 0)
    monkeypatch.setattr(upgrades, "_LEAST_SHARE", 0)
    # On a network this small, a search's cost is all in calling it.
    monkeypatch.setattr(attempts, "EFFORT_PER_LABEL", 100 * attempts.EFFORT_PER_LABEL)


@pytest.mark.parametrize("plan", PLANS.values(), ids=PLANS)
@pytest.mark.parametrize("kind", COUNTS)
def test_the_optimum_is_found_and_proven(kind, plan):
    few = plan.corridor_bytes < 1000 or plan.shortcut_links < 1000
    for seed, document, instance, optimum in enumerated(kind, COUNTS[kind])[:: 4 if few else 1]:
        if optimum == math.inf:
            with pytest.raises(NoDesign) as refusal:
                run(instance, Options(), plan=plan)
            assert refusal.value.proven, seed
            assert refusal.value.budget_that_works == pytest.approx(oracle.least_budget(document)), seed
            continue
        result = run(instance, Options(), plan=plan)
        link_ids = {link.id for link in result.links}
        assert oracle.is_allowed(document, link_ids), seed
        assert result.upper_bound == pytest.approx(
            oracle.design_cost(document, link_ids), rel=1e-12, abs=0
        ), seed
        assert result.optimal, seed
        assert result.lower_bound <= optimum * (1 + 1e-12), seed


def climbed(problem, typical_cost, plan):
    """The best bound of a plain ascent, with no design to cap it."""
    designer, distance = Designer(problem, RUNNING), all_distances(problem, ALONE, RUNNING)
    ascent = Workshop(designer, distance, typical_cost, problem.build_weight, plan, ALONE).ascent(0)
    ascent.restart((problem.build_cost == 0).astype(np.int8), None, ALONE, -math.inf)
    for turn in range(10):
        ascent.set_temperature(0.1 * typical_cost * 0.53**turn)
        ascent.choose_working_set()
        ascent.climb(20, 20 * turn)
        ascent.review(math.inf)
    return ascent.bound


@pytest.mark.parametrize("form", ["dense", "corridors", "corridors with no room", "shortcuts"])
@pytest.mark.parametrize("kind", COUNTS)
def test_the_ascent_nears_the_optimum_and_never_passes_it(kind, form):
    shares = []
    for seed, _, instance, optimum in enumerated(kind, COUNTS[kind])[:25][:: 3 if "no room" in form else 1]:
        reduction = presolve(build_network(instance))
        problem, left = reduction.problem, optimum - reduction.fixed_cost
        if 1e-9 * optimum < left < math.inf and problem.build_cost.any():
            if form == "shortcuts":
                problem = with_shortcuts(problem, 10**6, ALONE, RUNNING) or problem
            bound = climbed(problem, left, PLANS[form])
            assert bound + reduction.fixed_cost <= optimum * (1 + 1e-12), seed
            shares.append(bound / left)
    assert np.median(shares) > (0.2 if "no room" in form else 0.9)


def test_shortcuts_leave_the_cost_of_every_design_as_it_was():
    shortened = 0
    for seed, _, instance, _ in enumerated("city", COUNTS["city"]) + enumerated("wider", COUNTS["wider"]):
        problem, rng = (
            presolve(build_network(instance)).problem._replace(budget=math.inf),
            np.random.default_rng(seed),
        )
        if len(problem.amount) and (short := with_shortcuts(problem, 10**6, ALONE, RUNNING)):
            shortened += 1
            before, after = Designer(problem, RUNNING), Designer(short, RUNNING)
            for built in rng.random((20, len(problem.build_cost))) < 0.5:
                cost = before.repaired(built, allowed=False).cost
                assert after.repaired(built, allowed=False).cost == pytest.approx(cost, rel=1e-12, abs=0), (
                    seed
                )
    assert shortened > 30


@pytest.mark.parametrize("form", [Form.DENSE, Form.SHORTCUTS])
def test_what_one_budget_leaves_to_the_next_keeps_every_bound_true(form):
    inherited = 0
    for seed, document, instance, _ in enumerated("city", COUNTS["city"])[:6]:
        fixed, undecided = oracle.choices(document)
        heritage, least, most = (
            Heritage(),
            oracle.least_budget(document),
            oracle.build_cost(document, fixed.union(*undecided)),
        )
        for budget in np.linspace(least, most, 9)[1:5].tolist():
            inherited += heritage.root is not None or heritage.shortened is not None
            result = run(
                instance.model_copy(update={"budget": budget}), Options(), plan=Plan(form), heritage=heritage
            )
            assert result.optimal, seed
            assert result.lower_bound <= oracle.optimum(document | {"budget": budget}) * (1 + 1e-12), seed
    assert inherited > 6


def test_the_thread_count_never_changes_a_result_in_corridors():
    one, two = (
        run(paper(40), Options(gap=0, max_iterations=150, threads=threads), plan=Plan(Form.CORRIDORS))
        for threads in (1, 2)
    )
    assert one.model_dump(exclude={"seconds"}) == two.model_dump(exclude={"seconds"})
