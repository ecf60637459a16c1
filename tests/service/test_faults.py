"""Real processes under `netdesign serve` are killed, and no accepted job is lost."""

import signal
from contextlib import suppress

import httpx
import psutil
import pytest

from tests.service.checks import QUICK_RECOVERY, assert_problem, assert_sound_history, resumed, statuses
from tests.support.client import read_events
from tests.support.instances import THREE_TOWNS, THREE_TOWNS_OPTIMUM, long_job
from tests.support.processes import is_alive, signal_all, wait_until
from tests.support.service import running_service


@pytest.fixture(scope="module")
def victim(tmp_path_factory):
    settings = {"workers": 1, "max_attempts": 2, **QUICK_RECOVERY}
    with running_service(tmp_path_factory.mktemp("faults"), **settings) as service:
        yield service


@pytest.fixture
def jobs(victim):
    """A running job that has saved a design, and the id of one queued behind it."""
    running, queued = victim.submit(long_job()), victim.submit(THREE_TOWNS)
    yield victim.with_a_design(running), queued
    victim.http.delete(f"/v1/jobs/{running}")


def solver_of(service, job_id, attempt):
    started = wait_until(lambda: service.program.log_lines("Job started", job_id=job_id, attempt=attempt))
    return psutil.Process(started[-1]["pid"])


def assert_both_finish(service, running, queued):
    service.cancel(running["id"])
    result = assert_sound_history(service, running["id"])
    assert result["lower_bound"] >= running["progress"]["lower_bound"]
    assert result["upper_bound"] <= running["progress"]["upper_bound"]
    assert assert_sound_history(service, queued)["upper_bound"] == THREE_TOWNS_OPTIMUM


def test_a_job_goes_on_after_its_solving_process_is_killed(victim, jobs):
    running, queued = jobs
    retries = victim.metrics()["netdesign_retries_total"]
    solver_of(victim, running["id"], 1).kill()
    assert resumed(victim, running)["attempts"] == 2
    assert_both_finish(victim, running, queued)
    assert statuses(victim, running["id"]) == ["queued", "running", "queued", "running", "cancelled"]
    assert victim.metrics()["netdesign_retries_total"] == retries + 1


def test_a_job_goes_on_after_the_whole_worker_is_killed(victim, jobs):
    running, queued = jobs
    solver = solver_of(victim, running["id"], 1)
    victim.part("worker").kill()
    wait_until(lambda: not is_alive(solver), "the worker's child to die with it")
    resumed(victim, running)
    assert_both_finish(victim, running, queued)


def test_a_stream_resumes_with_nothing_missed_or_repeated_after_the_api_is_killed(victim, jobs):
    running, queued = jobs
    seen = []
    with victim.stream(running["id"]) as response, suppress(httpx.TransportError):
        for event in read_events(response):
            seen.append(event)
            if len(seen) == 3:
                victim.part("api").kill()
    wait_until(lambda: victim.status_of("/healthz") == 200, "the API to be restarted")
    with victim.stream(running["id"], seen[-1].id) as response:
        assert_both_finish(victim, running, queued)
        seen += read_events(response)
    assert seen == victim.events(running["id"])
    assert victim.job(running["id"])["attempts"] == 1


def test_a_job_and_its_open_stream_go_on_after_the_store_is_killed(victim, jobs):
    running, queued = jobs
    with victim.stream(running["id"]) as response:
        store = victim.part("store")
        store.kill()
        wait_until(lambda: not is_alive(store) and victim.status_of("/readyz") == 200, "the store's restart")
        assert_both_finish(victim, running, queued)
        assert list(read_events(response)) == victim.events(running["id"])


def test_a_job_that_kills_its_process_each_time_fails_and_the_queue_moves_on(victim, jobs):
    running, queued = jobs
    for attempt in (1, 2):
        solver_of(victim, running["id"], attempt).kill()
    job = victim.ended(running["id"])
    assert (job["status"], job["attempts"]) == ("failed", 2)
    assert job["error_code"] == "worker_lost"
    assert "2 attempts" in job["error"]
    assert_problem(victim.http.get(job["urls"]["result"]), 409, "failed")
    assert victim.get(job["urls"]["incumbent"])["upper_bound"] == job["progress"]["upper_bound"]
    assert assert_sound_history(victim, queued)["upper_bound"] == THREE_TOWNS_OPTIMUM


def test_cancelling_a_job_whose_worker_is_dead_keeps_its_saved_design(victim, jobs):
    running, queued = jobs
    solver = solver_of(victim, running["id"], 1)
    solver.suspend()
    victim.http.post(f"/v1/jobs/{running['id']}/cancel?wait=0")
    solver.kill()
    assert_both_finish(victim, running, queued)
    assert victim.result(running["id"])["stop_reason"] == "cancelled"
    assert statuses(victim, running["id"]) == ["queued", "running", "cancelled"]


def test_a_full_store_refuses_new_jobs_but_finishes_accepted_ones_and_recovers(victim, jobs):
    running, queued = jobs
    with victim.store() as store:
        usual = store.config_get("maxmemory")["maxmemory"]
        store.config_set("maxmemory", 1)
        try:
            refused = victim.http.post("/v1/jobs", json=THREE_TOWNS)
            assert_problem(refused, 503, "full")
            assert int(refused.headers["Retry-After"]) > 0
            assert_both_finish(victim, running, queued)
            assert victim.http.delete(f"/v1/jobs/{queued}").status_code == 204
        finally:
            store.config_set("maxmemory", usual)
    assert victim.solve(THREE_TOWNS)["upper_bound"] == THREE_TOWNS_OPTIMUM


def test_sigterm_to_every_process_of_a_worker_uses_up_no_attempt(victim, jobs):
    running, queued = jobs
    worker = victim.part("worker")
    signal_all([*worker.children(), worker], signal.SIGTERM)
    wait_until(lambda: len(victim.program.log_lines("Job started", job_id=running["id"])) == 2)
    assert victim.job(running["id"])["attempts"] == 1
    assert_both_finish(victim, running, queued)
