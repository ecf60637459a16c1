"""What a job's design means: the answer in brief, and what each choice is worth."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from app.routes.dependencies import Cursor, JobId, Owner, TheService, TheWork
from app.routes.results import NO_DESIGN, there_is_no, with_a_design
from app.work.designs import AppraisalPage, page_of_appraisal, summary_json
from app.work.sizes import is_quick_to_appraise, is_quick_to_cost
from solver.formats.writers.brief import Summary

router = APIRouter(prefix="/v1/jobs/{id}", tags=["Results"], responses=NO_DESIGN)


@router.get("/summary", response_model=Summary)
async def get_summary(service: TheService, owner: Owner, work: TheWork, job_id: JobId) -> Response:
    """What to build, what it costs and saves, and the assumptions; of the result or else the best so far."""
    job = await service.read_for(work, job_id, owner, "instance")
    if (result := await service.best_result(job_id, owner, work)) is None:
        raise there_is_no("design", job.record)
    summary = await work.run(is_quick_to_cost(job), summary_json, job, result)
    return Response(summary, media_type="application/json")


@router.get("/appraisal", response_model=AppraisalPage)
async def get_appraisal(
    service: TheService,
    owner: Owner,
    work: TheWork,
    job_id: JobId,
    built: Annotated[bool | None, Query(description="Only the built, or only the rejected.")] = None,
    with_required: Annotated[bool, Query(description="List required links and projects too.")] = False,
    limit: Annotated[int, Query(ge=1, le=10_000)] = 500,
    cursor: Cursor = None,
) -> Response:
    """Each candidate link's or project's benefit, with the rest of the design held as it is.

    A page that is slow to work out ends early, so follow `next_cursor`.
    """
    job = await with_a_design(service, work, job_id, owner)
    selection = {"built": built, "with_required": with_required, "limit": limit}
    page = await work.run(is_quick_to_appraise(job), page_of_appraisal, job, int(cursor or 0), **selection)
    return Response(page, media_type="application/json")
