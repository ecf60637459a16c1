"""Routes that make a job."""

from contextlib import suppress

from fastapi import APIRouter, Response

from app.http.bodies import let_go
from app.http.openapi import json_body
from app.routes.dependencies import NO_SUCH_JOB, Asked, Document, JobId, TheService, TheWork, Wait
from app.service import Service
from app.views import Job
from app.work.admission import admit, admit_scenario
from solver.analysis.scenario import Scenario
from solver.network.instance import Instance
from worker.store.connections import StoreError
from worker.store.jobs import NoSuchJob
from worker.store.record import Record

router = APIRouter(prefix="/v1/jobs", tags=["Jobs"])


@router.post("", status_code=202, openapi_extra=json_body(Instance))
async def submit_job(
    service: TheService,
    asked: Asked,
    work: TheWork,
    body: Document,
    response: Response,
    wait: Wait = 0,
) -> Job:
    """Queue an instance. The job is on disk before the answer is sent. The body may be gzipped."""
    record = await service.submit(await work.run(body.is_small(), admit, body, service.settings), asked)
    let_go(body, work)
    return await _accepted(service, record, wait, asked.prefix, response)


@router.post("/{id}/scenarios", status_code=202, openapi_extra=json_body(Scenario), responses=NO_SUCH_JOB)
async def submit_scenario(
    service: TheService,
    asked: Asked,
    job_id: JobId,
    work: TheWork,
    body: Document,
    response: Response,
    wait: Wait = 0,
) -> Job:
    """Queue a changed copy of this job. It starts from this job's best design, and reports `changes`."""
    record = await service.submit(
        await service.derive(admit_scenario, work, job_id, asked.owner, body), asked
    )
    let_go(body, work)
    return await _accepted(service, record, wait, asked.prefix, response)


async def _accepted(service: Service, record: Record, wait: float, prefix: str, response: Response) -> Job:
    if wait:
        # The job exists, so the answer is a 202 whatever happens during the wait.
        with suppress(StoreError, NoSuchJob):
            record = await service.when_ended(record.id, record.owner, wait)
    job = service.view(record, prefix)
    response.headers["Location"] = job.urls.self
    return job
