"""A job as the API shows it."""

from datetime import UTC, datetime, timedelta
from typing import Self

from pydantic import BaseModel, Field

from worker.store.record import Bounds, JobSize, Record, Status, Submitted, WebhookStatus

_EPOCH = datetime.fromtimestamp(0, UTC)


class JobUrls(BaseModel):
    """Paths on this service."""

    self: str
    events: str
    progress: str
    result: str
    incumbent: str
    export: str
    summary: str
    appraisal: str
    routes: str
    instance: str
    cancel: str
    scenarios: str
    sweeps: str


class Webhook(BaseModel):
    url: str
    status: WebhookStatus = Field(
        description="`waiting` until the end, and `sending` until the last attempt."
    )
    attempts: int
    error: str | None = Field(description="Why the latest attempt failed.")

    @classmethod
    def of(cls, record: Submitted) -> Self | None:
        if (url := record.webhook_url) is None:
            return None
        error = record.webhook_error or None
        return cls(url=url, status=record.webhook_status, attempts=record.webhook_attempts, error=error)


class Job(BaseModel):
    id: str
    name: str | None
    status: Status
    priority: int
    queue_position: int | None = Field(
        description="How many of its key's jobs are ahead of it; null unless it is queued."
    )
    parent_id: str | None = Field(
        description="For a scenario or a sweep's point, the job that it was made from."
    )
    study_id: str = Field(description="The id of its oldest ancestor, or its own. It outlasts that job.")
    sweep_id: str | None = Field(description="The sweep that it is a point of.")
    size: JobSize
    time_limit: float
    progress: Bounds | None
    sunk_cost: float = Field(
        description="The weighted price of the links that scenarios made `existing`. It is outside the "
        "bounds: add it to them to compare jobs of one study."
    )
    has_result: bool
    cancel_requested: bool
    error: str | None = Field(description="Why the job failed.")
    error_code: str | None = Field(description="The same as a stable word, such as `no_design`.")
    attempts: int = Field(description="How often it was started, not counting starts that were handed back.")
    warnings: list[str]
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    keep: bool = Field(description="True if it never expires.")
    expires_at: datetime | None = Field(description="Null until the job ends, and while it is kept.")
    webhook: Webhook | None
    urls: JobUrls

    @classmethod
    def of(cls, record: Record, retention_seconds: float, prefix: str) -> Self:
        path, finished = f"{prefix}/v1/jobs/{record.id}", moment(record.finished_at)
        idle_since = None if record.keep else moment(record.let_go_at) or finished
        return cls(
            id=record.id,
            name=record.name,
            status=record.status,
            priority=record.priority,
            queue_position=record.queue_position,
            parent_id=record.parent_id,
            study_id=record.study_id,
            sweep_id=record.sweep_id,
            size=record.size,
            time_limit=record.time_limit,
            progress=record.progress,
            sunk_cost=record.sunk_cost,
            has_result=record.has_result,
            cancel_requested=record.cancel_requested,
            error=record.error,
            error_code=record.error_code,
            attempts=record.attempts,
            warnings=record.warnings,
            created_at=moment(record.created_at),
            started_at=moment(record.started_at),
            finished_at=finished,
            keep=record.keep,
            expires_at=idle_since and idle_since + timedelta(seconds=retention_seconds),
            webhook=Webhook.of(record),
            urls=JobUrls(**{name: f"{path}/{name}" for name in JobUrls.model_fields} | {"self": path}),
        )


def moment(milliseconds: int | None) -> datetime | None:
    return None if milliseconds is None else _EPOCH + timedelta(milliseconds=milliseconds)
