"""Has the service write a data directory with a job in each state, for later releases to open.

When the record's format changes, add a folder: `python -m tests.service.stored_data tests/service/format_5`.
Never write an earlier format's folder again.
"""

import gzip
import json
import shutil
import sys
import tempfile
from pathlib import Path

import psutil

from solver.model.generator import paper_instance
from tests.support.instances import THREE_TOWNS, congested_grid
from tests.support.processes import wait_until
from tests.support.service import running_service

KEY = "stored-data"
SETTINGS = {"workers": 1, "api_keys": KEY, "retention_days": 365_000, "max_attempts": 1}
IDEMPOTENT = {"Idempotency-Key": "once"}
GROWTH = {"vary": "demand_scale", "values": [1, 2]}
SLOW = paper_instance(70) | {"options": {"gap": 0, "threads": 1, "time_limit": 600}}


def solver_of(service, job_id):
    return psutil.Process(service.program.log_lines("Job started", job_id=job_id)[0]["pid"])


def make_jobs(service):
    jobs = {"succeeded": service.ended(service.submit(THREE_TOWNS, headers=IDEMPOTENT))["id"]}
    changes = {"links": {"2": {"status": "forbidden"}}}
    scenarios = f"/v1/jobs/{jobs['succeeded']}/scenarios"
    jobs["scenario"] = service.http.post(f"{scenarios}?wait=60", json=changes).json()["id"]
    service.http.patch(f"/v1/jobs/{jobs['scenario']}", json={"name": "Kept", "keep": True})
    sweep = service.start_sweep(jobs["succeeded"], GROWTH, params={"wait": 60})
    jobs |= {f"ended point {k}": point["job_id"] for k, point in enumerate(sweep["points"])}
    jobs["with flows"] = service.ended(service.submit(congested_grid(), params={"priority": 3}))["id"]
    for state in ("failed", "cancelled with no worker"):
        jobs[state] = service.with_a_design(service.submit(SLOW))["id"]
        solver = solver_of(service, jobs[state])
        solver.suspend()
        if state != "failed":
            service.http.post(f"/v1/jobs/{jobs[state]}/cancel?wait=0")
        solver.kill()
        service.ended(jobs[state])
    jobs["running"] = service.with_a_design(service.submit(SLOW))["id"]
    solver_of(service, jobs["running"]).suspend()
    jobs["cancelled while queued"] = service.cancel(service.submit(THREE_TOWNS))["id"]
    jobs["queued scenario"] = service.http.post(scenarios, json=changes).json()["id"]
    sweep = service.start_sweep(jobs["succeeded"], GROWTH)
    return jobs | {f"queued point {k}": point["job_id"] for k, point in enumerate(sweep["points"])}


def answers_about(service, job_id):
    """What the API says of an ended job."""
    views = {
        view: service.http.get(f"/v1/jobs/{job_id}/{view}") for view in ("instance", "result", "incumbent")
    }
    answers = {view: response.json() for view, response in views.items() if response.is_success}
    return answers | {"job": service.job(job_id), "events": [list(event) for event in service.events(job_id)]}


def write(folder):
    with tempfile.TemporaryDirectory() as scratch, running_service(Path(scratch), **SETTINGS) as service:
        jobs = make_jobs(service)
        with service.store() as store:
            store.bgrewriteaof()
            wait_until(lambda: not store.info("persistence")["aof_rewrite_in_progress"])
        # Copied before any read, so that the result of the job cancelled with no worker is not yet stored.
        shutil.copytree(service.data_dir / "store/appendonlydir", folder / "data/store/appendonlydir")
        ended = [job_id for job_id in jobs.values() if service.job(job_id)["finished_at"]]
        expected = {"jobs": jobs, "answers": {job_id: answers_about(service, job_id) for job_id in ended}}
        queued_sweep, ended_sweep = service.get("/v1/sweeps")["sweeps"]
        expected["sweeps"] = {"ended": service.get(ended_sweep["urls"]["self"]), "queued": queued_sweep["id"]}
    (folder / "expected.json.gz").write_bytes(gzip.compress(json.dumps(expected).encode(), mtime=0))


if __name__ == "__main__":
    write(Path(sys.argv[1]))
