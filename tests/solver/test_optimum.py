"""Both methods against enumeration, on small instances that mix every feature."""

import pytest

from solver import Instance, Options, evaluate, solve
from tests.solver import oracle
from tests.solver.samples import solved

SEEDS = [range(start, start + 50) for start in range(0, 300, 50)]


def check_design(document, instance, result):
    link_ids = {link.id for link in result.links}
    assert link_ids >= set(oracle.ids_with_status(document, "existing"))
    assert link_ids.isdisjoint(oracle.ids_with_status(document, "forbidden"))
    assert result.upper_bound == pytest.approx(oracle.design_cost(document, link_ids), rel=1e-12, abs=0)
    assert result.upper_bound == evaluate(instance, link_ids).cost


@pytest.mark.parametrize("seeds", SEEDS)
def test_auto_finds_and_proves_the_optimum(seeds):
    for seed in seeds:
        document, instance, optimum = solved(seed)
        result = solve(instance)
        check_design(document, instance, result)
        assert (result.optimal, result.stop_reason) == (True, "gap"), seed
        assert result.lower_bound <= optimum * (1 + 1e-12), seed
        assert result.upper_bound == pytest.approx(optimum, rel=1e-12, abs=0), seed


@pytest.mark.parametrize("seeds", SEEDS[:3])
def test_a_gap_of_zero_is_closed_exactly(seeds):
    for seed in seeds:
        _, instance, optimum = solved(seed)
        result = solve(instance, Options(gap=0))
        assert result.lower_bound == result.upper_bound == pytest.approx(optimum, rel=1e-12, abs=0), seed


@pytest.mark.parametrize(
    ("options", "seeds"),
    [
        (Options(method="paper"), range(120)),
        (Options(max_iterations=1), range(120, 180)),
        (Options(gap=0.3), range(180, 260)),
        (Options(time_limit=1e-9), range(260, 300)),
    ],
    ids=["paper", "one iteration", "wide gap", "no time"],
)
def test_every_reported_bound_encloses_the_optimum(options, seeds):
    for seed in seeds:
        document, instance, optimum = solved(seed)
        reports = []
        check_design(document, instance, solve(instance, options, on_progress=reports.append))
        assert max(report.lower_bound for report in reports) <= optimum * (1 + 1e-12), seed
        assert reports[-1].upper_bound >= optimum * (1 - 1e-12), seed


def road(tail, head, build_cost, unit_cost=1, **more):
    return {"from": tail, "to": head, "build_cost": build_cost, "unit_cost": unit_cost, **more}


def trip(origin, destination, amount=1, **more):
    return {"origin": origin, "destination": destination, "amount": amount, **more}


TRAPS = {
    "a junction that no demand touches": ([road(1, 2, 4), road(2, 3, 900), road(3, 1, 800)], [trip(1, 2)], 5),
    "clusters with no demand between them": (
        [road(1, 2, 4), road(3, 4, 6), road(2, 3, 700), road(1, 4, 800)],
        [trip(1, 2), trip(3, 4)],
        12,
    ),
    "own costs that cross a link both ways from one origin": (
        [road(0, 1, 2), road(0, 2, 2), road(1, 2, 2), road(2, 3, 2), road(1, 4, 2)],
        [trip(0, 3, unit_costs={"2": 60}), trip(0, 4, unit_costs={"1": 60})],
        16,
    ),
    "a connected design that runs the wrong way": (
        [road(2, 1, 1, directed=True), road(1, 3, 5, directed=True), road(3, 2, 5), road(1, 2, 30)],
        [trip(1, 2)],
        12,
    ),
    "a prohibitive cost beside tiny ones": (
        [road(1, 2, 1e-6, 1e-7), road(2, 3, 1e-6, 1e-7), road(1, 3, 1e30, 0), road(1, 3, 0, 1e30)],
        [trip(1, 3), trip(2, 3, 1e-20)],
        2.2e-6,
    ),
}


@pytest.mark.parametrize("method", ["auto", "paper"])
@pytest.mark.parametrize(("links", "demands", "optimum"), TRAPS.values(), ids=TRAPS)
def test_what_misleads_a_literal_reading_of_the_paper(links, demands, optimum, method):
    result = solve(Instance.model_validate({"links": links, "demands": demands}), Options(method=method))
    assert result.upper_bound == pytest.approx(optimum, rel=1e-12)
    assert 0 < result.lower_bound <= optimum * (1 + 1e-12)
    assert result.optimal or method == "paper"
