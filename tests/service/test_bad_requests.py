import gzip
import json

import pytest

from tests.service.checks import assert_problem
from tests.support.instances import THREE_TOWNS

GOOD = json.dumps(THREE_TOWNS)
ABSENT = "0" * 24
BAD_BODIES = {
    "NaN": (GOOD.replace(": 12", ": NaN"), "/demands/0/amount"),
    "1e999": (GOOD.replace(": 12", ": 1e999"), "/demands/0/amount"),
    "a huge integer": (GOOD.replace(": 12", ": " + "9" * 5000), "/demands/0/amount"),
    "a lone surrogate": (GOOD.replace("three towns", "\\ud800"), "/name"),
    "a lone surrogate in a key": (GOOD.replace('"name"', '"\\udc00"'), "surrogate"),
    "truncated": (GOOD[:-20], "JSON"),
    "empty": ("", "empty"),
    "a file's name": ("three-towns.json", "JSON"),
    "not an object": ("[1, 2]", "object"),
    "deep nesting": ("[" * 100_000, "nested"),
    "not text": (b"\xc3\x28\xa0\xa1", "UTF-8"),
}


@pytest.mark.parametrize("name", BAD_BODIES)
def test_a_bad_body_gets_a_422_that_says_why(service, name):
    body, word = BAD_BODIES[name]
    parent = service.submit(THREE_TOWNS)
    for path in ("/v1/jobs", "/v1/instances/validate", f"/v1/jobs/{parent}/scenarios"):
        response = service.http.post(path, content=body)
        assert_problem(response, 422, word)
        assert all(fault.keys() == {"pointer", "code", "detail"} for fault in response.json()["errors"])
        assert len(response.content) < 2000


@pytest.mark.parametrize(
    ("body", "headers"),
    [
        (GOOD, {"Content-Type": "application/x-www-form-urlencoded"}),
        (GOOD.encode("utf-8-sig"), {}),
        (GOOD.encode("utf-16"), {"Content-Type": "application/json; charset=utf-16"}),
        (gzip.compress(GOOD.encode()), {"Content-Encoding": "gzip"}),
        (gzip.compress(GOOD[:50].encode()) + gzip.compress(GOOD[50:].encode()), {}),
    ],
    ids=["plain curl -d", "BOM", "UTF-16", "gzip", "unlabelled gzip in two members"],
)
def test_a_good_body_is_read_however_it_is_sent(service, body, headers):
    job = service.http.post("/v1/jobs", content=body, headers=headers).json()
    assert service.get(job["urls"]["instance"]) == THREE_TOWNS


@pytest.mark.parametrize(
    "body", [GOOD.encode(), gzip.compress(GOOD.encode())[:-9], b"\x1f\x8b\x08" + b"\xff" * 30]
)
def test_broken_gzip_is_refused_with_advice(service, body):
    response = service.http.post("/v1/jobs", content=body, headers={"Content-Encoding": "gzip"})
    assert_problem(response, 400, "--data-binary")


def test_a_form_upload_and_an_unknown_encoding_are_told_what_to_send(service):
    assert_problem(service.http.post("/v1/jobs", files={"file": GOOD}), 415, "/v1/instances/import")
    assert_problem(
        service.http.post("/v1/jobs", content=GOOD, headers={"Content-Encoding": "br"}), 415, "gzip"
    )


def test_the_list_of_faults_is_capped(service):
    demands = [{"origin": "A", "destination": "C", "amount": -1}] * 500
    response = service.http.post("/v1/jobs", json=THREE_TOWNS | {"demands": demands})
    assert len(response.json()["errors"]) == 100


@pytest.mark.parametrize(
    "path",
    [
        "?status=done",
        "?limit=0",
        "?cursor=x",
        f"/{ABSENT}?wait=61",
        f"/{ABSENT}?wait=nan",
        f"/{ABSENT}/result?format=pdf",
    ],
)
def test_a_bad_parameter_is_named(service, path):
    name = path.split("?")[1].split("=")[0]
    assert_problem(service.http.get(f"/v1/jobs{path}"), 422, f'"pointer":"/{name}"')


@pytest.mark.parametrize(
    "view", ["", "/events", "/progress", "/result", "/incumbent", "/routes", "/instance"]
)
def test_a_missing_job_is_a_404(service, view):
    real = service.submit(THREE_TOWNS)
    for job_id in (ABSENT, f"{real}:instance", "%00"):
        assert_problem(service.http.get(f"/v1/jobs/{job_id}{view}"), 404, "no such job")


def test_an_unknown_route_or_method_is_a_problem_too(service):
    assert_problem(service.http.get("/v1/job"), 404, "/docs")
    assert_problem(service.http.get("/static/missing.js"), 404)
    response = service.http.put("/v1/jobs")
    assert_problem(response, 405)
    assert response.headers["Allow"] == "GET, POST"
