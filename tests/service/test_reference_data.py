"""Reference instances that are kept outside the repository, in `shared` beside it."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.service.checks import assert_problem

REFERENCE = Path(__file__).parents[3] / "shared"
GZIP = {"Content-Encoding": "gzip"}

pytestmark = pytest.mark.skipif(not (REFERENCE / "cases.json").exists(), reason="no reference data")


def test_every_case_is_enclosed_or_refused_in_its_words(service):
    for case in json.loads((REFERENCE / "cases.json").read_text()):
        if "optimum" in case:
            result = service.solve(case["instance"])
            assert result["lower_bound"] <= case["optimum"] * (1 + 1e-9), case["name"]
            assert result["upper_bound"] >= case["optimum"] * (1 - 1e-9), case["name"]
        else:
            assert_problem(service.http.post("/v1/jobs", json=case["instance"]), 422, *case["refused_naming"])


def test_sioux_falls_is_solved_to_its_known_optimum(service, tmp_path):
    instance, optimum = REFERENCE / "bench/tntp-siouxfalls.json.gz", 5515200
    job_id = service.http.post("/v1/jobs", content=instance.read_bytes(), headers=GZIP).json()["id"]
    events = service.events(job_id)
    kinds = [event.data["status"] if event.kind == "status" else event.kind for event in events]
    assert kinds.index("running") < kinds.index("progress") < kinds.index("succeeded")
    assert events[-1].data["upper_bound"] == pytest.approx(optimum, rel=1e-9)

    (tmp_path / "result.json").write_text(json.dumps(events[-1].data))
    checker = [sys.executable, REFERENCE / "tools/check_result.py", instance, tmp_path / "result.json"]
    subprocess.run([*checker, str(optimum)], check=True)


def test_chicago_sketch_is_within_the_default_limits(service):
    body = (REFERENCE / "bench/tntp-chicago.json.gz").read_bytes()
    assert service.http.post("/v1/instances/validate", content=body, headers=GZIP).json()["demands"] > 93_000
