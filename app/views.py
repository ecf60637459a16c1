"""A job as the API shows it."""

from datetime import UTC, datetime, timedelta
from typing import Self

from pydantic import BaseModel, Field

from worker.store.record import Bounds, JobSize, Record, Status

_EPOCH = datetime.fromtimestamp(0, UTC)


class JobUrls(BaseModel):
    """Paths on this service."""

    self: str
    events: str
    progress: str
    result: str
    incumbent: str
    routes: str
    instance: str
    cancel: str
    scenarios: str
    sweeps: str


class Job(BaseModel):
    id: str
    name: str | None
    status: Status
    parent_id: str | None = Field(
        description="For a scenario or a sweep's point, the job that it was made from."
    )
    sweep_id: str | None = Field(description="The sweep that it is a point of.")
    size: JobSize
    time_limit: float
    progress: Bounds | None
    has_result: bool
    cancel_requested: bool
    error: str | None = Field(description="Why the job failed.")
    attempts: int = Field(description="How often it was started, not counting starts that were handed back.")
    warnings: list[str]
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    expires_at: datetime | None = Field(description="Null until the job ends.")
    urls: JobUrls

    @classmethod
    def of(cls, record: Record, retention_seconds: float, prefix: str) -> Self:
        path, finished = f"{prefix}/v1/jobs/{record.id}", moment(record.finished_at)
        return cls(
            id=record.id,
            name=record.name,
            status=record.status,
            parent_id=record.parent_id,
            sweep_id=record.sweep_id,
            size=record.size,
            time_limit=record.time_limit,
            progress=record.progress,
            has_result=record.has_result,
            cancel_requested=record.cancel_requested,
            error=record.error,
            attempts=record.attempts,
            warnings=record.warnings,
            created_at=moment(record.created_at),
            started_at=moment(record.started_at),
            finished_at=finished,
            expires_at=finished and finished + timedelta(seconds=retention_seconds),
            urls=JobUrls(**{name: f"{path}/{name}" for name in JobUrls.model_fields} | {"self": path}),
        )


def moment(milliseconds: int | None) -> datetime | None:
    return None if milliseconds is None else _EPOCH + timedelta(milliseconds=milliseconds)
