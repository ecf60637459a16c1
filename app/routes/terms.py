"""What a job's figures are in."""

from fastapi import APIRouter, Response

from app.routes.dependencies import NO_SUCH_JOB, JobId, Owner, TheService, TheWork
from app.work.sizes import is_small_job
from app.work.terms import Terms, terms_json

router = APIRouter(prefix="/v1/jobs/{id}", tags=["Results"], responses=NO_SUCH_JOB)


@router.get("/terms", response_model=Terms)
async def get_terms(service: TheService, owner: Owner, work: TheWork, job_id: JobId) -> Response:
    """The unit and period of each kind of figure, and the figures that a scenario or a sweep can vary."""
    job = await service.read_for(work, job_id, owner, "instance")
    terms = await work.run(is_small_job(job.record), terms_json, job.instance)
    return Response(terms, media_type="application/json")
