"""The API, as tests call it."""

import json
from typing import Any, NamedTuple

import httpx

from tests.support.processes import PATIENCE_SECONDS, wait_until

ENDED = ("succeeded", "failed", "cancelled")
COMPILING_SECONDS = 900


class SentEvent(NamedTuple):
    id: int
    kind: str
    data: Any


def read_events(response):
    fields = {}
    for line in response.iter_lines():
        if line:
            name, _, value = line.partition(": ")
            fields[name] = value
            continue
        if "data" in fields:
            yield SentEvent(int(fields["id"]), fields["event"], json.loads(fields["data"]))
        fields = {}


class Client:
    def __init__(self, url, key=None):
        self.url = url
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        self.http = httpx.Client(base_url=url, headers=headers, timeout=PATIENCE_SECONDS, trust_env=False)

    def status_of(self, path):
        try:
            return self.http.get(path, timeout=10).status_code
        except httpx.TransportError:
            return None

    def wait_until_ready(self):
        wait_until(lambda: self.status_of("/readyz") == 200, "a worker to be ready", COMPILING_SECONDS)

    def get(self, path, **parameters):
        response = self.http.get(path, params=parameters)
        assert response.status_code == 200, response.text
        return response.json()

    def submit(self, instance, **request):
        """The new job's id."""
        response = self.http.post("/v1/jobs", json=instance, **request)
        assert response.status_code == 202, response.text
        return response.json()["id"]

    def job(self, job_id):
        return self.get(f"/v1/jobs/{job_id}")

    def when(self, job_id, condition):
        """The job, once it meets the condition."""
        return wait_until(lambda: condition(job := self.job(job_id)) and job, f"a change in job {job_id}")

    def with_a_design(self, job_id):
        """The job, once it is running and has saved a design."""
        return self.when(job_id, lambda job: (job["progress"] or {}).get("upper_bound") is not None)

    def ended(self, job_id):
        def has_ended():
            job = self.get(f"/v1/jobs/{job_id}", wait=10)
            return job["status"] in ENDED and job

        return wait_until(has_ended, f"job {job_id} to end")

    def cancel(self, job_id):
        assert self.http.post(f"/v1/jobs/{job_id}/cancel").status_code == 200
        return self.ended(job_id)

    def result(self, job_id):
        self.ended(job_id)
        return self.get(f"/v1/jobs/{job_id}/result")

    def solve(self, instance):
        return self.result(self.submit(instance))

    def start_sweep(self, job_id, asked, **request):
        response = self.http.post(f"/v1/jobs/{job_id}/sweeps", json=asked, **request)
        assert response.status_code == 202, response.text
        assert response.headers["Location"] == response.json()["urls"]["self"]
        return response.json()

    def ended_sweep(self, sweep_id):
        def has_ended():
            sweep = self.get(f"/v1/sweeps/{sweep_id}", wait=10)
            return sweep["status"] in ENDED and sweep

        return wait_until(has_ended, f"sweep {sweep_id} to end")

    def stream(self, job_id, after=None):
        """A context manager for the response; pass that to `read_events`."""
        headers = {} if after is None else {"Last-Event-ID": str(after)}
        return self.http.stream("GET", f"/v1/jobs/{job_id}/events", headers=headers)

    def events(self, job_id, after=None):
        with self.stream(job_id, after) as response:
            assert response.status_code == 200
            return list(read_events(response))

    def metrics(self):
        lines = self.http.get("/metrics").text.splitlines()
        samples = (line.rsplit(" ", 1) for line in lines if not line.startswith("#"))
        return {name: float(value) for name, value in samples}
