"""A job's design: as a result, as a file, and demand by demand."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from app.http.problems import HttpProblem, answers
from app.http.workload import Work
from app.routes.dependencies import NO_SUCH_JOB, Cursor, JobId, Owner, TheService, TheWork
from app.service import Service
from app.work.designs import Routes, export_result, needs_native_code, page_of_routes
from app.work.sizes import is_quick_to_appraise, is_quick_to_cost
from solver.formats.writers import ALWAYS_APPRAISED, MEDIA_TYPES, Format
from worker.results import JobResult
from worker.store.record import Record, StoredJob

NO_DESIGN = NO_SUCH_JOB | answers(conflict="There is none yet.")
router = APIRouter(prefix="/v1/jobs/{id}", tags=["Results"], responses=NO_DESIGN)

Appraised = Annotated[
    bool, Query(description="In a table or a map: add the rejected links, and each link's benefit.")
]
# It goes with `format`, which the reference leaves to `/export`.
AlsoAppraised = Annotated[bool, Query(include_in_schema=False)]
FileFormat = Annotated[Format, Query(json_schema_extra={"enum": list(MEDIA_TYPES)})]

_SMALL_PAGE = 1000
_FILES: dict[str, Any] = {"content": {media_type: {} for media_type in MEDIA_TYPES.values()}}
_ANY_FORMAT: dict[int | str, dict[str, Any]] = {200: {"model": JobResult, **_FILES}}


@router.get("/result", responses=_ANY_FORMAT)
async def get_result(
    service: TheService,
    owner: Owner,
    work: TheWork,
    job_id: JobId,
    format: Format = "json",
    appraisal: AlsoAppraised = False,
) -> Response:
    """The design, its exact cost and the proven gap."""
    record, parts = await service.jobs.read(job_id, owner, "result")
    if not record.has_result:
        raise there_is_no("result", record)
    return await _best_design(service, work, record, parts.get("result"), format, appraisal)


@router.get("/incumbent", responses=_ANY_FORMAT)
async def get_incumbent(
    service: TheService,
    owner: Owner,
    work: TheWork,
    job_id: JobId,
    format: Format = "json",
    appraisal: AlsoAppraised = False,
) -> Response:
    """The best design so far, in the result's form. Once there is a result, the result."""
    record, parts = await service.jobs.read(job_id, owner, "result")
    return await _best_design(service, work, record, parts.get("result"), format, appraisal)


@router.get("/export", response_class=Response, responses={200: _FILES})
async def export_design(
    service: TheService,
    owner: Owner,
    work: TheWork,
    job_id: JobId,
    format: FileFormat = "csv",
    appraisal: Appraised = False,
) -> Response:
    """The result, or else the best design so far, as a file."""
    return await get_incumbent(service, owner, work, job_id, format, appraisal)


@router.get("/routes", response_model=Routes)
async def list_routes(
    service: TheService,
    owner: Owner,
    work: TheWork,
    job_id: JobId,
    origin: str | None = None,
    destination: str | None = None,
    link: Annotated[str | None, Query(description="Only the demands that cross this link.")] = None,
    unserved: Annotated[bool, Query(description="Only the demands that are not served in full.")] = False,
    limit: Annotated[int, Query(ge=1, le=10_000)] = 100,
    cursor: Cursor = None,
) -> Response:
    """Each demand's paths and cost, in the result or else the best design so far; 30 MB a page at most."""
    job = await with_a_design(service, work, job_id, owner)
    selection = {"origin": origin, "destination": destination, "link": link, "unserved": unserved}
    is_small = is_quick_to_cost(job) and limit <= _SMALL_PAGE
    page = await work.run(is_small, page_of_routes, job, int(cursor or 0), limit=limit, **selection)
    return Response(page, media_type="application/json")


async def with_a_design(service: Service, work: Work, job_id: str, owner: str) -> StoredJob:
    job = await service.read_for(work, job_id, owner, "instance", "result", "design")
    if job.parts.keys().isdisjoint({"result", "design"}):
        raise there_is_no("design", job.record)
    return job


async def _best_design(
    service: Service, work: Work, job: Record, stored: bytes | None, format: Format, appraisal: bool
) -> Response:
    result = stored or await service.best_result(job.id, job.owner, work)
    if result is None:
        raise there_is_no("design", job)
    if format == "json":
        return Response(result, media_type="application/json")
    work.hold_for(job)
    whole = await service.jobs.read(job.id, job.owner, "instance")
    is_small = (
        is_quick_to_appraise(whole) if appraisal or format in ALWAYS_APPRAISED else is_quick_to_cost(whole)
    )
    is_small = is_small and not needs_native_code(whole.instance, format)
    file = await work.run(is_small, export_result, whole, result, format, appraisal)
    disposition = "inline" if format in ("svg", "html") else "attachment"
    headers = {"Content-Disposition": f'{disposition}; filename="netdesign-{job.id}.{file.extension}"'}
    return Response(file.content, headers=headers, media_type=file.media_type)


def there_is_no(wanted: str, job: Record) -> HttpProblem:
    if job.status == "failed":
        return HttpProblem("job_failed", f"The job failed, and has no {wanted}. {job.error}")
    if job.status == "cancelled":
        return HttpProblem(
            "job_cancelled", f"The job was cancelled before it found a design, and has no {wanted}."
        )
    return HttpProblem(
        "job_not_ended", f"The job is {job.status}, and has no {wanted} yet. GET it with ?wait=60 to wait."
    )
