"""Views of a stored job's design."""

import functools
import json
from typing import Any

from pydantic import Field

from solver.analysis.routes import RoutePage, routes_over
from solver.formats.writers import Export, Format, export
from solver.model.result import StopReason
from solver.network import Network, build_network
from solver.network.evaluation import evaluate
from worker.documents import instance_text, open_instance
from worker.results import job_result
from worker.store.record import StoredInstance, StoredJob

PAGE_BYTES = 30_000_000


class Routes(RoutePage):
    next_cursor: str | None = Field(description="Null on the last page.")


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


def page_of_routes(job: StoredJob, offset: int, **selection: Any) -> bytes:
    """As the JSON of `Routes`."""
    if "result" in job.parts:
        link_ids = [link["id"] for link in json.loads(job.parts["result"])["links"]]
    else:
        link_ids = json.loads(job.parts["design"])
    page = routes_over(_network(job.instance), link_ids, offset=offset, most_bytes=PAGE_BYTES, **selection)
    end = offset + len(page.routes)
    next_cursor = str(end) if end < page.total else None
    return Routes(routes=page.routes, total=page.total, next_cursor=next_cursor).model_dump_json().encode()


@functools.lru_cache(maxsize=2)
def _network(instance: StoredInstance) -> Network:
    """Kept for the next page."""
    return build_network(open_instance(instance))
