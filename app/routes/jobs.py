"""Finding, stopping and removing jobs."""

import asyncio
import logging
from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import BaseModel, Field

from app.http.parameters import only_filtered_by
from app.http.problems import unprocessable
from app.routes.dependencies import NO_SUCH_JOB, Cursor, JobId, Owner, Prefix, TheService, TheWork, Wait
from app.views import Job
from app.work.sizes import is_small_job
from solver.model.faults import Fault
from worker.documents import instance_text
from worker.store.jobs import ID_PATTERN
from worker.store.record import Status

log = logging.getLogger(__name__)
router = APIRouter(prefix="/v1/jobs", tags=["Jobs"])

_AN_INSTANCE = {"content": {"application/json": {"schema": {"$ref": "#/components/schemas/Instance"}}}}


class JobPage(BaseModel):
    jobs: list[Job]
    next_cursor: str | None = Field(description="Null on the last page.")


@router.get("", dependencies=[only_filtered_by(Job, "status", "keep", "study_id")])
async def list_jobs(
    service: TheService,
    owner: Owner,
    prefix: Prefix,
    status: Annotated[tuple[Status, ...], Query(description="Repeat it for jobs with any of several.")] = (),
    keep: bool | None = None,
    study_id: Annotated[str | None, Query(pattern=f"^{ID_PATTERN}$")] = None,
    study: Annotated[
        str | None, Query(pattern=f"^{ID_PATTERN}$", description="The same as `study_id`.")
    ] = None,
    limit: Annotated[int, Query(ge=1, le=1000)] = 50,
    cursor: Cursor = None,
) -> JobPage:
    """Your jobs, newest first."""
    if study and study_id and study != study_id:
        raise unprocessable(Fault("/study", "`study` is another name for `study_id`: give one", "conflict"))
    before = None if cursor is None else int(cursor)
    records = await service.jobs.newest(owner, status, before, limit + 1, keep, study_id or study)
    next_cursor = str(records[limit - 1].number) if len(records) > limit else None
    return JobPage(jobs=[service.view(record, prefix) for record in records[:limit]], next_cursor=next_cursor)


@router.get("/{id}", responses=NO_SUCH_JOB)
async def get_job(service: TheService, owner: Owner, prefix: Prefix, job_id: JobId, wait: Wait = 0) -> Job:
    """The job's status and latest bounds."""
    return service.view(await service.when_ended(job_id, owner, wait), prefix)


@router.get("/{id}/instance", responses={200: _AN_INSTANCE, **NO_SUCH_JOB})
async def get_instance(service: TheService, owner: Owner, work: TheWork, job_id: JobId) -> Response:
    """What was submitted. For a scenario or a sweep's point, the whole changed instance."""
    job = await service.read_for(work, job_id, owner, "instance")
    if job.record.sweep_id is None:  # It is only unzipped, which leaves the interpreter's lock free.
        text = await asyncio.to_thread(instance_text, job.instance)
    else:
        text = await work.run(is_small_job(job.record), instance_text, job.instance)
    return Response(text, media_type="application/json")


@router.post("/{id}/cancel", responses=NO_SUCH_JOB)
async def cancel_job(service: TheService, owner: Owner, prefix: Prefix, job_id: JobId, wait: Wait = 5) -> Job:
    """Stop the job, and keep its best design so far as its result. A job that has ended stays as it is."""
    record = await service.jobs.cancel(job_id, owner)
    log.info("Job asked to stop", extra={"job_id": job_id, "status": record.status})
    return service.view(record if record.ended else await service.when_ended(job_id, owner, wait), prefix)


@router.delete("/{id}", status_code=204, responses=NO_SUCH_JOB)
async def delete_job(service: TheService, owner: Owner, job_id: JobId) -> None:
    """Stop the job and remove all of it. Its scenarios and sweeps stay."""
    await service.jobs.delete(job_id, owner)
    log.info("Job deleted", extra={"job_id": job_id})
