"""What a caller can rely on while a run goes on, and when it ends."""

import itertools
import os
import subprocess
import sys

import pytest

from solver import Instance, InvalidInstance, Options, evaluate, solve
from solver.model.generator import paper_instance
from tests.solver.samples import paper

METHODS = pytest.mark.parametrize("method", ["auto", "paper"])


def outcome(result):
    return result.model_dump(exclude={"seconds"})


@METHODS
def test_each_iteration_is_reported_with_monotone_bounds_that_end_at_the_result(method):
    instance, reports = paper(30), []
    result = solve(instance, Options(method=method, gap=0, max_iterations=400), on_progress=reports.append)
    assert {report.iteration for report in reports} >= set(range(1, 401))
    bounded = [report for report in reports if report.upper_bound is not None]
    for before, after in itertools.pairwise(bounded):
        assert before.iteration <= after.iteration
        assert before.seconds <= after.seconds
        assert before.lower_bound <= after.lower_bound <= after.upper_bound <= before.upper_bound
    last = reports[-1]
    assert (last.lower_bound, last.upper_bound, last.gap) == (
        result.lower_bound,
        result.upper_bound,
        result.gap,
    )
    assert (last.iteration, result.iterations, result.stop_reason) == (400, 400, "iteration_limit")
    designs = [report for report in reports if report.design is not None]
    assert [evaluate(instance, r.design).cost for r in designs] == pytest.approx(
        [r.upper_bound for r in designs]
    )
    assert set(designs[-1].design) == {link.id for link in result.links}


@pytest.mark.parametrize(
    ("method", "nodes", "iterations"),
    [("auto", 35, 2500), ("auto", 70, 300), ("auto", 170, 45), ("paper", 40, 40)],
)
def test_the_thread_count_never_changes_a_result(method, nodes, iterations):
    options = Options(method=method, gap=0, max_iterations=iterations, seed=3, time_limit=600)
    one, two = (solve(paper(nodes), options.model_copy(update={"threads": threads})) for threads in (1, 2))
    assert outcome(one) == outcome(two)


@METHODS
@pytest.mark.parametrize("after", [0, 1, 30])
def test_a_cancel_keeps_a_feasible_design_and_a_positive_bound(method, after):
    instance, reports = paper(60), []
    options = Options(method=method, gap=0, time_limit=600)
    result = solve(instance, options, on_progress=reports.append, should_stop=lambda: len(reports) >= after)
    assert result.stop_reason == "cancelled"
    assert (
        0
        < result.lower_bound
        < result.upper_bound
        == evaluate(instance, [link.id for link in result.links]).cost
    )


@METHODS
def test_a_time_limit_ends_a_run_that_could_not_finish(method):
    result = solve(paper(150), Options(method=method, gap=0, time_limit=0.3))
    assert (result.stop_reason, result.optimal) == ("time_limit", False)


def test_an_error_in_a_listener_ends_the_run_and_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        solve(paper(100), Options(gap=0, time_limit=1e6), on_progress=lambda _: 1 / 0)


@METHODS
def test_an_initial_design_is_the_first_upper_bound(method):
    best = solve(paper(20))
    options = Options(method=method, initial_design=[link.id for link in best.links], time_limit=1e-9)
    assert solve(paper(20), options).upper_bound == best.upper_bound


def test_an_initial_design_is_repaired_but_an_unknown_link_is_refused():
    assert solve(paper(12), Options(initial_design=["3"])).upper_bound == solve(paper(12)).upper_bound
    with pytest.raises(InvalidInstance, match="/options/initial_design/1: there is no link with id '67'"):
        solve(paper(12), Options(initial_design=["3", "67"]))


@pytest.mark.parametrize("factor", [2.0**-40, 2.0**50])
def test_the_units_of_cost_change_nothing(factor):
    document = paper_instance(22) | {"costs": {"build_per_length": 10 * factor, "unit_per_length": factor}}
    usual, scaled = solve(paper(22)), solve(Instance.model_validate(document))
    assert scaled.links == usual.links
    assert scaled.lower_bound == pytest.approx(usual.lower_bound * factor, rel=1e-4, abs=0)
    assert scaled.iterations <= 2 * usual.iterations


def test_the_paper_method_stops_by_the_papers_rules():
    for seed in range(6):
        result = solve(paper(18, seed), Options(method="paper"))
        if result.stop_reason == "gap":
            assert result.gap <= (0.005 if result.iterations < 200 else 0.01)
        else:
            assert (result.iterations, result.gap > 0.01) == (300, True)
    stuck = solve(paper(18), Options(method="paper", paper={"rho": 1e-6}))
    assert (stuck.stop_reason, stuck.iterations) == ("iteration_limit", 300)


def test_evaluate_refuses_a_design_that_strands_a_demand():
    with pytest.raises(ValueError, match="no route from '1' to '3'"):
        evaluate(paper(3), ["1"])


def test_warming_up_compiles_every_kernel_that_a_run_calls():
    script = """
import gc
from contextlib import suppress
from numba.core.dispatcher import Dispatcher
from solver import NoDesign, Options, solve
from solver.solving import kernels_are_cached, warm_up
from tests.solver.samples import Instance, mixed, paper
from tests.solver.studies import city, scattered
from tests.solver.capacitated import tight
from tests.solver.forms import PLANS
from solver.run.pipeline import run

def signatures():
    return sum(len(kernel.signatures) for kernel in gc.get_objects() if isinstance(kernel, Dispatcher))

warm_up()
before = signatures()
for instance in [paper(35), *(Instance.model_validate(mixed(seed)) for seed in range(30))]:
    for method in ("auto", "paper"):
        solve(instance, Options(method=method, max_iterations=900))
for document in (draw(seed) for draw in (city, scattered) for seed in range(4)):
    for plan in PLANS.values():
        with suppress(NoDesign):
            run(Instance.model_validate(document), Options(max_iterations=300), plan=plan)
solve(Instance.model_validate(tight(0) | {"connect_all": True, "budget": 5000}), Options(max_iterations=900))
assert kernels_are_cached() and signatures() == before > 0
"""
    subprocess.run(
        [sys.executable, "-c", script], check=True, env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    )


@pytest.mark.parametrize("prohibitive", ["unit_cost", "build_cost"])
def test_a_prohibitive_cost_in_the_first_design_does_not_blunt_the_bound(prohibitive):
    pairs = [{"from": a, "to": b} for a, b in itertools.combinations(range(1, 21), 2)]
    status = "existing" if prohibitive == "unit_cost" else "candidate"
    star = [{"id": f"s{b}", "from": 1, "to": b, prohibitive: 1e12, "status": status} for b in range(2, 21)]
    instance = Instance.model_validate(paper_instance(20) | {"links": pairs + star})
    options = Options(initial_design=[link["id"] for link in star], max_iterations=20_000)
    result = solve(instance, options)
    assert result.optimal
    assert result.upper_bound == pytest.approx(solve(paper(20)).upper_bound, rel=1e-4)
