"""What a route can ask for by name. Each is `async` so that FastAPI needs no thread for it."""

import re
from typing import Annotated

from fastapi import Depends, Header, Path, Query, Request

from app.http.bodies import read_document
from app.http.problems import answers, refused_parameter
from app.http.workload import Work
from app.service import Service
from app.webhooks.addresses import objection_to
from app.work.unpacking import Body
from worker.store.jobs import ID_PATTERN, NoSuchJob
from worker.store.record import Submission
from worker.store.sweeps import NoSuchSweep

LONGEST_WAIT_SECONDS = 60
NUMBER = r"^[0-9]{1,15}$"
NO_SUCH_JOB = answers(not_found="There is no such job, or it belongs to another key.")
NO_SUCH_SWEEP = answers(not_found="There is no such sweep, or it belongs to another key.")


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


async def _owner(request: Request) -> str:
    return str(request.scope["owner"])


async def _job_id(id: Annotated[str, Path(description="The job's `id`.")]) -> str:
    if not re.fullmatch(ID_PATTERN, id):
        raise NoSuchJob
    return id


async def _sweep_id(id: Annotated[str, Path(description="The sweep's `id`.")]) -> str:
    if not re.fullmatch(ID_PATTERN, id):
        raise NoSuchSweep
    return id


async def _work(request: Request) -> Work:
    work: Work = request.scope["work"]
    return work


async def _prefix(request: Request) -> str:
    return str(request.scope.get("root_path", ""))


async def _document(request: Request) -> Body:
    return await read_document(
        request, await _work(request), (await _service(request)).settings.max_unpacked_body
    )


TheService = Annotated[Service, Depends(_service)]
Owner = Annotated[str, Depends(_owner)]
JobId = Annotated[str, Depends(_job_id)]
SweepId = Annotated[str, Depends(_sweep_id)]
TheWork = Annotated[Work, Depends(_work)]
Prefix = Annotated[str, Depends(_prefix)]
Document = Annotated[Body, Depends(_document)]
Wait = Annotated[
    float,
    Query(
        ge=0,
        le=LONGEST_WAIT_SECONDS,
        allow_inf_nan=False,
        description="Answer as soon as it has ended, or after this many seconds.",
    ),
]
Cursor = Annotated[str | None, Query(pattern=NUMBER, description="The `next_cursor` of the page before.")]
IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        min_length=1,
        max_length=255,
        description="Makes it safe to send again: the same key and body give the same job.",
    ),
]
Priority = Annotated[
    int | None,
    Query(
        ge=-9,
        le=9,
        description="The order among your own queued jobs, highest first: 0 by default, and -1 for a sweep.",
    ),
]
WebhookUrl = Annotated[
    str | None,
    Query(max_length=2000, description="A URL to POST to when it ends, on a host that the operator lists."),
]


async def _submission(
    request: Request,
    idempotency_key: IdempotencyKey = None,
    priority: Priority = None,
    webhook: WebhookUrl = None,
) -> Submission:
    if webhook is not None and (
        objection := objection_to(webhook, (await _service(request)).settings.webhook_hosts)
    ):
        raise refused_parameter("webhook", "webhook_not_allowed", objection)
    return Submission(await _owner(request), idempotency_key, priority, webhook, await _prefix(request))


Asked = Annotated[Submission, Depends(_submission)]
