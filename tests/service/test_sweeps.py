"""Sweeps over HTTP. See also `test_access.py` for keys, and `test_separate_processes.py` for two workers."""

import json

import pytest

from solver import NoDesign
from solver.model.generator import paper_instance
from tests.service.checks import assert_problem, assert_sound_history
from tests.support.instances import THREE_TOWNS, long_job

# Each unit costs 10 on the road. The lane costs 6 and saves 4 a unit; the two halves of the railway cost 30
# and save 8.
CORRIDOR = {
    "name": "corridor",
    "links": [
        {"id": "road", "from": "A", "to": "C", "unit_cost": 10, "status": "existing"},
        {"id": "lane", "from": "A", "to": "C", "unit_cost": 6, "build_cost": 6},
        {"id": "west", "from": "A", "to": "B", "unit_cost": 1, "build_cost": 15},
        {"id": "east", "from": "B", "to": "C", "unit_cost": 1, "build_cost": 15},
    ],
    "demands": [{"origin": "A", "destination": "C", "amount": 1}],
}
GROWTH = {"vary": "demand_scale", "values": [10, 1, 2]}


@pytest.fixture(scope="module")
def parent(service):
    return service.ended(service.submit(CORRIDOR))["id"]


def column(sweep, name):
    return [point[name] for point in sweep["points"]]


def test_each_point_is_an_ordinary_job_and_the_sweep_says_what_is_built_where(service, parent):
    sweep = service.ended_sweep(service.start_sweep(parent, GROWTH)["id"])
    assert (sweep["status"], sweep["vary"], sweep["parent_id"]) == ("succeeded", "demand_scale", parent)
    assert column(sweep, "value") == [1, 2, 10]
    assert column(sweep, "upper_bound") == [10, 6 + 12, 30 + 20]
    assert (column(sweep, "build_cost"), column(sweep, "optimal")) == ([0, 6, 30], [True] * 3)
    assert {each["id"]: each["points"] for each in sweep["choices"]} == {
        "lane": [1],
        "west": [2],
        "east": [2],
    }

    last = service.job(sweep["points"][2]["job_id"])
    assert (last["sweep_id"], last["name"]) == (sweep["id"], "corridor, demand_scale 10")
    assert assert_sound_history(service, last["id"])["upper_bound"] == 50
    assert service.get(last["urls"]["routes"])["routes"][0]["amount"] == 10
    assert "west" in service.http.get(f"{last['urls']['result']}?format=csv").text
    scenario = service.http.post(last["urls"]["scenarios"], json={"demand_scale": 2}).json()
    assert service.result(scenario["id"])["changes"]["upper_bound"] == 20


def test_a_sweep_outlives_its_parent_and_stores_its_instance_once(service, busy):
    parent = service.submit(CORRIDOR)
    sweep = service.start_sweep(parent, {"vary": "build_cost_scale", "steps": 5})
    service.http.delete(f"/v1/jobs/{parent}")
    assert (sweep["status"], sweep["counts"]["queued"]) == ("queued", 5)
    with service.store() as store:
        ids = [sweep["id"], *column(sweep, "job_id")]
        assert [len(store.keys(f"*{id}:instance")) for id in ids] == [1, 0, 0, 0, 0, 0]
        service.http.delete(f"/v1/jobs/{busy[0]}")
        assert column(service.ended_sweep(sweep["id"]), "status") == ["succeeded"] * 5

        assert service.http.delete(sweep["urls"]["self"]).status_code == 204
        assert [key for id in ids for key in store.keys(f"*{id}*")] == []
    assert_problem(service.http.get(sweep["urls"]["self"]), 404, "no such sweep")
    assert sweep["id"] not in [each["id"] for each in service.get("/v1/sweeps")["sweeps"]]


def test_cancelling_keeps_the_running_points_designs_and_drops_the_queued(service):
    parent = service.cancel(service.submit(long_job()))["id"]
    sweep = service.start_sweep(parent, {"vary": "demand_scale", "values": [1, 1.1, 1.2, 1.3]})
    for job_id in column(sweep, "job_id")[:2]:
        service.with_a_design(job_id)
    assert service.get(sweep["urls"]["self"])["status"] == "running"
    assert service.http.post(sweep["urls"]["cancel"]).json()["cancel_requested"]
    sweep = service.ended_sweep(sweep["id"])
    assert (sweep["status"], sweep["counts"]["cancelled"]) == ("cancelled", 4)
    assert [bound is not None for bound in column(sweep, "upper_bound")] == [True, True, False, False]


def test_a_sweep_that_has_ended_is_not_changed_by_a_cancel_and_goes_with_its_last_point(service, parent):
    sweep = service.start_sweep(parent, GROWTH, params={"wait": 60})
    assert service.http.post(sweep["urls"]["cancel"]).json() == sweep
    first, *others = column(sweep, "job_id")
    service.http.delete(f"/v1/jobs/{first}")
    assert column(service.get(sweep["urls"]["self"]), "job_id") == others
    for job_id in others:
        service.http.delete(f"/v1/jobs/{job_id}")
    assert service.status_of(sweep["urls"]["self"]) == 404


def test_sweeps_are_listed_newest_first_in_pages(service, parent):
    ids = [service.start_sweep(parent, {"vary": "demand_scale", "values": [1]})["id"] for _ in range(3)]
    first = service.get("/v1/sweeps", limit=2)
    second = service.get("/v1/sweeps", limit=1, cursor=first["next_cursor"])
    assert [sweep["id"] for sweep in first["sweeps"] + second["sweeps"]] == ids[::-1]


def test_an_idempotency_key_gives_the_same_sweep_and_is_not_shared_with_a_job(service, parent):
    headers = {"Idempotency-Key": f"sweep of {parent}"}
    sweep = service.start_sweep(parent, GROWTH, headers=headers)
    assert service.start_sweep(parent, GROWTH, headers=headers)["id"] == sweep["id"]
    for path, body in ((f"/v1/jobs/{parent}/sweeps", GROWTH | {"values": [3]}), ("/v1/jobs", THREE_TOWNS)):
        assert_problem(service.http.post(path, json=body, headers=headers), 422, "Idempotency-Key")


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"vary": "colour", "steps": 3}, ["/vary"]),
        ({"values": list(range(101))}, ["/values", "100"]),
        ({"steps": 101}, ["/steps", "100"]),
        ({"values": [1, -1]}, ["/values/1"]),
        ({}, ["`steps`"]),
        (GROWTH | {"options": {"time_limit": 1e9}}, ["/options/time_limit"]),
        ({"values": [5], "options": {"method": "paper"}}, ["`budget`"]),
    ],
)
def test_a_bad_sweep_queues_nothing(service, parent, asked, words):
    before = service.metrics()["netdesign_jobs_submitted_total"]
    assert_problem(service.http.post(f"/v1/jobs/{parent}/sweeps", content=json.dumps(asked)), 422, *words)
    assert service.metrics()["netdesign_jobs_submitted_total"] == before


def test_a_sweep_of_impossible_budgets_fails_and_each_point_says_what_would_do(service):
    sweep = service.start_sweep(service.submit(THREE_TOWNS), {"values": [1, 59]}, params={"wait": 60})
    assert (sweep["status"], column(sweep, "upper_bound")) == ("failed", [None, None])
    assert all("least budget that could do is 60" in error for error in column(sweep, "error"))
    assert service.get(f"/v1/jobs/{sweep['points'][1]['job_id']}/instance")["budget"] == 59


def test_a_frontier_of_budgets_has_whole_projects_and_every_part_of_the_cost(service):
    railway = [link | {"project": "railway"} for link in CORRIDOR["links"][2:]]
    demands = [{"origin": "A", "destination": "C", "amount": 5, "unserved_cost": 8}]
    study = {"links": CORRIDOR["links"][:2] + railway, "demands": demands, "costs": {"build_weight": 0}}
    sweep = service.start_sweep(service.submit(study), {"values": [0, 6, 29, 30]}, params={"wait": 60})
    assert column(sweep, "upper_bound") == [40, 30, 30, 10]
    assert (column(sweep, "build_cost"), column(sweep, "unserved_amount")) == ([0, 6, 6, 30], [5, 0, 0, 0])
    assert sweep["choices"] == [
        {"id": "lane", "kind": "link", "points": [1, 2]},
        {"id": "railway", "kind": "project", "points": [3]},
    ]
    result = assert_sound_history(service, sweep["points"][0]["job_id"])
    assert (result["unserved_cost"], result["unserved_amount"], result["baseline_cost"]) == (40, 5, 40)


def test_a_frontier_never_rises_however_little_each_point_is_solved(service):
    parent = service.ended(service.submit(paper_instance(20) | {"options": {"gap": 0.01}}))["id"]
    sweep = service.start_sweep(parent, {"steps": 8, "options": {"max_iterations": 1}})
    sweep = service.ended_sweep(sweep["id"])
    costs = column(sweep, "upper_bound")
    assert costs == sorted(costs, reverse=True)
    assert costs[0] > costs[-1]
    assert all(point["build_cost"] <= point["value"] * (1 + 1e-9) for point in sweep["points"])


def test_a_budget_that_only_the_search_rules_out_fails_its_point_and_the_rest_stand(service):
    # Each pair alone costs 10, which is all that the quick checks see.
    links = [{"from": a, "to": b, "build_cost": 10, "unit_cost": 1} for a, b in ("AB", "CD")]
    demands = [{"origin": a, "destination": b, "amount": 1} for a, b in ("AB", "CD")]
    parent = service.submit({"links": links, "demands": demands})
    sweep = service.start_sweep(parent, {"values": [15, 20]}, params={"wait": 60})
    assert (sweep["status"], column(sweep, "status")) == ("succeeded", ["failed", "succeeded"])
    assert sweep["points"][0]["error"] == str(NoDesign(True, 20, 20))
    assert_problem(
        service.http.get(f"/v1/jobs/{sweep['points'][0]['job_id']}/result"), 409, "No design exists"
    )
