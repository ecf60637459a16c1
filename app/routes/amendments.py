"""Naming and keeping jobs and sweeps."""

import logging

from fastapi import APIRouter

from app.http.openapi import json_body
from app.routes.dependencies import (
    NO_SUCH_JOB,
    NO_SUCH_SWEEP,
    Document,
    JobId,
    Owner,
    Prefix,
    SweepId,
    TheService,
    TheWork,
)
from app.views import Job
from app.work.admission import read_amendment
from app.work.frontiers import SweepSummary
from worker.store.record import Amendment

log = logging.getLogger(__name__)
router = APIRouter(prefix="/v1")


@router.patch("/jobs/{id}", tags=["Jobs"], openapi_extra=json_body(Amendment), responses=NO_SUCH_JOB)
async def amend_job(
    service: TheService, owner: Owner, work: TheWork, prefix: Prefix, job_id: JobId, body: Document
) -> Job:
    """Rename the job, or keep it from expiring. What is left out stays as it is."""
    await service.jobs.read(job_id, owner)  # A 404 comes before any fault in the body.
    amendment = await work.run(body.is_small(), read_amendment, body, service.settings)
    record = await service.jobs.amend(job_id, owner, amendment)
    log.info("Job amended", extra={"job_id": job_id, "keep": record.keep})
    return service.view(record, prefix)


@router.patch("/sweeps/{id}", tags=["Sweeps"], openapi_extra=json_body(Amendment), responses=NO_SUCH_SWEEP)
async def amend_sweep(
    service: TheService, owner: Owner, work: TheWork, prefix: Prefix, sweep_id: SweepId, body: Document
) -> SweepSummary:
    """Rename the sweep, or keep all its points from expiring."""
    await service.sweeps.read(sweep_id, owner)
    amendment = await work.run(body.is_small(), read_amendment, body, service.settings)
    await service.sweeps.amend(sweep_id, owner, amendment)
    log.info("Sweep amended", extra={"sweep_id": sweep_id})
    return SweepSummary.of(await service.sweeps.read(sweep_id, owner), prefix)
