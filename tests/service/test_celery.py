"""Celery's own commands and queue, on a Redis server of the test's own."""

import json
import shutil
import subprocess
import sys

import pytest

from tests.service.checks import QUICK_RECOVERY, assert_sound_history, statuses
from tests.support.instances import THREE_TOWNS, long_job
from tests.support.outside import Deployment
from tests.support.processes import environment, wait_until
from worker.broker import MESSAGES, TASK, broker_address, make_celery
from worker.settings import WorkerSettings

pytestmark = pytest.mark.skipif(not shutil.which("redis-server"), reason="redis-server is not installed")


def command(broker, *arguments):
    return [sys.executable, "-m", "celery", "-A", "worker", "--broker", broker, *arguments]


@pytest.fixture(scope="module")
def deployment(tmp_path_factory):
    deployment = Deployment(tmp_path_factory.mktemp("celery"), **QUICK_RECOVERY)
    try:
        deployment.start_redis()
        deployment.start_api()
        deployment.worker = None
        yield deployment
    finally:
        deployment.close()


@pytest.fixture
def worker(deployment):
    """Told of the store only by `--broker`."""
    if deployment.worker is None:
        started = command(deployment.redis_url, "worker", "--concurrency", 2, "--hostname", "one@test")
        deployment.worker = deployment.run("celery", started, **QUICK_RECOVERY)
    wait_until(lambda: deployment.http.get("/readyz").json().get("workers") == 2, "both solving processes")
    return deployment.worker


@pytest.fixture
def control(deployment):
    with make_celery(WorkerSettings(redis_url=deployment.redis_url)) as celery:
        yield celery.control


def test_the_queue_holds_a_message_for_each_waiting_job_whatever_is_lost_or_repeated(deployment, request):
    def settles_at(length):
        wait_until(lambda: deployment.store.llen(MESSAGES) == length, f"{length} messages")

    first, cancelled = deployment.submit(THREE_TOWNS), deployment.submit(THREE_TOWNS)
    sweep = deployment.start_sweep(first, {"vary": "demand_scale", "values": [1, 2, 3]})
    settles_at(5)
    deployment.cancel(cancelled)
    settles_at(4)
    deployment.store.lpush(MESSAGES, *deployment.store.lrange(MESSAGES, 0, -1))
    settles_at(4)
    deployment.store.delete(MESSAGES)
    settles_at(4)

    request.getfixturevalue("worker")
    for job_id in (first, *(point["job_id"] for point in sweep["points"])):
        assert statuses(deployment, job_id) == ["queued", "running", "succeeded"]
    settles_at(0)


def test_a_message_that_comes_again_while_its_job_runs_starts_nothing(deployment, worker, control):
    job_id = deployment.with_a_design(deployment.submit(long_job()))["id"]
    (task,) = control.inspect(limit=1, timeout=30).active()["one@test"]
    assert task["name"] == TASK

    def tasks_taken():
        return control.inspect(limit=1, timeout=30).stats()["one@test"]["total"][TASK]

    before = tasks_taken()
    control.app.send_task(TASK, task_id=task["id"])
    wait_until(lambda: tasks_taken() > before)
    assert deployment.solve(THREE_TOWNS)["optimal"]
    assert deployment.cancel(job_id)["attempts"] == len(worker.log_lines("Job started", job_id=job_id)) == 1
    assert_sound_history(deployment, job_id)


def test_status_finds_the_worker(deployment, worker):
    asked = command(deployment.redis_url, "status", "--json", "--destination", "one@test", "--timeout", "30")
    answer = subprocess.run(asked, env=environment(), capture_output=True, text=True, check=True)
    assert json.loads(answer.stdout.splitlines()[0]) == {"one@test": {"ok": "pong"}}


def test_a_monitor_hears_heartbeats_and_which_job_each_task_ran(deployment, worker, control):
    """As Flower listens."""
    heard, job_id = [], None
    control.enable_events(reply=True, limit=1, timeout=30)
    with control.app.connection_for_read() as connection:
        receiver = control.app.events.Receiver(connection, {"*": heard.append})
        for _ in receiver.itercapture(limit=100, timeout=30):
            job_id = job_id or deployment.submit(THREE_TOWNS)
            beats = [event["hostname"] for event in heard if event["type"] == "worker-heartbeat"]
            results = [event["result"] for event in heard if event["type"] == "task-succeeded"]
            if beats and repr(job_id) in results:
                break
    assert (beats[0], results.count(repr(job_id))) == ("one@test", 1)


def test_a_user_that_loses_its_channels_loses_only_remote_control(deployment, worker, control):
    running = deployment.with_a_design(deployment.submit(long_job()))["id"]
    deployment.store.execute_command("ACL", "SETUSER", "default", "resetchannels")
    try:
        wait_until(lambda: any("allchannels" in line.get("cause", "") for line in worker.log_lines()))
        assert deployment.solve(THREE_TOWNS)["optimal"]
        assert deployment.cancel(running)["attempts"] == 1
    finally:
        deployment.store.execute_command("ACL", "SETUSER", "default", "allchannels")
    # The worker looks again when it connects, and otherwise only twice a minute.
    waiting = wait_until(
        lambda: [c for c in deployment.store.client_list() if c["cmd"] == "brpop" and "b" in c["flags"]]
    )
    deployment.store.client_kill_filter(_id=waiting[0]["id"])
    wait_until(lambda: control.ping(limit=1))


def test_a_remote_shutdown_hands_the_job_back(deployment, worker, control):
    job_id = deployment.with_a_design(deployment.submit(long_job()))["id"]
    control.shutdown()
    assert worker.process.wait(60) == 0
    job = deployment.job(job_id)
    assert (job["status"], job["attempts"], deployment.status_of("/readyz")) == ("queued", 0, 503)
    assert "Traceback" not in worker.output


def test_a_broker_that_is_not_the_store_is_refused(deployment):
    asked = command(deployment.redis_url, "status")
    other = environment(redis_url=deployment.redis_url.replace("/0", "/1"))
    answer = subprocess.run(asked, env=other, capture_output=True, text=True)
    assert (answer.returncode, "differ" in answer.stderr) == (1, True)


def test_celery_checks_a_certificate_unless_the_url_says_otherwise():
    assert broker_address("rediss://a:b%2F;c@[::1]:7000?db=2&ssl_ca_certs=/ca.pem") == {
        "broker_url": "redis://a:b%2F%3Bc@[::1]:7000/2",
        "broker_use_ssl": {"ssl_cert_reqs": "required", "ssl_ca_certs": "/ca.pem"},
    }
    assert broker_address("rediss://[::1]?ssl_cert_reqs=none")["broker_use_ssl"] == {"ssl_cert_reqs": "none"}
