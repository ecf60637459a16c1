"""Published instances, when a copy lies beside the repository. They may not be shipped with it."""

import csv
import json
from pathlib import Path

import pytest

from benchmarks.instances import read_instance
from solver import Instance, Options, solve

REFERENCE = Path(__file__).parents[3] / "shared"
pytestmark = pytest.mark.skipif(not REFERENCE.is_dir(), reason="no reference instances beside the repository")


def known_costs(kind):
    table = REFERENCE / "bench" / "reference.csv"
    rows = csv.DictReader(table.read_text().splitlines()) if table.exists() else []
    return [(row["name"], float(row["known_cost"])) for row in rows if row["set"] == kind]


@pytest.mark.parametrize(("name", "optimum"), known_costs("quick"))
def test_a_quick_instance_is_proven_at_its_known_optimum(name, optimum):
    result = solve(read_instance(REFERENCE / "bench" / f"{name}.json.gz"))
    assert result.optimal
    assert result.upper_bound == pytest.approx(optimum, rel=1e-9)
    assert result.lower_bound <= optimum * (1 + 1e-9)


@pytest.mark.parametrize(("name", "known_cost"), known_costs("hard"))
def test_no_bound_on_a_hard_instance_exceeds_a_known_cost(name, known_cost):
    result = solve(read_instance(REFERENCE / "bench" / f"{name}.json.gz"), Options(max_iterations=250))
    assert result.lower_bound <= known_cost * (1 + 1e-9)


def test_every_solvable_case_is_proven_at_its_optimum():
    cases = [case for case in json.loads((REFERENCE / "cases.json").read_text()) if "optimum" in case]
    assert cases
    for case in cases:
        result = solve(Instance.model_validate(case["instance"]))
        assert result.optimal, case["name"]
        assert result.upper_bound == pytest.approx(case["optimum"], rel=1e-12, abs=0), case["name"]


def test_the_ascent_on_a_road_network_does_not_freeze_after_a_sharp_cooling():
    reports, enough = [], 1_185_000
    result = solve(
        read_instance(REFERENCE / "bench" / "tntp-winnipeg.json.gz"),
        Options(max_iterations=500, time_limit=600),
        on_progress=reports.append,
        should_stop=lambda: bool(reports) and reports[-1].lower_bound > enough,
    )
    assert result.lower_bound > enough
