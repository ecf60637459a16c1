"""The API and two workers as Compose runs them, around an outside Redis server."""

import shutil
import signal
import subprocess
import sys

import pytest

from tests.service.checks import QUICK_RECOVERY, assert_problem, assert_sound_history, resumed, statuses
from tests.support.instances import THREE_TOWNS, THREE_TOWNS_OPTIMUM, long_job
from tests.support.outside import COMPOSE, Deployment
from tests.support.processes import environment, signal_all, wait_until
from tests.support.service import running_service

pytestmark = pytest.mark.skipif(not shutil.which("redis-server"), reason="redis-server is not installed")


@pytest.fixture(scope="module")
def deployment(tmp_path_factory):
    deployment = Deployment(tmp_path_factory.mktemp("outside"), workers=1, **QUICK_RECOVERY)
    try:
        deployment.start_redis()
        deployment.start_api(cors_origins="https://maps.example")
        deployment.workers = []
        yield deployment
    finally:
        deployment.close()


@pytest.fixture
def workers(deployment):
    deployment.workers = [worker for worker in deployment.workers if worker.process.poll() is None]
    deployment.workers += [deployment.start("worker") for _ in range(2 - len(deployment.workers))]
    deployment.wait_until_ready()
    wait_until(lambda: all(worker.log_lines("Ready for jobs") for worker in deployment.workers))
    return deployment.workers


def holder_of(job_id, workers):
    return wait_until(lambda: next((w for w in workers if w.log_lines("Job started", job_id=job_id)), None))


def worker_health_check(deployment):
    _, _, *arguments = COMPOSE["worker"]["healthcheck"]["test"]
    check = subprocess.run([sys.executable, *arguments], env=environment(redis_url=deployment.redis_url))
    return check.returncode


def test_with_no_worker_the_service_is_not_ready_but_keeps_jobs_for_one(deployment, request):
    for worker in deployment.workers:
        worker.kill()
    wait_until(lambda: deployment.status_of("/readyz") == 503)
    assert_problem(deployment.http.get("/readyz"), 503, "No worker")
    assert worker_health_check(deployment) == 1
    job_id = deployment.submit(THREE_TOWNS)
    request.getfixturevalue("workers")
    assert deployment.result(job_id)["upper_bound"] == THREE_TOWNS_OPTIMUM
    assert worker_health_check(deployment) == 0


def test_two_workers_share_the_queue_and_run_each_job_once(deployment, workers):
    long_jobs = [deployment.submit(long_job()) for _ in workers]
    short_jobs = [deployment.submit(THREE_TOWNS) for _ in range(20)]
    assert {holder_of(job_id, workers) for job_id in long_jobs} == set(workers)
    for job_id in long_jobs:
        deployment.cancel(job_id)
    for job_id in short_jobs:
        assert statuses(deployment, job_id) == ["queued", "running", "succeeded"]


def test_a_sweep_spreads_over_both_workers_and_loses_no_point_when_one_is_killed(deployment, workers):
    parent = deployment.cancel(deployment.submit(long_job()))["id"]
    sweep = deployment.start_sweep(parent, {"vary": "demand_scale", "values": [1, 2, 3, 4]})
    points = [point["job_id"] for point in sweep["points"]]
    first, second = (deployment.with_a_design(job_id) for job_id in points[:2])
    doomed, survivor = (holder_of(job["id"], workers) for job in (first, second))
    assert doomed is not survivor

    doomed.kill()
    deployment.when(first["id"], lambda job: job["status"] == "queued")
    # These points never end by themselves, so each is stopped once the survivor has taken it somewhere.
    deployment.cancel(second["id"])
    resumed(deployment, first)
    for job_id in (first["id"], *points[2:]):
        deployment.with_a_design(job_id)
        deployment.cancel(job_id)

    sweep = deployment.ended_sweep(sweep["id"])
    for point in sweep["points"]:
        assert holder_of(point["job_id"], [survivor])
        assert point["upper_bound"] == assert_sound_history(deployment, point["job_id"])["upper_bound"]
    assert sweep["points"][0]["upper_bound"] <= first["progress"]["upper_bound"]


def test_named_hosts_and_origins_are_let_in_without_keys(deployment):
    response = deployment.http.get("/v1/jobs", headers={"Host": "api:8000", "Origin": "https://maps.example"})
    assert (response.status_code, response.headers["Access-Control-Allow-Origin"]) == (
        200,
        "https://maps.example",
    )


def test_a_worker_frozen_past_its_lease_cannot_overwrite_its_successor(deployment, workers):
    job = deployment.with_a_design(deployment.submit(long_job()))
    frozen = holder_of(job["id"], workers)
    signal_all(frozen.family(), signal.SIGSTOP)
    try:
        resumed(deployment, job)
        deployment.cancel(job["id"])
        result, events = deployment.result(job["id"]), deployment.events(job["id"])
    finally:
        signal_all(frozen.family(), signal.SIGCONT)
    wait_until(lambda: any("dropped" in line["message"] for line in frozen.log_lines(job_id=job["id"])))
    assert assert_sound_history(deployment, job["id"]) == result
    assert deployment.events(job["id"]) == events


def test_while_the_store_is_down_the_api_says_503_and_the_job_loses_no_attempt(deployment, workers):
    job = deployment.with_a_design(deployment.submit(long_job()))
    deployment.redis.kill()
    for method, path in (("POST", "/v1/jobs"), ("GET", job["urls"]["self"]), ("GET", "/readyz")):
        response = deployment.http.request(method, path, json=THREE_TOWNS)
        assert_problem(response, 503, "store")
        assert int(response.headers["Retry-After"]) > 0
    assert deployment.status_of("/healthz") == 200
    assert deployment.metrics()["netdesign_store_up"] == 0
    wait_until(lambda: all(worker.log_lines("The store is not available") for worker in workers))

    deployment.start_redis()
    assert deployment.solve(THREE_TOWNS)["upper_bound"] == THREE_TOWNS_OPTIMUM
    assert deployment.cancel(job["id"])["attempts"] == 1
    assert_sound_history(deployment, job["id"])


def test_sigterm_hands_a_job_to_another_worker_without_using_an_attempt(deployment, workers):
    job = deployment.with_a_design(deployment.submit(long_job()))
    first = holder_of(job["id"], workers)
    first.process.terminate()
    assert first.process.wait(60) == 0
    holder_of(job["id"], [worker for worker in workers if worker is not first])
    assert deployment.cancel(job["id"])["attempts"] == 1
    assert_sound_history(deployment, job["id"])


def test_serve_uses_an_outside_store_when_given_one(deployment, workers, tmp_path):
    with running_service(tmp_path, ready=False, redis_url=deployment.redis_url, workers=1) as service:
        assert deployment.result(service.ended(service.submit(THREE_TOWNS))["id"])["optimal"]
        assert not service.data_dir.exists()
