"""Reading what belongs with a job: its design, other jobs' designs, and its sweeps."""

from collections.abc import Iterable
from typing import Annotated

from fastapi import Query
from pydantic import StringConstraints

from app.http.workload import Work
from app.routes.results import there_is_no
from app.routes.sweeps import sweep_as_shown
from app.service import Service
from app.work.questions import Solved
from solver.analysis.variables import Vary
from worker.store.jobs import ID_PATTERN
from worker.store.record import Record
from worker.store.sweeps import StoredSweep

OtherId = Annotated[str, StringConstraints(pattern=f"^{ID_PATTERN}$")]
Spread = Annotated[
    float, Query(ge=0.001, le=0.99, description="How far the tests move costs and demand, as a fraction.")
]
_SWEEPS_AT_ONCE = 100


async def solved_job(service: Service, work: Work, job_id: str, owner: str) -> Solved:
    job = await service.read_for(work, job_id, owner, "instance")
    if (result := await service.best_result(job_id, owner, work)) is None:
        raise there_is_no("design", job.record)
    return Solved(job, result)


async def sweeps_of(service: Service, job: Record) -> list[StoredSweep]:
    """Newest first. None is older than its job, which is where the search ends."""
    found, before = list[StoredSweep](), None
    while True:
        page = await service.sweeps.newest(job.owner, before, _SWEEPS_AT_ONCE)
        found += [sweep for sweep in page if sweep.record.parent_id == job.id]
        if len(page) < _SWEEPS_AT_ONCE or page[-1].record.created_at < job.created_at:
            return found
        before = page[-1].record.number


def tests_among(sweeps: list[StoredSweep], wanted: dict[Vary, list[float]]) -> dict[Vary, StoredSweep]:
    """A test is known by its figure and its values, so the store needs no record of its own for it."""
    newest = {(s.record.vary, tuple(point.value for point in s.points)): s for s in reversed(sweeps)}
    return {vary: newest[key] for vary, values in wanted.items() if (key := (vary, tuple(values))) in newest}


async def frontiers_of(
    service: Service, work: Work, sweeps: Iterable[StoredSweep], owner: str
) -> list[bytes]:
    return [await sweep_as_shown(service, work, sweep.record.id, owner, "", 0) for sweep in sweeps]
