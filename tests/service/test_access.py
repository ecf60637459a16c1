import re
import stat

import httpx
import pytest

from tests.service.checks import assert_problem
from tests.support.instances import THREE_TOWNS, long_job
from tests.support.service import FRIEND, KEYS

FIRST_KEY, SECOND_KEY = KEYS


def operations(service, job_id):
    for path, methods in service.get("/openapi.json")["paths"].items():
        if path.startswith("/v1"):
            yield from ((method, path.replace("{id}", job_id)) for method in methods)


@pytest.mark.parametrize(
    "offered", [None, "Bearer", f"Bearer {FIRST_KEY[:-1]}", f"Basic {FIRST_KEY}", b"Bearer \xe9"]
)
def test_every_route_of_the_api_needs_a_valid_key(keyed, offered):
    with httpx.Client(base_url=keyed.url, headers={"Authorization": offered} if offered else {}) as stranger:
        for method, path in operations(keyed, keyed.ended(keyed.submit(THREE_TOWNS))["id"]):
            response = stranger.request(method, path)
            assert_problem(response, 401)
            assert response.headers["WWW-Authenticate"] == "Bearer"
        for path in ("/", "/docs", "/healthz", "/readyz", "/metrics"):
            assert stranger.get(path).status_code == 200


def test_a_key_sees_only_its_own_jobs(keyed, second):
    headers = {"Idempotency-Key": "the same for both"}
    job_id = keyed.ended(keyed.submit(THREE_TOWNS, headers=headers))["id"]
    for method, path in operations(keyed, job_id):
        if job_id in path:
            query = "?format=csv" * path.endswith("/export")
            assert_problem(second.http.request(method, path + query, content="{}"), 404)
    assert second.submit(THREE_TOWNS, headers=headers) != job_id
    assert job_id not in second.http.get("/v1/jobs").text
    assert keyed.job(job_id)["status"] == "succeeded"


def test_each_key_has_its_own_allowance_of_queued_jobs(keyed, second):
    running = keyed.when(keyed.submit(long_job()), lambda job: job["status"] == "running")["id"]
    headers = {"Idempotency-Key": "second in line"}
    queued = keyed.submit(THREE_TOWNS), keyed.submit(THREE_TOWNS, headers=headers)
    refused = keyed.http.post("/v1/jobs", json=THREE_TOWNS)
    assert_problem(refused, 429, "2 queued jobs")
    assert int(refused.headers["Retry-After"]) > 0
    assert keyed.submit(THREE_TOWNS, headers=headers) == queued[1]
    theirs = second.submit(THREE_TOWNS)
    keyed.cancel(running)
    for client, job_id in ((second, theirs), (keyed, queued[1])):
        client.ended(job_id)
    keyed.ended(keyed.submit(THREE_TOWNS))


def test_a_sweep_counts_against_the_allowance_and_is_accepted_whole_or_not_at_all(keyed):
    running = keyed.when(keyed.submit(long_job()), lambda job: job["status"] == "running")["id"]
    queued = keyed.submit(THREE_TOWNS)
    path, asked = f"/v1/jobs/{queued}/sweeps", {"vary": "demand_scale", "steps": 2}
    assert_problem(keyed.http.post(path, json=asked), 429, "2 more", "2 queued jobs")
    assert_problem(keyed.http.post(path, json=asked | {"steps": 3}), 422, "/steps", "limit of 2")
    assert [job["id"] for job in keyed.get("/v1/jobs", status="queued")["jobs"]] == [queued]
    keyed.cancel(running)
    keyed.ended(queued)
    assert keyed.ended_sweep(keyed.start_sweep(queued, asked)["id"])["status"] == "succeeded"


def test_one_keys_sweep_does_not_hold_up_another_keys_job_and_is_hidden_from_it(keyed, second):
    running = keyed.when(keyed.submit(long_job()), lambda job: job["status"] == "running")["id"]
    sweep = keyed.start_sweep(running, {"vary": "demand_scale", "steps": 2})
    theirs = second.submit(THREE_TOWNS)
    keyed.cancel(running)
    assert second.ended(theirs)["status"] == "succeeded"
    assert keyed.get(sweep["urls"]["self"])["counts"]["queued"] >= 1

    for method, path in operations(keyed, sweep["id"]):
        if f"/sweeps/{sweep['id']}" in path:
            assert_problem(second.http.request(method, path), 404)
    assert second.get("/v1/sweeps")["sweeps"] == []
    assert keyed.http.delete(sweep["urls"]["self"]).status_code == 204


def test_keys_are_neither_logged_nor_stored(keyed):
    job_id = keyed.ended(keyed.submit(THREE_TOWNS))["id"]
    keyed.http.get("/v1/jobs", headers={"Authorization": f"Bearer {SECOND_KEY}-mistyped"})
    stored = b"".join(file.read_bytes() for file in keyed.data_dir.rglob("*") if file.is_file())
    for written in (keyed.program.output, stored.decode("latin-1")):
        assert job_id in written
        assert FIRST_KEY not in written
        assert SECOND_KEY not in written


def test_a_named_origin_may_call_from_a_browser_and_no_other(keyed):
    asking = {
        "Access-Control-Request-Method": "POST",
        "Access-Control-Request-Headers": "authorization,content-type",
    }
    preflight = httpx.options(f"{keyed.url}/v1/jobs", headers=asking | {"Origin": FRIEND})
    assert (preflight.status_code, preflight.headers["Access-Control-Allow-Origin"]) == (200, FRIEND)
    other = keyed.http.get("/v1/jobs", headers={"Origin": "https://other.example"})
    assert "Access-Control-Allow-Origin" not in other.headers


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Host": "other.example", "Origin": "http://other.example"},
        {"Host": "localhost.other.example"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image"},
    ],
)
def test_without_keys_another_site_is_refused(service, headers):
    assert_problem(service.http.post("/v1/jobs", json=THREE_TOWNS, headers=headers), 403, "NETDESIGN_")
    assert_problem(service.http.get("/v1/jobs", headers=headers), 403)


@pytest.mark.parametrize("host", ["localhost:8000", "127.0.0.1:9", "[::1]:8000", "LOCALHOST"])
def test_without_keys_the_services_own_page_is_served(service, host):
    headers = {"Host": host, "Origin": f"http://{host.lower()}", "Sec-Fetch-Site": "same-origin"}
    assert service.http.post("/v1/instances/validate", json=THREE_TOWNS, headers=headers).status_code == 200


def test_other_users_cannot_reach_the_embedded_store(service):
    assert service.part("store").net_connections("inet") == []
    for path in (service.data_dir, service.data_dir / "store", service.data_dir / "store/store.sock"):
        assert path.stat().st_mode & (stat.S_IRWXG | stat.S_IRWXO) == 0


def test_pages_load_only_from_the_service_under_a_strict_policy(service):
    for path in ("/", "/docs"):
        response = service.http.get(path)
        assert "default-src 'none'; script-src 'self';" in response.headers["Content-Security-Policy"]
        assert response.headers["X-Content-Type-Options"] == "nosniff"
    assets = re.findall(r'(?:src|href)="([^"]+)"', service.http.get("/docs").text)
    assert len(assets) == 4
    assert all("//" not in asset and service.status_of(f"/{asset}") == 200 for asset in assets)
