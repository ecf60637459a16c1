"""Sweeps: making, reading, stopping and removing them."""

import logging
from contextlib import suppress
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import BaseModel, Field

from app.http.bodies import let_go
from app.http.openapi import json_body
from app.http.parameters import only_filtered_by
from app.http.problems import HttpProblem
from app.http.workload import Work
from app.routes.dependencies import (
    NO_SUCH_JOB,
    NO_SUCH_SWEEP,
    Asked,
    Cursor,
    Document,
    JobId,
    Owner,
    Prefix,
    SweepId,
    TheService,
    TheWork,
    Wait,
)
from app.service import Service
from app.work.admission import admit_sweep
from app.work.frontiers import Sweep, SweepSummary, outcome_json, sweep_json
from app.work.helper import HelperDied
from app.work.sizes import SMALL_BYTES
from solver.analysis.sweep import SweepRequest
from worker.store.connections import StoreError
from worker.store.jobs import NoSuchJob
from worker.store.sweeps import NoSuchSweep

log = logging.getLogger(__name__)
router = APIRouter(prefix="/v1", tags=["Sweeps"])


class SweepPage(BaseModel):
    sweeps: list[SweepSummary]
    next_cursor: str | None = Field(description="Null on the last page.")


@router.post(
    "/jobs/{id}/sweeps",
    status_code=202,
    response_model=Sweep,
    openapi_extra=json_body(SweepRequest),
    responses=NO_SUCH_JOB,
)
async def submit_sweep(
    service: TheService,
    asked: Asked,
    work: TheWork,
    job_id: JobId,
    body: Document,
    wait: Wait = 0,
) -> Response:
    """Queue a job for each value: all of them, or none. They count against the limit on queued jobs."""
    owner, prefix = asked.owner, asked.prefix
    sweep = await service.submit_sweep(await service.derive(admit_sweep, work, job_id, owner, body), asked)
    let_go(body, work)
    sweep_id = sweep.record.id
    try:
        answer = await sweep_as_shown(service, work, sweep_id, owner, prefix, wait)
    except (StoreError, NoSuchSweep, HttpProblem, HelperDied):
        # The sweep exists, so the answer is a 202 whatever has happened since.
        answer = sweep_json(sweep, prefix)
    return Response(answer, 202, {"Location": f"{prefix}/v1/sweeps/{sweep_id}"}, "application/json")


@router.get("/sweeps", dependencies=[only_filtered_by(SweepSummary)])
async def list_sweeps(
    service: TheService,
    owner: Owner,
    prefix: Prefix,
    limit: Annotated[int, Query(ge=1, le=100)] = 50,
    cursor: Cursor = None,
) -> SweepPage:
    """Your sweeps, newest first, without their points."""
    sweeps = await service.sweeps.newest(owner, None if cursor is None else int(cursor), limit + 1)
    next_cursor = str(sweeps[limit - 1].record.number) if len(sweeps) > limit else None
    return SweepPage(
        sweeps=[SweepSummary.of(each, prefix) for each in sweeps[:limit]], next_cursor=next_cursor
    )


@router.get("/sweeps/{id}", response_model=Sweep, responses=NO_SUCH_SWEEP)
async def get_sweep(
    service: TheService, owner: Owner, work: TheWork, prefix: Prefix, sweep_id: SweepId, wait: Wait = 0
) -> Response:
    """Each point's bounds and costs, and for each link or project, the points that build it."""
    return Response(
        await sweep_as_shown(service, work, sweep_id, owner, prefix, wait), media_type="application/json"
    )


@router.post("/sweeps/{id}/cancel", response_model=Sweep, responses=NO_SUCH_SWEEP)
async def cancel_sweep(
    service: TheService, owner: Owner, work: TheWork, prefix: Prefix, sweep_id: SweepId, wait: Wait = 5
) -> Response:
    """Cancel every point that has not ended. Each keeps its best design so far."""
    await service.sweeps.cancel(sweep_id, owner)
    log.info("Sweep asked to stop", extra={"sweep_id": sweep_id})
    return await get_sweep(service, owner, work, prefix, sweep_id, wait)


@router.delete("/sweeps/{id}", status_code=204, responses=NO_SUCH_SWEEP)
async def delete_sweep(service: TheService, owner: Owner, sweep_id: SweepId) -> None:
    """Stop the sweep, and remove it with all its points. The job that it was made from stays."""
    await service.sweeps.delete(sweep_id, owner)
    log.info("Sweep deleted", extra={"sweep_id": sweep_id})


async def sweep_as_shown(
    service: Service, work: Work, sweep_id: str, owner: str, prefix: str, wait: float
) -> bytes:
    if wait:
        await service.until_ended(sweep_id, partial(service.sweeps.read, sweep_id, owner), wait)
    sweep = await service.sweeps.read(sweep_id, owner, outcomes=True)
    for position, point in enumerate(sweep.points):
        if point.has_result and point.outcome is None:
            with suppress(NoSuchJob):
                result = await service.best_result(point.job_id, owner, work) or b""
                outcome = await work.run(len(result) <= SMALL_BYTES, outcome_json, result)
                sweep.points[position] = point._replace(outcome=outcome)
    size = sum(len(point.outcome or b"") for point in sweep.points)
    if not (small := size <= 4 * SMALL_BYTES):
        work.hold(size)
    return await work.run(small, sweep_json, sweep, prefix)
