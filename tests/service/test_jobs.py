import gzip
import json
import uuid
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta

import pytest

import solver
from solver.model.generator import paper_instance
from tests.service.checks import assert_problem, assert_sound_history, statuses
from tests.support.instances import THREE_TOWNS, THREE_TOWNS_OPTIMUM, long_job
from tests.support.processes import wait_until


def test_a_submission_is_a_202_that_points_to_the_job(service):
    response = service.http.post("/v1/jobs", json=THREE_TOWNS)
    job = response.json()
    assert response.status_code == 202
    assert (job["name"], job["status"], job["attempts"], job["expires_at"]) == (
        "three towns",
        "queued",
        0,
        None,
    )
    assert service.get(response.headers["Location"])["id"] == job["id"]
    assert service.result(job["id"])["upper_bound"] == THREE_TOWNS_OPTIMUM
    assert service.get(job["urls"]["instance"]) == THREE_TOWNS


def test_wait_on_a_submission_answers_with_the_ended_job(service):
    job = service.http.post("/v1/jobs?wait=60", json=THREE_TOWNS).json()
    assert (job["status"], job["attempts"], job["error"], job["has_result"]) == ("succeeded", 1, None, True)
    created, started, finished, expires = (
        datetime.fromisoformat(job[f"{moment}_at"])
        for moment in ("created", "started", "finished", "expires")
    )
    assert created <= started <= finished == expires - timedelta(days=30)


def test_wait_answers_with_the_running_job_when_its_time_is_up(service, running_job):
    assert service.get(f"/v1/jobs/{running_job}", wait=0.3)["status"] == "running"


@pytest.mark.parametrize("threads", [1, None])
def test_the_service_gives_the_result_that_the_library_does(service, threads):
    document = paper_instance(18, 3) | {"options": {"gap": 0, "max_iterations": 40, "seed": 5}}
    expected = solver.solve(solver.Instance.model_validate(document)).model_dump()
    document["options"]["threads"] = threads
    assert service.solve(document) | {"seconds": 0} == expected | {"seconds": 0}


def test_a_short_job_does_not_wait_for_a_long_one(service, running_job):
    assert service.solve(THREE_TOWNS)["upper_bound"] == THREE_TOWNS_OPTIMUM
    assert service.job(running_job)["status"] == "running"


def test_reaching_the_time_limit_is_a_success(service):
    job_id = service.submit(long_job(time_limit=0.3))
    assert service.ended(job_id)["status"] == "succeeded"
    assert assert_sound_history(service, job_id)["stop_reason"] == "time_limit"


def test_cancelling_keeps_the_best_design_as_the_result(service, running_job):
    before = service.job(running_job)["progress"]
    assert service.cancel(running_job)["status"] == "cancelled"
    result = assert_sound_history(service, running_job)
    assert result["stop_reason"] == "cancelled"
    assert result["upper_bound"] <= before["upper_bound"]


def test_a_job_cancelled_while_queued_ends_at_once_and_never_runs(service, busy):
    job_id, next_in_line = service.submit(THREE_TOWNS), service.submit(THREE_TOWNS)
    assert_problem(service.http.get(f"/v1/jobs/{job_id}/result"), 409, "queued")
    job = service.http.post(f"/v1/jobs/{job_id}/cancel?wait=0").json()
    assert (job["status"], job["has_result"], job["attempts"]) == ("cancelled", False, 0)
    for view in ("result", "incumbent", "routes"):
        assert_problem(service.http.get(f"/v1/jobs/{job_id}/{view}"), 409, "cancelled before")
    service.cancel(busy[0])
    service.ended(next_in_line)
    assert statuses(service, job_id) == ["queued", "cancelled"]


def test_cancelling_an_ended_job_changes_nothing(service):
    job = service.ended(service.submit(THREE_TOWNS))
    assert service.cancel(job["id"]) == job


def test_deleting_a_running_job_stops_it_and_leaves_no_trace(service, running_job):
    assert service.http.delete(f"/v1/jobs/{running_job}").status_code == 204
    wait_until(
        lambda: any("dropped" in line["message"] for line in service.program.log_lines(job_id=running_job))
    )
    assert_problem(service.http.get(f"/v1/jobs/{running_job}"), 404)
    with service.store() as store:
        assert store.keys(f"*{running_job}*") == []
        assert all(store.zscore(index, running_job) is None for index in store.scan_iter(_type="zset"))


def test_jobs_are_listed_newest_first_in_pages_that_new_jobs_do_not_shift(service):
    job_ids = [service.ended(service.submit(THREE_TOWNS))["id"] for _ in range(5)]
    first = service.get("/v1/jobs", limit=3, status="succeeded")
    newer = service.ended(service.submit(THREE_TOWNS))["id"]
    second = service.get("/v1/jobs", limit=2, status="succeeded", cursor=first["next_cursor"])
    assert [job["id"] for job in first["jobs"] + second["jobs"]] == job_ids[::-1]
    assert service.get("/v1/jobs")["jobs"][0]["id"] == newer
    assert service.get("/v1/jobs", status="running") == {"jobs": [], "next_cursor": None}


def test_a_repeated_idempotency_key_gives_the_same_job_however_the_body_is_written(service):
    headers = {"Idempotency-Key": str(uuid.uuid4())}
    with ThreadPoolExecutor(8) as pool:
        (job_id,) = set(pool.map(lambda _: service.submit(THREE_TOWNS, headers=headers), range(8)))
    rewritten = gzip.compress(json.dumps(THREE_TOWNS, indent=1, sort_keys=True).encode("utf-16"))
    assert service.http.post("/v1/jobs", content=rewritten, headers=headers).json()["id"] == job_id

    other = THREE_TOWNS | {"name": "another"}
    assert_problem(service.http.post("/v1/jobs", json=other, headers=headers), 422, "Idempotency-Key")
    service.http.delete(f"/v1/jobs/{job_id}")
    assert service.submit(other, headers=headers) != job_id


def test_validating_gives_sizes_and_warnings_and_makes_no_job(service):
    demands = [*THREE_TOWNS["demands"], {"origin": "B", "destination": "B", "amount": 1}]
    submitted = service.metrics()["netdesign_jobs_submitted_total"]
    answer = service.http.post("/v1/instances/validate", json=THREE_TOWNS | {"demands": demands}).json()
    assert (answer["nodes"], answer["links"], answer["demands"]) == (3, 3, 1)
    assert answer["memory_bytes"] > 0
    assert service.metrics()["netdesign_jobs_submitted_total"] == submitted
    job = service.ended(service.submit(THREE_TOWNS | {"demands": demands}))
    assert job["warnings"] == answer["warnings"] == service.result(job["id"])["warnings"] != []
