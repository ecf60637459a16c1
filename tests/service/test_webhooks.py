"""Webhooks, from a real API to a receiver on loopback. A cancel ends a job, so no worker is needed."""

import base64
import shutil
import threading
import time
from collections import defaultdict
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise

import pytest
from standardwebhooks import Webhook

from app.settings import Settings
from app.webhooks.addresses import objection_to
from app.webhooks.courier import MOST_ATTEMPTS, pause_after
from tests.service.by_hand import Store
from tests.service.checks import assert_problem
from tests.support.instances import THREE_TOWNS, THREE_TOWNS_OPTIMUM
from tests.support.outside import Deployment
from tests.support.processes import wait_until
from worker.attempt import Attempt

pytestmark = pytest.mark.skipif(not shutil.which("redis-server"), reason="redis-server is not installed")

SECRETS = [f"whsec_{base64.b64encode(letter * 32).decode()}" for letter in (b"a", b"b")]


class Receiver(BaseHTTPRequestHandler):
    """The path lists the answers to give in turn. 0 is none until the test allows it."""

    def do_POST(self):
        calls = self.server.calls[self.path]
        calls.append(
            (time.monotonic(), dict(self.headers), self.rfile.read(int(self.headers["Content-Length"])))
        )
        answers = self.path.partition("?")[0].split("/")[1:]
        if not (status := int(answers[min(len(calls), len(answers)) - 1])):
            self.server.released.wait()
            return
        self.send_response(status)
        self.send_header("Location", "/200?redirected")
        self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def receiver():
    with ThreadingHTTPServer(("127.0.0.1", 0), Receiver) as server:
        server.calls, server.released = defaultdict(list), threading.Event()
        server.host = f"127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        yield server
        server.released.set()
        server.shutdown()


@pytest.fixture(scope="module")
def api(tmp_path_factory, receiver):
    settings = {"webhook_hosts": receiver.host, "webhook_secret": ",".join(SECRETS)}
    deployment = Deployment(tmp_path_factory.mktemp("webhooks"), **settings)
    try:
        deployment.start_redis()
        deployment.start_api()
        yield deployment
    finally:
        deployment.close()


def ended_with(api, receiver, path):
    return api.cancel(api.submit(THREE_TOWNS, params={"webhook": f"http://{receiver.host}{path}"}))["id"]


def settled(api, job_id):
    return api.when(job_id, lambda job: job["webhook"]["status"] in ("delivered", "failed"))["webhook"]


def test_an_ended_job_is_posted_signed_while_another_receiver_hangs(api, receiver):
    hanging = ended_with(api, receiver, "/0")
    wait_until(lambda: receiver.calls["/0"])
    job_id = api.submit(THREE_TOWNS, params={"webhook": f"http://{receiver.host}/204"})
    assert api.job(job_id)["webhook"]["status"] == "waiting"
    Attempt(Store(api.redis_url, None).attempts.claim("token"), None, threading.Event()).run()

    assert settled(api, job_id) | {"url": ""} == {
        "url": "",
        "status": "delivered",
        "attempts": 1,
        "error": None,
    }
    ((_, headers, body),) = receiver.calls["/204"]
    notice, again = (Webhook(secret).verify(body, headers) for secret in SECRETS)
    job = api.job(job_id)
    assert (notice, notice["type"]) == (again, "job.succeeded")
    assert notice["data"] | {"webhook": None} == job | {"webhook": None}
    assert job["progress"]["upper_bound"] == THREE_TOWNS_OPTIMUM
    assert api.job(hanging)["webhook"]["status"] == "sending"
    api.http.delete(f"/v1/jobs/{hanging}")
    assert api.metrics()["netdesign_webhooks_due"] == 0


def test_a_redirect_is_not_followed_and_attempts_go_on_after_a_restart_with_longer_pauses(api, receiver):
    job_id = ended_with(api, receiver, "/307/500/200")
    api.when(job_id, lambda job: job["webhook"]["error"] == "the answer was 500")
    api.api.kill()
    api.redis.kill()
    api.start_redis()
    api.start_api()
    assert settled(api, job_id)["status"] == "delivered"
    times, headers, _ = zip(*receiver.calls["/307/500/200"], strict=True)
    first, second = (later - earlier for earlier, later in pairwise(times))
    assert (first >= 1, second >= 3, len({each["webhook-id"] for each in headers})) == (True, True, 1)
    assert "/200?redirected" not in receiver.calls


def test_it_is_given_up_when_the_receiver_is_gone_or_after_more_than_a_day(api, receiver):
    assert settled(api, ended_with(api, receiver, "/410"))["status"] == "failed"
    job_id = api.submit(THREE_TOWNS, params={"webhook": f"http://{receiver.host}/503"})
    api.store.hset(f"netdesign:record:{job_id}", "webhook_attempts", MOST_ATTEMPTS - 1)
    api.cancel(job_id)
    assert (settled(api, job_id)["status"], len(receiver.calls["/503"])) == ("failed", 1)
    assert sum(map(pause_after, range(1, MOST_ATTEMPTS))) > 86_400


def test_a_sweep_is_posted_once_when_no_point_is_left_to_end(api, receiver):
    parent, asked = api.cancel(api.submit(THREE_TOWNS))["id"], {"vary": "demand_scale", "values": [1, 2, 3]}
    sweep = api.start_sweep(parent, asked, params={"webhook": f"http://{receiver.host}/200?sweep"})
    *cancelled, deleted = (point["job_id"] for point in sweep["points"])
    assert [api.cancel(job_id)["webhook"] for job_id in cancelled] == [None, None]
    assert api.get(sweep["urls"]["self"])["webhook"]["status"] == "waiting"
    api.http.delete(f"/v1/jobs/{deleted}")
    wait_until(lambda: api.get(sweep["urls"]["self"])["webhook"]["status"] == "delivered")
    ((_, headers, body),) = receiver.calls["/200?sweep"]
    notice = Webhook(SECRETS[0]).verify(body, headers)
    assert (notice["type"], notice["data"]["id"]) == ("sweep.cancelled", sweep["id"])


def test_an_address_that_is_not_listed_makes_no_job(api, receiver, service):
    before = api.metrics()["netdesign_jobs_submitted_total"]
    for client, host in ((api, f"localhost:{receiver.server_port}"), (service, receiver.host)):
        refused = client.http.post("/v1/jobs", params={"webhook": f"http://{host}/200"}, json=THREE_TOWNS)
        assert_problem(refused, 422, "webhook_not_allowed", "NETDESIGN_WEBHOOK_HOSTS")
    assert api.metrics()["netdesign_jobs_submitted_total"] == before


def test_a_host_is_allowed_only_whole_and_on_its_port():
    hosts = ["Tools.example", "pinned.example:443", "[::1]:9000"]
    allowed = ["http://tools.EXAMPLE:81/a?b", "https://pinned.example/", "http://[::1]:9000"]
    refused = [
        *("", "tools.example", "ftp://tools.example", "http://tools.example:0", "http://tools.example:99999"),
        *("http://a.tools.example", "http://tools.example.other.example", "http://user@tools.example"),
        *("http://pinned.example", "http://[::1]", "http://tools.example/\n", "http://xn--/"),
    ]
    assert [url for url in allowed + refused if objection_to(url, hosts) is None] == allowed


@pytest.mark.parametrize(
    ("hosts", "secret"),
    [("tools.example", ""), ("tools.example", "not base64!"), ("https://a.example", SECRETS[0])],
)
def test_settings_that_could_send_nothing_are_refused_at_the_start(hosts, secret):
    with pytest.raises(ValueError, match="webhook_"):
        Settings(webhook_hosts=hosts, webhook_secret=secret)
