"""Data directories written by earlier releases open whole. See `stored_data.py`."""

import gzip
import json
import shutil
from pathlib import Path

import pytest

from tests.service.checks import QUICK_RECOVERY, assert_sound_history
from tests.service.stored_data import GROWTH, IDEMPOTENT, SETTINGS, answers_about
from tests.support.instances import THREE_TOWNS
from tests.support.service import running_service
from worker.store.record import FORMAT


def assert_holds_all_of(actual, expected):
    """A later release may add fields, and may sum costs in another order."""
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert_holds_all_of(actual[key], value)
    elif isinstance(expected, list):
        for pair in zip(actual, expected, strict=True):
            assert_holds_all_of(*pair)
    else:
        assert actual == (pytest.approx(expected, rel=1e-12) if isinstance(expected, float) else expected)


@pytest.mark.parametrize("format", range(1, FORMAT + 1))
def test_ended_jobs_read_as_they_did_and_unfinished_ones_finish(tmp_path, format):
    folder = Path(__file__).with_name(f"format_{format}")
    expected = json.loads(gzip.decompress((folder / "expected.json.gz").read_bytes()))
    jobs = expected["jobs"]
    shutil.copytree(folder / "data", tmp_path / "data")
    with running_service(tmp_path, **SETTINGS | QUICK_RECOVERY | {"max_attempts": 3}) as service:
        assert [job["id"] for job in service.get("/v1/jobs")["jobs"]] == list(jobs.values())[::-1]
        study = service.get("/v1/jobs", study=jobs["succeeded"])["jobs"][::-1]
        related = [job_id for name, job_id in jobs.items() if "scenario" in name or "point" in name]
        assert [job["id"] for job in study] == [jobs["succeeded"], *related]
        assert service.get(f"/v1/jobs/{jobs['scenario']}/summary")["built_count"] == 2
        assert len(expected["answers"]) == {1: 5, 2: 7, 3: 7}.get(format, 8)
        for job_id, answers in expected["answers"].items():
            assert_holds_all_of(answers_about(service, job_id), answers)
        assert service.submit(THREE_TOWNS, headers=IDEMPOTENT) == jobs["succeeded"]
        assert service.status_of(f"/v1/jobs/{jobs['scenario']}/result?format=geojson") == 200
        if format > 3:
            assert service.get(f"/v1/jobs/{jobs['with flows']}/routes")["total"] > 0

        service.when(jobs["running"], lambda job: job["status"] == "running")
        service.cancel(jobs["running"])
        assert_sound_history(service, jobs["running"])
        assert assert_sound_history(service, jobs["queued scenario"])["changes"]["dropped"] == ["2"]

        sweep = service.start_sweep(jobs["succeeded"], GROWTH)["id"]
        if format > 1:
            ended, sweep = expected["sweeps"]["ended"], expected["sweeps"]["queued"]
            assert_holds_all_of(service.get(ended["urls"]["self"]), ended)
        assert [point["upper_bound"] for point in service.ended_sweep(sweep)["points"]] == [132, 204]
