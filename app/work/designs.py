"""Views of a stored job's design."""

import functools
import json
import time
from typing import Any

from pydantic import Field

from solver.analysis.appraisal import Appraisal, appraise_design
from solver.analysis.choices import Names
from solver.analysis.routes import RoutePage, routes_over
from solver.formats.writers import Export, Format, export
from solver.formats.writers.brief import summarise
from solver.formats.writers.design import DesignView
from solver.model.result import StopReason
from solver.network import Network, build_network
from solver.network.evaluation import evaluate
from solver.network.instance import Instance
from worker.documents import instance_text, named, open_instance
from worker.results import JobResult, job_result, open_result
from worker.store.record import StoredInstance, StoredJob

PAGE_BYTES = 30_000_000
PAGE_SECONDS = 5


class Routes(RoutePage):
    next_cursor: str | None = Field(description="Null on the last page.")


class AppraisalPage(Appraisal):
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


def export_result(job: StoredJob, result: bytes, format: Format, appraisal: bool) -> Export:
    return export(*as_shown(job, result), format, appraisal, job.record.sunk_cost)


def summary_json(job: StoredJob, result: bytes) -> bytes:
    return (
        summarise(DesignView(*as_shown(job, result), sunk_cost=job.record.sunk_cost))
        .model_dump_json()
        .encode()
    )


def page_of_appraisal(job: StoredJob, offset: int, **selection: Any) -> bytes:
    deadline = time.monotonic() + PAGE_SECONDS
    names, network = _opened(job.instance)
    design = network.links.completed(network.link_mask(_link_ids(job)))
    page = appraise_design(
        names, network, design, offset=offset, seconds=deadline - time.monotonic(), **selection
    )
    next_cursor = _after(offset + len(page.choices), page.total)
    return AppraisalPage(**dict(page), next_cursor=next_cursor).model_dump_json().encode()


def page_of_routes(job: StoredJob, offset: int, **selection: Any) -> bytes:
    """As the JSON of `Routes`."""
    _, network = _opened(job.instance)
    page = routes_over(network, _link_ids(job), offset=offset, most_bytes=PAGE_BYTES, **selection)
    next_cursor = _after(offset + len(page.routes), page.total)
    return Routes(routes=page.routes, total=page.total, next_cursor=next_cursor).model_dump_json().encode()


def _after(end: int, total: int) -> str | None:
    return str(end) if end < total else None


def _link_ids(job: StoredJob) -> list[str]:
    if "result" in job.parts:
        return [link.id for link in JobResult.model_validate_json(job.parts["result"]).links]
    return list(json.loads(job.parts["design"]))


def as_shown(job: StoredJob, result: bytes) -> tuple[Instance, JobResult]:
    instance = named(open_instance(job.instance), job.record.name)
    return instance, open_result(result, instance)


@functools.lru_cache(maxsize=2)
def _opened(stored: StoredInstance) -> tuple[Names, Network]:
    """Kept for the next page."""
    network = build_network(instance := open_instance(stored))
    return Names(instance, network), network
