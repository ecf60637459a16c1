"""Files that gather more than one job: a full report, a comparison, and a frontier."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Response

from app.routes.dependencies import NO_SUCH_SWEEP, JobId, Owner, SweepId, TheService, TheWork
from app.routes.gathering import OtherId, Spread, frontiers_of, solved_job, sweeps_of, tests_among
from app.routes.results import NO_DESIGN
from app.work.questions import comparison_file, frontier_file, report_file, tests_of
from app.work.sizes import is_quick_to_appraise, is_quick_to_cost, is_small_job
from solver.analysis.sensitivity import USUAL_SPREAD
from solver.formats.writers import MEDIA_TYPES, Format, media_type_of
from solver.formats.writers.listings.alternatives import SideBySide
from worker.store.sweeps import NoSuchSweep

MOST_COMPARED = 12
router = APIRouter(prefix="/v1", tags=["Results"])


def _files(*formats: Format) -> dict[int | str, dict[str, Any]]:
    return {200: {"content": {MEDIA_TYPES[format]: {} for format in formats}}}


def _file(content: bytes, name: str, format: Format) -> Response:
    disposition = "inline" if format in ("svg", "html", "json") else "attachment"
    headers = {"Content-Disposition": f'{disposition}; filename="netdesign-{name}.{format}"'}
    return Response(content, headers=headers, media_type=media_type_of(format))


@router.get("/jobs/{id}/report", response_class=Response, responses=NO_DESIGN | _files("html", "xlsx"))
async def get_report(
    service: TheService,
    owner: Owner,
    work: TheWork,
    job_id: JobId,
    compare: Annotated[
        list[OtherId],
        Query(default_factory=list, max_length=MOST_COMPARED - 1, description="Jobs to set beside it."),
    ],
    sweep: Annotated[
        list[OtherId],
        Query(
            default_factory=list,
            max_length=8,
            description="Its sweeps to show. Default: the newest of each figure.",
        ),
    ],
    format: Literal["html", "xlsx"] = "html",
    spread: Spread = USUAL_SPREAD,
) -> Response:
    """The report or the workbook, with the job's tests, failures and frontiers, and any comparison."""
    solved, *rivals = [await solved_job(service, work, each, owner) for each in (job_id, *compare)]
    own = await sweeps_of(service, solved.job.record)
    wanted = await work.run(is_small_job(solved.job.record), tests_of, solved.job.instance, spread)
    tests = list(tests_among(own, wanted).values())
    if not set(sweep) <= {each.record.id for each in own}:
        raise NoSuchSweep
    others = (each for each in reversed(own) if each.status == "succeeded" and each not in tests)
    shown = [each for each in own if each.record.id in sweep] or list(
        {s.record.vary: s for s in others}.values()
    )
    frontiers = [await frontiers_of(service, work, sweeps, owner) for sweeps in (tests, shown)]
    is_small = all(is_quick_to_appraise(each.job) for each in (solved, *rivals))
    report = await work.run(is_small, report_file, solved, format, frontiers[0], frontiers[1], rivals)
    return _file(report.content, job_id, format)


@router.get("/comparison", response_model=SideBySide, responses=NO_DESIGN | _files("csv"))
async def get_comparison(
    service: TheService,
    owner: Owner,
    work: TheWork,
    job: Annotated[
        list[OtherId], Query(min_length=2, max_length=MOST_COMPARED, description="Once for each.")
    ],
    format: Literal["json", "csv"] = "json",
) -> Response:
    """Any of your jobs side by side: their figures, and the schemes that only some build."""
    jobs = [await solved_job(service, work, each, owner) for each in job]
    is_small = all(is_quick_to_cost(each.job) for each in jobs)
    return _file(await work.run(is_small, comparison_file, jobs, format), "comparison", format)


@router.get("/sweeps/{id}/frontier", response_class=Response, responses=NO_SUCH_SWEEP | _files("csv", "svg"))
async def get_frontier(
    service: TheService, owner: Owner, work: TheWork, sweep_id: SweepId, format: Literal["csv", "svg"] = "csv"
) -> Response:
    """A sweep's points as a table, or as a chart."""
    sweep = await service.sweeps.read(sweep_id, owner)
    point = await service.read_for(work, sweep.points[0].job_id, owner, "instance")
    [frontier] = await frontiers_of(service, work, [sweep], owner)
    content = await work.run(
        is_small_job(point.record), frontier_file, frontier, point.instance, sweep.record.name, format
    )
    return _file(content, sweep_id, format)
