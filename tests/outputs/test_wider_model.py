"""Budgets, unserved demand, projects and required links, from the command line and over HTTP."""

import json
import math
import subprocess
import sys
from pathlib import Path

import pytest

from solver import Instance, sweep
from tests.outputs.samples import valley
from tests.solver import oracle
from tests.solver.samples import wider

REFERENCE = Path(__file__).parents[3] / "shared"


def built(result):
    return [link["id"] for link in result["links"] if link["status"] == "built"]


@pytest.mark.skipif(not (REFERENCE / "model-cases.json").exists(), reason="no reference data")
def test_every_reference_case_is_solved_or_has_no_design(service, tmp_path):
    cases = json.loads((REFERENCE / "model-cases.json").read_text())
    solved = []
    for case in cases:
        response = service.http.post("/v1/jobs", json=case["instance"])
        if case["optimum"] is None:
            refusal = (
                response.text
                if response.status_code == 422
                else service.ended(response.json()["id"])["error"]
            )
            cause = "least budget" if "budget" in case["instance"] else "too little capacity"
            assert "No design exists" in refusal and cause in refusal, case["name"]
            continue
        result = service.result(response.json()["id"])
        assert result["optimal"] and result["upper_bound"] == pytest.approx(case["optimum"]), case["name"]
        solved.append([case["instance"], result, case["optimum"]])

    program = (
        "import check_result, json, sys; print([check_result.faults(*case) for case in json.load(sys.stdin)])"
    )
    checked = subprocess.check_output(
        [sys.executable, "-Bc", program], input=json.dumps(solved), text=True, cwd=REFERENCE / "tools"
    )
    assert solved and checked.strip() == str([[]] * len(solved))


def test_the_command_reports_every_part_of_the_cost(netdesign, saved):
    code, out, _ = netdesign("solve", saved(valley()))

    result = json.loads(out)
    assert (code, built(result), result["optimal"]) == (0, ["quay", "east", "spur"], True)
    parts = ("upper_bound", "build_cost", "routing_cost", "unserved_cost", "unserved_amount", "baseline_cost")
    assert [result[part] for part in parts] == [89, 38, 30, 40, 2, 144]


def test_a_budget_that_only_the_search_rules_out_fails_with_the_least_figure(netdesign, saved, service):
    apart = {
        "links": [{"from": a, "to": b, "build_cost": 4, "unit_cost": 1} for a, b in ("AB", "CD")],
        "demands": [{"origin": a, "destination": b, "amount": 1} for a, b in ("AB", "CD")],
        "budget": 7,
    }
    message = "No design exists within the budget. The least budget that could do is 8."

    code, out, err = netdesign("solve", saved(apart))
    job = service.ended(service.submit(apart))

    assert (code, out) == (1, "") and message in err
    assert (job["status"], job["error"]) == ("failed", message)


def test_routes_and_scenarios_over_http(service):
    parent = service.submit(valley())
    service.ended(parent)
    routes = service.get(f"/v1/jobs/{parent}/routes")["routes"]
    assert [(route["served_amount"], route["unserved_cost"]) for route in routes] == [(10, 0), (0, 40)]

    def scenario(**changes):
        return service.http.post(f"/v1/jobs/{parent}/scenarios", json=changes)

    tighter = service.result(scenario(budget=20).json()["id"])
    assert (built(tighter), tighter["changes"]["dropped"]) == (["quay"], ["east", "spur"])

    ferry = {"id": "ferry", "from": "Port", "to": "Farm", "build_cost": 2, "unit_cost": 5}
    changes = service.result(scenario(add_links=[ferry]).json()["id"])["changes"]
    assert (changes["added"], changes["unserved_amount"], changes["upper_bound"]) == (["ferry"], -2, -29)

    forced = service.result(scenario(links={"track": {"status": "required"}}).json()["id"])
    assert (built(forced), forced["changes"]["sunk_cost"]) == (["quay", "track"], 0)
    assert "required links, which alone cost 8" in scenario(budget=7).text


@pytest.mark.parametrize("on_service", [False, True])
def test_a_frontier_of_budgets_from_the_command(netdesign, saved, service, on_service):
    where = ["--url", service.url] * on_service
    code, out, err = netdesign("sweep", saved(valley()), "--values", "7,8,28,38,100", *where)

    frontier = json.loads(out)
    assert (code, [point["upper_bound"] for point in frontier["points"]]) == (0, [None, 144, 124, 89, 69])
    assert "budget 7: " in err and "The least budget that could do is 8." in frontier["points"][0]["error"]
    assert {choice["id"]: choice["points"] for choice in frontier["choices"]} == {
        "quay": [1, 2, 3, 4],
        "track": [2, 4],
        "bypass": [3, 4],
    }

    _, out, _ = netdesign("sweep", saved(valley()), "--steps", 3, *where)
    first, _, last = json.loads(out)["points"]
    assert (first["value"], first["upper_bound"], last["value"], last["upper_bound"]) == (8, 144, 58, 69)


def test_each_point_of_a_drawn_frontier_is_the_enumerated_optimum():
    for seed in range(12):
        drawn = wider(seed, links=8, budgeted=0)
        least = oracle.least_budget(drawn)
        asked = {"steps": 4} if seed % 2 else {"values": [least * scale for scale in (0.9, 1, 1.3, 2)]}
        for point in sweep(Instance.model_validate(drawn), **asked).points:
            optimum = oracle.optimum(drawn | {"budget": point.value})
            if optimum == math.inf:
                assert point.upper_bound is None and "No design exists" in point.error
            else:
                assert point.optimal and point.lower_bound <= optimum * (1 + 1e-9)
                assert point.upper_bound == pytest.approx(optimum, rel=1e-4, abs=0)
