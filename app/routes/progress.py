"""A job's history, pushed or polled."""

from typing import Annotated

from fastapi import APIRouter, Header, Query, Request, Response
from fastapi.responses import StreamingResponse
from pydantic import BaseModel, Field

from app.routes.dependencies import NO_SUCH_JOB, Cursor, JobId, Owner, Prefix, TheService
from app.streams import EVENTS_AT_ONCE, Streams
from worker.store.record import Bounds

router = APIRouter(prefix="/v1/jobs/{id}", tags=["Progress"], responses=NO_SUCH_JOB)

LastEventId = Annotated[
    str, Header(alias="Last-Event-ID", pattern=r"^[0-9]{0,15}$", description="Go on after this event.")
]


class ProgressPage(BaseModel):
    progress: list[Bounds]
    next_cursor: str | None = Field(description="Null once the job has ended and nothing is left to read.")


@router.get(
    "/events",
    response_class=StreamingResponse,
    responses={
        200: {"description": "The stream.", "content": {"text/event-stream": {}}},
        204: {"description": "The job has ended, and no event follows `Last-Event-ID`."},
    },
)
async def stream_events(
    request: Request,
    service: TheService,
    owner: Owner,
    prefix: Prefix,
    job_id: JobId,
    last_event_id: LastEventId = "",
) -> Response:
    """Server-sent events: `status`, `progress`, `design` and, last, `result`. Closes when the job ends."""
    record, _ = await service.jobs.read(job_id, owner)
    after = min(int(last_event_id or 0), record.last_event)
    if record.ended and after == record.last_event:
        return Response(status_code=204)  # The one answer that stops a browser from reconnecting.
    streams: Streams = request.app.state.streams
    unbuffered = {"X-Accel-Buffering": "no"}
    events = streams.follow(job_id, owner, after, prefix)
    return StreamingResponse(events, 200, unbuffered, "text/event-stream")


@router.get("/progress")
async def list_progress(
    service: TheService,
    owner: Owner,
    job_id: JobId,
    limit: Annotated[int, Query(ge=1, le=10_000)] = 1000,
    cursor: Cursor = None,
) -> ProgressPage:
    """The stream's `progress` events, oldest first. While the job lasts, poll with `next_cursor`."""
    after = int(cursor or 0)
    progress: list[Bounds] = []
    while True:
        wanted = min(limit - len(progress), EVENTS_AT_ONCE)
        record, events = await service.jobs.events(job_id, owner, after, wanted)
        progress += [Bounds.model_validate_json(event.data) for event in events if event.kind == "progress"]
        after = events[-1].number if events else after
        caught_up = after >= record.last_event
        if caught_up or not events or len(progress) == limit:
            return ProgressPage(
                progress=progress, next_cursor=None if caught_up and record.ended else str(after)
            )
