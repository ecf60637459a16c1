"""Routes that make a job."""

from contextlib import suppress

from fastapi import APIRouter, Response

from app.http.openapi import json_body
from app.http.problems import answers
from app.routes.dependencies import NO_SUCH_JOB, Document, IdempotencyKey, JobId, Owner, TheService, Wait
from app.service import Service
from app.views import Job
from app.work.admission import admit, admit_scenario
from app.work.offload import is_small_document, is_small_job
from solver.analysis.scenario import Scenario
from solver.network.instance import Instance
from worker.store.jobs import NoSuchJob
from worker.store.record import Record
from worker.store.scripts import StoreError

router = APIRouter(
    prefix="/v1/jobs", tags=["Jobs"], responses=answers(too_many_requests="Too many of your jobs are queued.")
)


@router.post("", status_code=202, openapi_extra=json_body(Instance))
async def submit_job(
    service: TheService,
    owner: Owner,
    body: Document,
    response: Response,
    idempotency_key: IdempotencyKey = None,
    wait: Wait = 0,
) -> Job:
    """Queue an instance. The job is on disk before the answer is sent. The body may be gzipped."""
    job = await service.offload.run(is_small_document(body), admit, body, service.settings)
    return await _accepted(service, await service.submit(job, owner, idempotency_key), wait, response)


@router.post("/{id}/scenarios", status_code=202, openapi_extra=json_body(Scenario), responses=NO_SUCH_JOB)
async def submit_scenario(
    service: TheService,
    owner: Owner,
    job_id: JobId,
    body: Document,
    response: Response,
    idempotency_key: IdempotencyKey = None,
    wait: Wait = 0,
) -> Job:
    """Queue a changed copy of this job. It starts from this job's best design, and reports `changes`."""
    parent, parts = await service.jobs.read(job_id, owner, "instance")
    result = await service.best_result(job_id, owner)
    small = is_small_job(parent) and is_small_document(body)
    job = await service.offload.run(
        small, admit_scenario, body, job_id, parts["instance"], result, service.settings
    )
    return await _accepted(service, await service.submit(job, owner, idempotency_key), wait, response)


async def _accepted(service: Service, record: Record, wait: float, response: Response) -> Job:
    if wait:
        # The job exists, so the answer is a 202 whatever happens during the wait.
        with suppress(StoreError, NoSuchJob):
            record = await service.when_ended(record.id, record.owner, wait)
    job = service.view(record)
    response.headers["Location"] = job.urls.self
    return job
