"""Runs a job, a sweep and each export through a generated client: `use_client.py URL KEY INSTANCE`."""

import io
import json
import sys
from pathlib import Path

from netdesign_client import AuthenticatedClient, models
from netdesign_client.api.instances import get_template, import_files
from netdesign_client.api.jobs import amend_job, get_instance, list_jobs, submit_job, submit_scenario
from netdesign_client.api.progress import stream_events
from netdesign_client.api.results import export_design, get_appraisal, get_result, get_summary, list_routes
from netdesign_client.api.sweeps import submit_sweep
from netdesign_client.types import File

BEGINNINGS = {
    "geojson": b"{",
    "csv": b"id,from,to",
    "svg": b"<?xml",
    "gpkg": b"SQLite format 3",
    "xlsx": b"PK",
    "html": b"<!doctype html>",
}

url, key, path = sys.argv[1:]
api = {
    "client": AuthenticatedClient(url, key, raise_on_unexpected_status=True, httpx_args={"trust_env": False})
}
document = json.loads(Path(path).read_text()) | {"options": {"seed": 7}}

job = submit_job.sync(body=models.Instance.from_dict(document), wait=60, priority=1, **api)
assert (job.status, job.priority) == ("succeeded", 1), job
assert get_result.sync(job.id, **api).upper_bound == get_summary.sync(job.id, **api).upper_bound == 132
assert get_appraisal.sync(job.id, **api).total == 3
assert list_routes.sync(job.id, **api).routes[0].nodes == ["A", "C"]
assert b"event: result" in stream_events.sync_detailed(job.id, **api).content

for format in models.ExportDesignFormat:
    content = export_design.sync(job.id, format_=format, **api).payload.read()
    assert content.startswith(BEGINNINGS[format]), (format, content[:40])

asked = models.SweepRequest(vary=models.SweepRequestVary.BUDGET, values=[1, 100])
sweep = submit_sweep.sync(job.id, body=asked, wait=60, **api)
assert [(point.error_code, point.upper_bound) for point in sweep.points] == [("no_design", None), (None, 132)]
assert [choice.points for choice in sweep.choices] == [[1]]
ended = [models.ListJobsStatusItem.SUCCEEDED, models.ListJobsStatusItem.FAILED]
assert len(list_jobs.sync(status=ended, study_id=job.id, **api).jobs) == 3

# The client sends only what it is given, so these change nothing else.
amend_job.sync(job.id, body=models.Amendment(keep=True), **api)
assert amend_job.sync(job.id, body=models.Amendment(name="Renamed"), **api).keep
child = submit_scenario.sync(job.id, body=models.Scenario(options=models.Options(time_limit=5)), **api)
assert get_instance.sync(child.id, **api).options.seed == 7

template = File(io.BytesIO(get_template.sync(**api).payload.read()), "template.xlsx")
assert import_files.sync(body=models.ImportFilesBody(files=[template]), **api).size.links > 0
assert get_result.sync("0" * 24, **api).code == "no_such_job"
