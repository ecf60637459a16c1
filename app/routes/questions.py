"""The next questions about a design: who gains, what if a link fails, and how sure it is."""

import time
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Response

from app.http.workload import Work
from app.routes.dependencies import JobId, Owner, Prefix, Priority, TheService, TheWork, Wait
from app.routes.gathering import OtherId, Spread, frontiers_of, solved_job, sweeps_of, tests_among
from app.routes.results import NO_DESIGN
from app.service import Service
from app.work.questions import Solved, admit_test, failures_json, sensitivity_json, tests_of, winners_json
from app.work.sizes import is_quick_to_appraise, is_quick_to_cost, is_small_job
from solver.analysis.failures import Failures
from solver.analysis.sensitivity import USUAL_SPREAD, Sensitivity
from solver.analysis.winners import End, Winners
from worker.store.record import Submission
from worker.store.sweeps import StoredSweep

router = APIRouter(prefix="/v1/jobs/{id}", tags=["Results"], responses=NO_DESIGN)


@router.get("/winners", response_model=Winners)
async def get_winners(
    service: TheService,
    owner: Owner,
    work: TheWork,
    job_id: JobId,
    against: Annotated[OtherId | None, Query(description="A job's id. Default: doing nothing.")] = None,
    by: Annotated[End | None, Query(description="Default: origins, unless they are few.")] = None,
) -> Response:
    """Who gains and who loses: the change in what each zone's demand pays."""
    solved = await solved_job(service, work, job_id, owner)
    other = None if against is None else await solved_job(service, work, against, owner)
    is_small = all(is_quick_to_cost(each.job) for each in (solved, other) if each)
    return Response(await work.run(is_small, winners_json, solved, other, by), media_type="application/json")


@router.get("/failures", response_model=Failures)
async def get_failures(
    service: TheService,
    owner: Owner,
    work: TheWork,
    job_id: JobId,
    limit: Annotated[int, Query(ge=1, le=1000, description="Of each kind.")] = 20,
) -> Response:
    """The links whose loss would cut most demand off, and those whose loss would cost most."""
    solved = await solved_job(service, work, job_id, owner)
    failures = await work.run(is_quick_to_appraise(solved.job), failures_json, solved, limit)
    return Response(failures, media_type="application/json")


@router.post("/sensitivity", status_code=202, response_model=Sensitivity)
async def start_sensitivity(
    service: TheService,
    owner: Owner,
    work: TheWork,
    prefix: Prefix,
    job_id: JobId,
    spread: Spread = USUAL_SPREAD,
    priority: Priority = None,
    wait: Wait = 0,
) -> Response:
    """Queue the usual tests, as a sweep for each figure. None that has been run is run again."""
    solved = await solved_job(service, work, job_id, owner)
    wanted = await work.run(is_small_job(solved.job.record), tests_of, solved.job.instance, spread)
    tests = tests_among(await sweeps_of(service, solved.job.record), wanted)
    for vary, values in wanted.items():
        if vary not in tests or any(point.status == "cancelled" for point in tests[vary].points):
            sweep = await work.run(
                is_quick_to_cost(solved.job), admit_test, solved, vary, values, service.settings
            )
            tests[vary] = await service.submit_sweep(sweep, Submission(owner, priority=priority))
    answer = await _sensitivity(service, work, solved, [tests[vary] for vary in wanted], wait)
    location = f"{prefix}/v1/jobs/{job_id}/sensitivity" + f"?spread={spread}" * (spread != USUAL_SPREAD)
    return Response(answer, 202, {"Location": location}, "application/json")


@router.get("/sensitivity", response_model=Sensitivity)
async def get_sensitivity(
    service: TheService,
    owner: Owner,
    work: TheWork,
    job_id: JobId,
    spread: Spread = USUAL_SPREAD,
    wait: Wait = 0,
) -> Response:
    """What each test builds, and what keeping this design would lose in it. No tests until a POST."""
    solved = await solved_job(service, work, job_id, owner)
    wanted = await work.run(is_small_job(solved.job.record), tests_of, solved.job.instance, spread)
    tests = tests_among(await sweeps_of(service, solved.job.record), wanted)
    return Response(
        await _sensitivity(service, work, solved, list(tests.values()), wait), media_type="application/json"
    )


async def _sensitivity(
    service: Service, work: Work, solved: Solved, tests: list[StoredSweep], wait: float
) -> bytes:
    deadline, owner = time.monotonic() + wait, solved.job.record.owner
    for sweep_id in (sweep.record.id for sweep in tests if not sweep.ended):
        await service.until_ended(
            sweep_id, partial(service.sweeps.read, sweep_id, owner), deadline - time.monotonic()
        )
    frontiers = await frontiers_of(service, work, tests, owner)
    return await work.run(is_quick_to_cost(solved.job), sensitivity_json, solved, frontiers)
