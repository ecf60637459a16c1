"""Priorities, the place in the queue, and queries that are read as they were meant."""

from pathlib import Path
from typing import get_args

import pytest

from app.http.codes import STATUS_OF
from tests.service.checks import assert_problem
from tests.support.instances import THREE_TOWNS
from worker.store.record import ErrorCode

GROWTH = {"vary": "demand_scale", "values": [1, 2]}


def test_priority_orders_a_keys_own_jobs_and_keys_still_take_turns(store):
    asked = {"a low": -9, "a first": None, "a high": 9, "a second": 0, "a high too": 9, "b low": -9}
    jobs = {store.submit(THREE_TOWNS, name[0], priority=priority): name for name, priority in asked.items()}
    interrupted = store.attempts.claim("interrupted")
    interrupted.hand_back()
    order = []
    while lease := store.attempts.claim("token"):
        order.append(jobs[lease.job.record.id])
        lease.finish("succeeded", "{}")
    assert order == ["b low", "a high", "a high too", "a first", "a second", "a low"]


def test_a_job_goes_ahead_of_its_owners_sweep_and_each_knows_its_place(service, busy):
    def places(*job_ids):
        return [(job["priority"], job["queue_position"]) for job in map(service.job, job_ids)]

    parent = service.cancel(service.submit(THREE_TOWNS))["id"]
    points = [point["job_id"] for point in service.start_sweep(parent, GROWTH)["points"]]
    plain = service.submit(THREE_TOWNS)
    assert places(plain, *points, busy[0], parent) == [(0, 0), (-1, 1), (-1, 2), (0, None), (0, None)]
    urgent = service.http.post(f"/v1/jobs/{parent}/scenarios?priority=3", json={}).json()
    late = service.start_sweep(parent, GROWTH, params={"priority": 1})["points"][1]["job_id"]
    assert (urgent["queue_position"], places(late, plain)) == (0, [(1, 2), (0, 3)])

    service.http.delete(f"/v1/jobs/{busy[0]}")
    started = [service.ended(job_id)["started_at"] for job_id in (urgent["id"], late, plain, *points)]
    assert started == sorted(started)


def test_an_idempotency_key_is_not_silently_reused_with_another_priority(service):
    request = {"json": THREE_TOWNS, "headers": {"Idempotency-Key": "with a priority"}}
    first, again, other = (service.http.post(f"/v1/jobs?priority={p}", **request) for p in (2, 2, 3))
    assert first.json()["id"] == again.json()["id"]
    assert_problem(other, 422, "idempotency_key_reused")


def test_a_list_takes_several_statuses_and_either_name_for_the_study(service, running_job):
    def listed(query):
        return [job["id"] for job in service.http.get(f"/v1/jobs?{query}").json()["jobs"]]

    root = service.ended(service.submit(THREE_TOWNS))["id"]
    sweep = service.start_sweep(root, {"vary": "budget", "values": [1, 500]})
    failed, succeeded = service.ended_sweep(sweep["id"])["points"]
    assert failed["error_code"] == service.job(failed["job_id"])["error_code"] == "no_design"
    assert listed("status=running&status=failed&limit=2") == [failed["job_id"], running_job]
    study = [succeeded["job_id"], failed["job_id"], root]
    assert listed(f"study_id={root}&status=succeeded&status=failed&_=1") == listed(f"study={root}") == study


@pytest.mark.parametrize(
    ("request_line", "pointer", "code"),
    [
        ("GET /v1/jobs?keep=true&keep=false", "/keep", "conflict"),
        (f"GET /v1/jobs?study={'a' * 24}&study_id={'b' * 24}", "/study", "conflict"),
        ("GET /v1/jobs?status=queued&status=done", "/status", "invalid_value"),
        ("GET /v1/jobs?Status=queued", "/Status", "unknown_key"),
        ("GET /v1/jobs?sweep_id=a", "/sweep_id", "unknown_key"),
        ("GET /v1/sweeps?status=failed", "/status", "unknown_key"),
        ("POST /v1/jobs?priorty=1", "/priorty", "unknown_key"),
        ("POST /v1/jobs?priority=10", "/priority", "invalid_value"),
        ("GET /v1/map/positions?x=1&x=2&y=1&y=2", "/crs", "missing_value"),
    ],
)
def test_a_query_that_would_be_misread_is_refused(service, request_line, pointer, code):
    response = service.http.request(*request_line.split(), json=THREE_TOWNS)
    assert_problem(response, 422)
    assert [(fault["pointer"], fault["code"]) for fault in response.json()["errors"]] == [(pointer, code)]


def test_a_fault_in_an_instance_or_in_files_keeps_its_code(service):
    link = {"from": "A", "to": "B", "build_cost": 1, "unit_cost": 1, "directed": True}
    stranded = {"links": [link], "demands": [{"origin": "B", "destination": "A", "amount": 1}]}
    assert service.http.post("/v1/jobs", json=stranded).json()["code"] == "no_route"
    refused = service.http.post("/v1/instances/import", files={"files": ("a.json", "{")}).json()
    assert refused["code"] == refused["errors"][0]["code"] == "invalid_json"


def test_the_manual_lists_every_code():
    docs = Path(__file__).parents[2] / "docs"
    manual = (docs / "api.md").read_text("utf-8") + (docs / "instance.md").read_text("utf-8")
    assert [code for code in (*STATUS_OF, *get_args(ErrorCode)) if f"`{code}`" not in manual] == []
