"""Every layout and reduction against enumeration. Small instances are made to take each of them."""

import math

import numpy as np
import pytest

from solver import NoDesign, Options
from solver.engine.heuristics.designer import Designer
from solver.engine.kernels.team import ALONE
from solver.engine.presolve import presolve
from solver.engine.presolve.shortcuts import with_shortcuts
from solver.engine.search.budget_warm_start import BudgetWarmStart
from solver.model.plan import Form, Plan
from solver.network import build_network
from solver.run.pipeline import run
from tests.solver import oracle
from tests.solver.forms import CASES, COUNTS, PLANS, RUNNING
from tests.solver.samples import paper
from tests.solver.studies import enumerated

pytestmark = pytest.mark.usefixtures("low_thresholds")


@pytest.mark.parametrize(("kind", "form"), CASES)
def test_the_optimum_is_found_and_proven(kind, form):
    plan, few = PLANS[form], form in ("corridors with no memory", "too many shortcuts")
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


@pytest.mark.parametrize("form", ["dense", "shortcuts"])
def test_what_one_budget_leaves_to_the_next_keeps_every_bound_true(form):
    inherited = 0
    for seed, document, instance, _ in enumerated("city", COUNTS["city"])[:6]:
        fixed, undecided = oracle.choices(document)
        warm_start, least, most = (
            BudgetWarmStart(),
            oracle.least_budget(document),
            oracle.build_cost(document, fixed.union(*undecided)),
        )
        for budget in np.linspace(least, most, 9)[1:5].tolist():
            inherited += warm_start.root is not None or warm_start.shortened is not None
            result = run(
                instance.model_copy(update={"budget": budget}),
                Options(),
                plan=PLANS[form],
                warm_start=warm_start,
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
