"""A sweep as the API shows it."""

from collections import Counter
from datetime import datetime
from typing import Self, get_args

from pydantic import BaseModel, Field

from app.views import Webhook, moment
from solver.analysis.frontier import Frontier, Outcome, PointState, assemble_frontier, outcome_of
from solver.analysis.variables import Vary
from worker.results import JobResult
from worker.store.record import Status
from worker.store.sweeps import StoredSweep


class SweepUrls(BaseModel):
    """Paths on this service."""

    self: str
    cancel: str


class SweepSummary(BaseModel):
    id: str
    name: str | None
    status: Status = Field(description="Once every point has ended, `succeeded` if any did.")
    parent_id: str = Field(description="The job that it was made from.")
    vary: Vary
    counts: dict[Status, int] = Field(description="How many points have each status.")
    keep: bool = Field(description="True if every point is kept.")
    cancel_requested: bool
    created_at: datetime
    webhook: Webhook | None
    urls: SweepUrls

    @classmethod
    def of(cls, sweep: StoredSweep, prefix: str, **more: object) -> Self:
        path, counts = (
            f"{prefix}/v1/sweeps/{sweep.record.id}",
            Counter(point.status for point in sweep.points),
        )
        derived = {
            "status": sweep.status,
            "counts": {status: counts[status] for status in get_args(Status)},
            "keep": all(point.keep for point in sweep.points),
            "created_at": moment(sweep.record.created_at),
            "webhook": Webhook.of(sweep.record),
            "urls": SweepUrls(self=path, cancel=f"{path}/cancel"),
        }
        return cls.model_validate(sweep.record.model_dump() | derived | more)


class Sweep(Frontier, SweepSummary):
    """One instance at several values of one figure. Each point is a job."""


def outcome_json(result: bytes) -> bytes:
    return outcome_of(JobResult.model_validate_json(result)).model_dump_json().encode()


def sweep_json(sweep: StoredSweep, prefix: str) -> bytes:
    states = [
        PointState(
            value, status, Outcome.model_validate_json(outcome) if outcome else None, error, job_id, code
        )
        for job_id, value, status, error, code, _, _, outcome in sweep.points
    ]
    frontier = assemble_frontier(sweep.record.vary, states)
    return Sweep.of(sweep, prefix, **dict(frontier)).model_dump_json().encode()
