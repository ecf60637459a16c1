"""One API and one worker on a Redis as it is often found: a limited user, an awkward URL, a failover.

The relay stands for a name that leads to whichever server is the primary.
"""

import shutil
import signal

import pytest
import redis

from tests.outputs.relay import Relay
from tests.service.checks import QUICK_RECOVERY, assert_problem, assert_sound_history, statuses
from tests.support.instances import THREE_TOWNS, THREE_TOWNS_OPTIMUM, long_job
from tests.support.outside import Deployment
from tests.support.processes import wait_until
from worker.broker import MESSAGES

pytestmark = pytest.mark.skipif(not shutil.which("redis-server"), reason="redis-server is not installed")

OPTIONS = "db=3&health_check_interval=30&socket_keepalive=true&protocol=2&decode_responses=true"


def grant(deployment, *rules):
    deployment.store.execute_command("ACL", "SETUSER", "planner", *rules)


def start_redis(deployment):
    deployment.start_redis()
    grant(deployment, "on", ">a;b", "~netdesign:*", "resetchannels", "+@all", "-@dangerous", "+info")


@pytest.fixture(scope="module")
def deployment(tmp_path_factory):
    deployment = Deployment(tmp_path_factory.mktemp("real"), workers=1, **QUICK_RECOVERY)
    try:
        start_redis(deployment)
        with Relay(deployment.redis_url) as deployment.relay:
            address = deployment.relay.url.removeprefix("http://")
            deployment.settings["redis_url"] = f"redis://planner:a;b@{address}?{OPTIONS}"
            deployment.start_api(root_path="/design/")
            deployment.worker = None
            yield deployment
    finally:
        deployment.close()


@pytest.fixture
def worker(deployment):
    if deployment.worker is None or deployment.worker.process.poll() is not None:
        deployment.worker = deployment.start("worker")
    deployment.wait_until_ready()
    return deployment.worker


def test_a_worker_that_starts_on_an_overfull_store_runs_every_accepted_job(deployment, request):
    job_ids = [deployment.submit(THREE_TOWNS) for _ in range(5)]
    deployment.store.config_set("maxmemory", 1)
    try:
        with redis.Redis.from_url(deployment.settings["redis_url"]) as store:
            store.delete(MESSAGES)  # Celery is refused when it sends them again.
        request.getfixturevalue("worker")
        for job_id in job_ids:
            assert assert_sound_history(deployment, job_id)["upper_bound"] == THREE_TOWNS_OPTIMUM
    finally:
        deployment.store.config_set("maxmemory", 0)
    assert list(deployment.store.info("keyspace")) == ["db3"]


def test_jobs_run_though_no_word_of_them_gets_through(deployment, worker):
    grant(deployment, "-xread", "-xrevrange")
    try:
        wait_until(lambda: deployment.api.log_lines("The store refused"))
        # The API hears nothing, so a request that waits would wait its whole time.
        job = deployment.when(deployment.submit(THREE_TOWNS), lambda job: job["status"] == "succeeded")
        assert job["progress"]["upper_bound"] == THREE_TOWNS_OPTIMUM
    finally:
        grant(deployment, "+xread", "+xrevrange")


def test_a_refused_submission_is_logged_and_its_retry_makes_a_job_that_runs(deployment, worker):
    request = {"json": THREE_TOWNS, "headers": {"Idempotency-Key": "refused at first"}}
    grant(deployment, "-xadd")
    try:
        assert_problem(deployment.http.post("/v1/jobs", **request), 503)
        assert_problem(deployment.http.get("/readyz"), 503)
    finally:
        grant(deployment, "+xadd")
    assert any(
        "XADD" in line["cause"] for line in deployment.api.log_lines("The store refused", level="warning")
    )
    job_id = deployment.http.post("/v1/jobs", **request).json()["id"]
    assert statuses(deployment, job_id) == ["queued", "running", "succeeded"]


def test_a_worker_that_can_start_no_job_does_not_count_as_ready(deployment, worker):
    worker.process.suspend()  # Its solving process is still alive and well.
    try:
        wait_until(lambda: deployment.status_of("/readyz") == 503)
    finally:
        worker.process.resume()
    deployment.wait_until_ready()


@pytest.mark.parametrize("kept", ["", "/design"], ids=["taken off", "left on"])
def test_addresses_have_the_prefix_whatever_the_proxy_does_with_it(deployment, worker, kept):
    response = deployment.http.post(f"{kept}/v1/jobs?wait=60", json=THREE_TOWNS)
    urls = response.json()["urls"]
    assert response.headers["Location"] == urls["self"] == f"/design/v1/jobs/{response.json()['id']}"
    assert deployment.events(response.json()["id"])[0].data["urls"] == urls
    assert deployment.get(f"{kept}/openapi.json")["servers"] == [{"url": "/design"}]
    assert deployment.status_of(f"{kept}/static/js/main.js") == 200
    assert deployment.http.get(f"{kept}/v1/jobs/").headers["Location"] == f"{deployment.url}/design/v1/jobs"
    assert_problem(deployment.http.get(f"{kept}/v1/jobs", headers={"Origin": "https://other.example"}), 403)


def test_after_a_failover_every_part_moves_to_the_new_primary(deployment, worker, tmp_path):
    running = deployment.with_a_design(deployment.submit(long_job()))["id"]
    old, new = deployment.store, Deployment(tmp_path)
    deployment.also_close(new)
    start_redis(new)
    old.config_set("repl-diskless-sync-delay", 0)
    new.store.replicaof("127.0.0.1", old.get_connection_kwargs()["port"])
    wait_until(lambda: new.store.info("replication")["master_link_status"] == "up")

    old.execute_command("FAILOVER")
    wait_until(lambda: new.store.info("replication")["role"] == "master")
    deployment.relay.lead_to(new.redis_url)

    queued = deployment.submit(THREE_TOWNS)
    assert deployment.cancel(running)["attempts"] == 1
    for job_id in (running, queued):
        assert_sound_history(deployment, job_id)


def test_sighup_stops_a_busy_worker_as_sigterm_does_and_a_second_signal_changes_nothing(deployment, worker):
    job_id = deployment.with_a_design(deployment.submit(long_job()))["id"]
    worker.family()
    worker.process.send_signal(signal.SIGHUP)
    job = deployment.when(job_id, lambda job: job["status"] == "queued")
    worker.process.terminate()
    assert (worker.process.wait(60), job["attempts"]) == (0, 0)
    wait_until(lambda: not worker.family(), "every process to stop")
    assert deployment.status_of("/readyz") == 503
    assert "Traceback" not in worker.output
