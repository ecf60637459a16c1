"""Drawn instances of every family: none stalls, short of the linear relaxation or after it."""

from random import Random

import numpy as np
import pytest

from benchmarks.families import FAMILIES, alike_sites, hypercube_tree
from benchmarks.highs import solve_here
from benchmarks.relaxation import linear_relaxation, root_of
from solver import Instance, Options, solve
from solver.engine.heuristics.designer import Designer, Guide
from solver.engine.presolve import presolve
from solver.engine.search import attempts
from solver.model.plan import Form, Plan
from solver.network import build_network
from solver.run.pipeline import run
from tests.solver.forms import RUNNING


def drawn(family, size, seed=0):
    return Instance.model_validate(family(Random(seed), size))


@pytest.mark.parametrize("family", FAMILIES.values(), ids=FAMILIES)
def test_the_root_comes_within_half_a_percent_of_the_linear_relaxation(family):
    instance = drawn(family, 2)
    assert root_of(instance, 2000).lower_bound >= 0.995 * linear_relaxation(instance)


def test_an_ascent_that_swings_is_damped_until_it_gets_there():
    # HiGHS takes seconds over this relaxation.
    assert root_of(drawn(hypercube_tree, 3, seed=1), 2000).lower_bound >= 0.995 * 3879.221


@pytest.mark.parametrize("name", ["depots", "alike_sites", "medians", "coverage", "two_echelons", "hubs"])
def test_sites_are_chosen_as_highs_chooses_them(name):
    instance = drawn(FAMILIES[name], 1)
    result, optimum = solve(instance, Options(gap=1e-6)), solve_here(instance, 60, 0)[-1].upper_bound
    assert result.lower_bound <= optimum * (1 + 1e-9)
    assert result.upper_bound == pytest.approx(optimum, rel=1e-6)


@pytest.mark.parametrize("memory", [2**24, 30_000, 0])
def test_six_times_as_long_gives_a_better_bound_whatever_the_memory(memory):
    instance, plan = (
        drawn(hypercube_tree, 2),
        Plan(Form.DENSE, warm_start_bytes=memory, subproblem_bytes=memory),
    )
    early, late = (run(instance, Options(max_iterations=most), plan=plan) for most in (4000, 24_000))
    assert not early.optimal
    assert late.lower_bound > 1.001 * early.lower_bound


def test_a_search_with_little_memory_proves_what_one_with_plenty_does():
    instance, plan = drawn(alike_sites, 2), Plan(Form.DENSE, warm_start_bytes=0, subproblem_bytes=3000)
    tight, ample = run(instance, Options(), plan=plan), solve(instance)
    assert tight.optimal
    assert tight.upper_bound == pytest.approx(ample.upper_bound, rel=1e-4)


def test_kicks_of_whole_junctions_find_trees_that_kicks_of_links_do_not(monkeypatch):
    problem = presolve(build_network(drawn(hypercube_tree, 4))).problem
    designer, nothing = Designer(problem, RUNNING), problem.build_cost == 0

    def annealed():
        guide, start = Guide(nothing.astype(float), ~nothing, 1.0), designer.repaired(nothing)
        randoms = np.random.default_rng(0).spawn(4)
        return sum(attempts.annealed(guide, start, random, 50_000_000, designer).cost for random in randoms)

    with_junctions = annealed()
    monkeypatch.setattr(attempts, "_JUNCTION_KICKS", 0)
    assert with_junctions < 0.998 * annealed()
