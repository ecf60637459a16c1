"""Bounds as the ascent and the tree prove them, where no heuristic's design can hide a false one."""

import dataclasses
import functools
import itertools
import math

import numpy as np
import pytest

from solver import Instance, Options, solve
from solver.engine.bounds.ascent import CLOSED, FREE, OPEN, Ascent, WarmStart
from solver.engine.bounds.scaling import scaling_of
from solver.engine.kernels.team import ALONE
from solver.engine.ledger import FalseBound, Ledger
from solver.engine.methods.auto import search
from solver.engine.presolve import presolve
from solver.engine.problem import Design, has_capacities
from solver.engine.routing.shortest_paths import all_distances
from solver.engine.search import tree
from solver.engine.search.open_list import OpenList
from solver.engine.search.subproblem import Subproblem
from solver.engine.strategy import choose_strategy
from solver.network import build_network
from tests.solver import capacitated, forms
from tests.solver.forms import COUNTS, PLANS, RUNNING
from tests.solver.samples import paper
from tests.solver.studies import enumerated
from tests.solver.test_branching import OPTIMA, fractional

pytestmark = pytest.mark.usefixtures("low_thresholds")

CASES = [*forms.CASES, ("capacities", "dense")]


def strategy_for(problem, form, gap=0.0, max_iterations=None):
    ledger = Ledger(problem, gap, max_iterations)
    return choose_strategy(problem, PLANS[form], ledger, ALONE, 0, None), ledger


def drawn(kind):
    if kind != "capacities":
        return [(seed, instance, best) for seed, _, instance, best in enumerated(kind, COUNTS[kind])[:25]]
    found = [(seed, *capacitated.enumerated(seed)) for seed in range(50)]
    return [
        (seed, Instance.model_validate(document), best) for seed, document, best in found if best < math.inf
    ]


@functools.cache
def costed(kind):
    """Each presolved problem, with all of its designs and their costs, whose least is the oracle's."""
    found = []
    for seed, instance, optimum in drawn(kind):
        reduction = presolve(build_network(instance))
        problem, paid = reduction.problem, np.flatnonzero(reduction.problem.build_cost)
        if not 1e-9 * optimum < optimum - reduction.fixed_cost < math.inf or not 0 < len(paid) <= 9:
            continue
        if kind == "capacities" and (len(paid) > 6 or not has_capacities(problem)):
            continue
        designs = np.ones((2 ** len(paid), len(problem.build_cost)), np.bool_)
        designs[:, paid] = list(itertools.product([False, True], repeat=len(paid)))
        costing = strategy_for(problem, "dense")[0].costing
        # Under capacities a design drops its idle choices, and only its bound counts them.
        cost = np.array([max(design.cost, bound) for design, bound in map(costing.settled, designs)])
        cost[designs @ problem.build_cost > problem.budget] = math.inf
        assert cost.min() + reduction.fixed_cost == pytest.approx(optimum, rel=1e-7), seed
        found.append((seed, problem, designs, cost))
    assert len(found) >= 5
    return found


def allowed_by(fixings, designs):
    return designs[:, fixings == OPEN].all(axis=1) & ~designs[:, fixings == CLOSED].any(axis=1)


def started(strategy, typical_cost):
    problem = strategy.problem
    distance = all_distances(problem, ALONE, RUNNING)
    ascents = strategy.layout(distance, scaling_of(problem, typical_cost), problem.build_weight)
    ascents.root.restart((problem.build_cost == 0).astype(np.int8), None, ALONE, -math.inf)
    return ascents


def climb(ascent, typical_cost, cutoff=math.inf):
    for turn in range(12):
        ascent.set_temperature(0.1 * typical_cost * 0.53**turn)
        ascent.choose_working_set()
        ascent.climb(20, 20 * turn)
        ascent.review(cutoff)


@pytest.mark.parametrize(("kind", "form"), CASES)
def test_the_ascent_nears_the_best_design_that_its_fixings_allow_and_never_passes_it(kind, form):
    shares = []
    for seed, problem, designs, cost in costed(kind):
        ascent, rng = started(strategy_for(problem, form)[0], cost.min()).root, np.random.default_rng(seed)
        for chance in (0, 0.4):
            fixings = rng.choice(
                [CLOSED, OPEN, FREE], len(designs[0]), p=[chance / 2, chance / 2, 1 - chance]
            )
            fixings = np.where(problem.build_cost == 0, OPEN, fixings).astype(np.int8)
            ascent.restart(fixings, ascent.snapshot() if chance else None, ALONE, -math.inf)
            climb(ascent, cost.min())
            least = cost[allowed_by(fixings, designs)].min()
            assert ascent.bound <= least * (1 + 1e-9), seed
            shares += [ascent.bound / least] if least < math.inf else []
    # Only a bound that comes this near could be caught going past.
    assert np.quantile(shares, 0.75) > (0.5 if "no memory" in form else 0.995)


@pytest.mark.parametrize(("kind", "form"), [case for case in CASES if "no memory" not in case[1]])
def test_no_design_that_fixing_rules_out_is_below_the_bound_kept_for_them(kind, form):
    fixed = 0
    for seed, problem, designs, cost in costed(kind):
        ascent, cutoff = started(strategy_for(problem, form)[0], cost.min()).root, 1.03 * cost.min()
        climb(ascent, cost.min(), cutoff)
        ruled_out = ~allowed_by(ascent.fixings, designs)
        assert cost[ruled_out].min(initial=math.inf) * (1 + 1e-9) >= ascent.excluded_bound >= cutoff, seed
        fixed += ascent.excluded_bound < math.inf
    assert fixed >= 3


def test_steps_over_a_working_set_prove_nothing_until_every_choice_is_priced():
    optimum, problem = solve(paper(16)).upper_bound, presolve(build_network(paper(16))).problem
    ascent = started(strategy_for(problem, "dense")[0], optimum).root
    ascent.set_temperature(0.01 * optimum)
    ascent.choose_working_set()
    assert ascent.climb(300, 0)[0].max() > optimum
    ascent.review(math.inf)
    assert ascent.bound <= optimum


def test_cuts_lift_the_bound_and_never_past_the_optimum():
    lifts = []
    for seed in range(14):
        document = capacitated.tight(seed, nodes=3, links=7, demands=3, directed=seed % 2 == 0)
        reduction = presolve(build_network(Instance.model_validate(document)))
        if not has_capacities(reduction.problem):
            continue
        optimum = capacitated.optimum(document) - reduction.fixed_cost
        strategy, ledger = strategy_for(reduction.problem, "dense")
        ledger.offer(Design(1.5 * optimum, reduction.problem.build_cost > 0))
        ascents = started(strategy, optimum)
        climb(ascents.root, optimum)
        before = ascents.root.bound
        strategy.cuts(ascents)
        climb(ascents.root, optimum)
        assert min(ascents.root.bound, ascents.root.excluded_bound) <= optimum * (1 + 1e-7), seed
        lifts.append((ascents.root.bound - before) / optimum * (ascents.root.bound > 0.998 * optimum))
    assert sum(lift > 0.02 for lift in lifts) >= 3


class NoHeuristics:
    def __init__(self, problem):
        self.guess_budget_multiplier = lambda: problem.build_weight
        self.rounding_for_a_batch = lambda: lambda *_: None

    def __getattr__(self, name):
        return lambda *_: None


def searched(problem, form, first, gap, max_iterations=None, **changes):
    """The ledger of a run whose only designs are the first and the tree's leaves."""
    strategy, ledger = strategy_for(problem, form, gap, max_iterations)
    bare = dataclasses.replace(
        strategy, heuristics=NoHeuristics(problem), tree=strategy.tree._replace(**changes)
    )
    ledger.offer(first)
    search(bare, ledger, ALONE)
    return ledger


@pytest.mark.parametrize(("kind", "form"), [case for case in CASES if case[1] != "corridors"])
def test_the_tree_alone_finds_the_optimum_and_proves_no_more(kind, form):
    for seed, problem, designs, cost in costed(kind)[:10]:
        dearest = np.argmax(np.where(cost < math.inf, cost, 0))
        ledger = searched(problem, form, Design(cost[dearest], designs[dearest]), gap=1e-5)
        assert ledger.best.cost == pytest.approx(cost.min(), rel=1e-5), seed
        assert ledger.standing.bound <= cost.min() * (1 + 1e-7), seed


@pytest.mark.parametrize("memory", [2**20, 0], ids=["best first", "depth first"])
@pytest.mark.parametrize("seed", range(3))
def test_a_tree_that_may_stop_short_of_the_optimum_keeps_the_bounds_of_what_it_prunes(seed, memory):
    reduction = presolve(build_network(fractional(seed)))
    problem, optimum = reduction.problem, OPTIMA[seed] - reduction.fixed_cost
    changes = {"warm_start_bytes": memory, "subproblem_bytes": memory}
    for dearer, gap, iterations in [
        (1.03, 0.031, None),
        (1.01, 0.012, None),
        (1.02, 1e-4, None),
        (1.2, 0, 1500),
    ]:
        # Nothing but its cost is looked at.
        first = Design(dearer * optimum, np.ones(len(problem.build_cost), np.bool_))
        ledger = searched(problem, "dense", first, gap, iterations, **changes)
        assert ledger.phase == "branching"
        assert ledger.standing.bound <= optimum * (1 + 1e-9)
        assert iterations or ledger.is_within(gap)


@pytest.mark.parametrize("memory", [2**20, 2000, 0])
def test_the_open_list_holds_a_bound_for_every_subproblem_that_it_has_not_given_out(memory):
    start = WarmStart(np.zeros(4, np.float32), np.zeros(4, np.float32), np.zeros(4), 1.0, 1.0, 0, 1.0, 0.0)
    waiting, rng = OpenList(start, memory, memory), np.random.default_rng(0)
    held = {0: Subproblem(0.0, None, start, 0, 0.0)}
    waiting.add([held[0]], start, 100.0)
    for turn in range(1, 300):
        taken = waiting.pop(100.0)
        held.pop(taken.branch, None)
        if taken.bound < min(taken.ceiling, 100):
            pair = [
                taken._replace(bound=taken.bound + rng.uniform(0, 4), branch=2 * turn + k) for k in (0, 1)
            ]
            held |= {child.branch: child for child in pair}
            waiting.add(pair, start, 100.0)
        assert waiting.bound <= min((child.bound for child in held.values()), default=math.inf)
    assert waiting.bound > 5


def test_the_tree_keeps_the_bound_of_what_a_subproblem_fixed_out_of_sight(monkeypatch):
    problem, bound_subproblem, cutoffs = (
        presolve(build_network(fractional(0))).problem,
        tree.bound_subproblem,
        [],
    )

    def with_only_excluded_designs(ascent, subproblem, parameters, root_bound, cutoff, *rest):
        cutoffs.append(cutoff)
        node = bound_subproblem(ascent, subproblem, parameters, root_bound, cutoff, *rest)
        return node._replace(bound=math.inf, end=None, excluded_bound=cutoff)

    monkeypatch.setattr(tree, "bound_subproblem", with_only_excluded_designs)
    ledger = searched(problem, "dense", Design(2000.5, np.ones(len(problem.build_cost), np.bool_)), gap=0.1)
    assert ledger.standing.bound == cutoffs[0] < 2000


@pytest.mark.parametrize("order", [1, -1], ids=["bound last", "design last"])
def test_the_ledger_forgives_rounding_and_nothing_more(order):
    problem = presolve(build_network(paper(5))).problem

    def enter(bound):
        ledger, design = Ledger(problem, 0, None), Design(100.5, problem.build_cost > 0)
        for step in [lambda: ledger.offer(design), lambda: ledger.raise_bound(bound)][::order]:
            step()
        return ledger.standing.bound

    assert enter(100.5 * (1 + 1e-12)) == 100.5
    with pytest.raises(FalseBound, match=r"above a design's cost, 100\.5"):
        enter(100.5 * (1 + 1e-8))


def test_a_false_bound_fails_the_run(monkeypatch):
    review = Ascent.review

    def too_high(ascent, cutoff):
        shortfall = review(ascent, cutoff)
        ascent.bound *= 1.001
        return shortfall

    monkeypatch.setattr(Ascent, "review", too_high)
    with pytest.raises(FalseBound):
        solve(paper(12), Options(gap=0))
