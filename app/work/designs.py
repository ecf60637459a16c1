"""Views of a stored job's design."""

import json
from typing import Any

from solver.analysis.routes import RoutePage, list_routes
from solver.formats.writers import Export, Format, export
from solver.model.result import StopReason
from solver.network.evaluation import evaluate
from worker.documents import instance_text, open_instance
from worker.results import job_result
from worker.store.record import StoredInstance, StoredJob


def price_saved_design(job: StoredJob) -> bytes:
    """The design and bounds that a worker last saved, as a result's JSON."""
    record, parts = job
    assert record.progress is not None, "a design is only ever saved with its bounds"
    design = evaluate(open_instance(job.instance), json.loads(parts["design"]))
    stop_reason: StopReason | None = "cancelled" if record.status == "cancelled" else None
    result = job_result(design, record.progress, stop_reason, record.warnings, parts.get("baseline"))
    return result.model_dump_json().encode()


def needs_native_code(instance: StoredInstance, format: Format) -> bool:
    """PROJ would read the user's `crs`, which the API's own process must not risk."""
    return format == "gpkg" or (
        format == "geojson" and json.loads(instance_text(instance)).get("crs") is not None
    )


def export_result(instance: StoredInstance, result: bytes, format: Format) -> Export:
    return export(open_instance(instance), json.loads(result), format)


def page_of_routes(job: StoredJob, **filters: Any) -> RoutePage:
    if "result" in job.parts:
        link_ids = [link["id"] for link in json.loads(job.parts["result"])["links"]]
    else:
        link_ids = json.loads(job.parts["design"])
    return list_routes(open_instance(job.instance), link_ids, **filters)
