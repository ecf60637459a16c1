"""Solving with capacities, against enumeration and against HiGHS."""

import collections
import math

import numpy as np
import pytest

from benchmarks.highs import solve_here
from solver import Instance, NoDesign, Options, evaluate, solve, sweep
from solver.analysis.routes import list_routes
from solver.engine.bounds.capacitated.layout import CapacitatedFrame
from solver.engine.problem import group_of_demand
from solver.engine.search.capacities import flow_costing
from solver.network.flows.splitting import cheapest_split
from solver.run import costing
from tests.solver import oracle
from tests.solver.capacitated import design_cost, enumerated, tight
from tests.solver.samples import paper


def check_flows(document, instance, result):
    """Routes add up to the demands and to the links' flows, which fit."""
    links, flows = {link.id: link for link in result.links}, collections.Counter()
    routes = list_routes(instance, links, limit=1000).routes
    for route in routes:
        paths = [(p.amount, p.nodes, p.links) for p in route.paths] or [
            (route.served_amount, route.nodes, route.links)
        ]
        assert sum(amount for amount, *_ in paths) == pytest.approx(route.served_amount)
        for amount, nodes, link_ids in paths:
            assert not nodes or (nodes[0], nodes[-1]) == (route.origin, route.destination)
            for tail, link_id in zip(nodes, link_ids, strict=False):
                flows[link_id, tail == links[link_id].from_] += amount
    assert sum(route.cost for route in routes) == pytest.approx(result.routing_cost)
    assert sum(route.amount - route.served_amount for route in routes) == pytest.approx(
        result.unserved_amount
    )
    for link in result.links:
        assert (link.flow, link.reverse_flow) == pytest.approx((flows[link.id, True], flows[link.id, False]))
        assert link.capacity == document["links"][int(link.id) - 1].get("capacity")
        assert link.capacity is None or max(link.flow, link.reverse_flow) <= link.capacity


def test_drawn_mixes_are_solved_as_enumeration_solves_them():
    seen = collections.Counter()
    for seed in range(70):
        document, optimum = enumerated(seed)
        try:
            result = solve(instance := Instance.model_validate(document))
        except (ValueError, NoDesign) as refusal:
            assert optimum == math.inf, seed
            assert getattr(refusal, "proven", True), seed
            seen[type(refusal).__name__] += 1
            continue
        link_ids = {link.id for link in result.links}
        assert oracle.is_allowed(document, link_ids), seed
        assert result.upper_bound == pytest.approx(design_cost(document, link_ids), rel=1e-7), seed
        assert result.optimal, seed
        assert result.lower_bound <= optimum * (1 + 1e-8), seed
        check_flows(document, instance, result)
        seen["bound by a capacity"] += result.upper_bound > 1.001 * oracle.design_cost(document, link_ids)
    assert seen["bound by a capacity"] > 10
    assert len(seen) == 3


@pytest.mark.parametrize(("seed", "directed"), [(0, True), (1, True), (3, False)])
def test_every_cut_holds_for_real_designs_and_the_optimum_is_that_of_highs(seed, directed, monkeypatch):
    frames, set_cuts = [], CapacitatedFrame.set_cuts
    monkeypatch.setattr(
        CapacitatedFrame,
        "set_cuts",
        lambda frame, cuts: (frames.append((frame, cuts)), set_cuts(frame, cuts)),
    )
    instance = Instance.model_validate(tight(seed, nodes=6, links=18, demands=6, directed=directed))
    result, theirs = solve(instance), solve_here(instance, 60, 0)[-1]
    assert result.optimal
    assert result.lower_bound <= theirs.upper_bound * (1 + 1e-7)

    problem, rng, least_slack = frames[0][0].problem, np.random.default_rng(seed), math.inf
    traffic, slots = flow_costing._traffic_of(problem)
    rows = np.flatnonzero(problem.amount > 0)
    for _ in range(25):
        scrambled = traffic._replace(unit_cost=rng.random(traffic.unit_cost.shape) ** 3)
        split, flow = cheapest_split(scrambled), np.zeros((len(group_of_demand(problem)), len(problem.ends)))
        steps = split.paths
        np.add.at(flow, (rows[steps.demand[steps.path]], slots[steps.arc]), split.amount[steps.path])
        built = np.bincount(np.repeat(problem.choice, 2), flow.sum(axis=0)) > 0
        for _, cuts in frames[1:]:
            coefficient, factor, counted = cuts[2:]
            carried = np.zeros((len(cuts.need), len(problem.ends)))
            np.add.at(carried, counted.cut, flow[counted.column])
            met = np.bincount(coefficient.cut, coefficient.value * built[coefficient.column], len(cuts.need))
            met += np.bincount(factor.cut, factor.value * carried[factor.cut, factor.column], len(cuts.need))
            least_slack = min(least_slack, (met - cuts.need).min())
    assert 0 <= least_slack < 1e-3


def test_capacities_that_cannot_bind_leave_the_run_as_it_was():
    plain = paper(12)
    pairs = [{"from": a.id, "to": b.id} for k, a in enumerate(plain.nodes) for b in plain.nodes[k + 1 :]]
    document = plain.model_dump(exclude_unset=True)
    total = sum(route.amount for route in list_routes(plain, range(1, 67), limit=1000).routes)
    roomy = Instance.model_validate(document | {"links": [pair | {"capacity": total} for pair in pairs]})
    ignored = {"seconds": True, "links": {"__all__": {"capacity"}}}
    assert solve(roomy).model_dump(exclude=ignored) == solve(plain).model_dump(exclude=ignored)


def test_the_thread_count_never_changes_a_result():
    instance = Instance.model_validate(tight(3, nodes=10, links=45, demands=12))
    one, two = (solve(instance, Options(gap=0, max_iterations=1500, threads=threads)) for threads in (1, 2))
    assert one.model_dump(exclude={"seconds"}) == two.model_dump(exclude={"seconds"})


def test_a_run_goes_on_from_the_design_that_it_is_given():
    instance = Instance.model_validate(tight(4))
    first = solve(instance, Options(max_iterations=200))
    link_ids = [link.id for link in first.links]
    resumed = solve(instance, Options(max_iterations=1, initial_design=link_ids))
    assert resumed.upper_bound <= first.upper_bound == pytest.approx(evaluate(instance, link_ids).cost)


@pytest.mark.parametrize("reports_before_the_cancel", [0, 3, 60])
def test_a_cancel_reaches_a_large_linear_programme(reports_before_the_cancel, monkeypatch):
    for module in (costing, flow_costing):
        monkeypatch.setattr(module, "MOST_FLOWS_UNWATCHED", 0)
    document, reports = tight(5, nodes=14, links=90, demands=30), []
    instance = Instance.model_validate(document)
    arguments = {
        "on_progress": reports.append,
        "should_stop": lambda: len(reports) >= reports_before_the_cancel,
    }
    if not reports_before_the_cancel:
        with pytest.raises(NoDesign, match="were found before the run was cancelled, though they may exist"):
            solve(instance, **arguments)
        return
    result = solve(instance, Options(gap=0), **arguments)
    assert result.stop_reason == "cancelled"
    assert result.upper_bound == pytest.approx(design_cost(document, {link.id for link in result.links}))
    check_flows(document, instance, result)


def bridged(capacity=3, **more):
    """All that goes east must cross one bridge."""
    ends = [("a", "west"), ("b", "west"), ("a", "b"), ("east", "c"), ("east", "d"), ("c", "d")]
    links = [{"from": tail, "to": head, "build_cost": 1, "unit_cost": 1} for tail, head in ends]
    links += [
        {"id": "bridge", "from": "west", "to": "east", "build_cost": 5, "unit_cost": 1, "capacity": capacity}
    ]
    trips = [("a", "c", 2), ("b", "d", 2), ("a", "b", 50), ("c", "a", 1)]
    demands = [{"origin": a, "destination": b, "amount": amount} for a, b, amount in trips]
    return {"links": links, "demands": demands} | more


def test_too_little_capacity_names_the_demand_and_the_bottleneck():
    with pytest.raises(NoDesign) as none:
        solve(Instance.model_validate(bridged()))
    assert none.value.proven
    assert none.value.bottleneck in (
        f"Of the 4 that must go {pairs}, 1 cannot be carried. The bottleneck is link 'bridge'."
        for pairs in ("from 'a' to 'c' and from 'b' to 'd'", "from 'b' to 'd' and from 'a' to 'c'")
    )
    assert none.value.bottleneck in str(none.value)


def test_a_budget_that_connects_but_leaves_too_little_room_says_what_would_do():
    sizes = [(10, 4), (14, 8), (26, 20)]
    links = [
        {"from": "A", "to": "B", "build_cost": cost, "unit_cost": 1, "capacity": room} for cost, room in sizes
    ]
    document = {"links": links, "demands": [{"origin": "A", "destination": "B", "amount": 11}], "budget": 20}
    with pytest.raises(NoDesign, match="least budget that could do is 24"):
        solve(Instance.model_validate(document))


def test_a_sweep_of_demand_fails_only_at_the_points_that_do_not_fit():
    document = bridged(capacity=6)
    document["links"][2]["capacity"] = document["links"][0]["capacity"] = 100
    points = sweep(Instance.model_validate(document), "demand_scale", values=[1, 1.5, 2, 10]).points
    assert [point.status for point in points] == ["succeeded", "succeeded", "failed", "failed"]
    assert "link 'bridge'" in points[2].error
    assert "must leave 'a'" in points[3].error


def test_a_sweep_of_budgets_starts_at_one_that_has_room():
    points = sweep(Instance.model_validate(tight(1, nodes=6, links=18, demands=6)), steps=3).points
    assert [point.status for point in points] == ["succeeded"] * 3
