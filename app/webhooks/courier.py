"""Sends the webhooks that the store says are due. Any API process may send any, and no worker waits."""

import asyncio
import logging
import random
import ssl
import time
from datetime import datetime
from typing import Generic, TypeVar

import httpx
from pydantic import BaseModel, Field

from app.settings import Settings
from app.views import Job, moment
from app.webhooks.addresses import objection_to
from app.webhooks.signing import signed_headers
from app.work.frontiers import SweepSummary
from worker.store.connections import StoreError, warn_of
from worker.store.deliveries import Deliveries, Kind
from worker.store.record import Record, Submitted, WebhookStatus
from worker.store.sweeps import StoredSweep

log = logging.getLogger(__name__)

Subject = TypeVar("Subject", Job, SweepSummary)

LOOK_SECONDS = 0.25
ANSWER_SECONDS = 15
MOST_AT_ONCE = 100
# Each pause is three times the last, so the attempts span more than a day.
MOST_ATTEMPTS, FIRST_PAUSE_SECONDS, LONGEST_PAUSE_SECONDS = 15, 1, 6 * 3600
_GONE = 410


class Notice(BaseModel, Generic[Subject]):
    type: str = Field(description="`job.` or `sweep.`, and then its status.")
    timestamp: datetime = Field(description="When it ended.")
    data: Subject


class JobNotice(Notice[Job]):
    """What a job's webhook is sent."""


class SweepNotice(Notice[SweepSummary]):
    """What a sweep's webhook is sent."""


def pause_after(attempts: int) -> float:
    """With jitter, so that a receiver that comes back is not met by everything at once."""
    return min(FIRST_PAUSE_SECONDS * 3.0 ** (attempts - 1), LONGEST_PAUSE_SECONDS) * random.uniform(1, 1.2)


class Courier:
    def __init__(self, settings: Settings, deliveries: Deliveries) -> None:
        self._settings, self._deliveries = settings, deliveries
        # No redirect and no proxy from the environment: either would lead to a host that is not listed.
        self._http = httpx.AsyncClient(
            follow_redirects=False,
            trust_env=False,
            verify=ssl.create_default_context(),
            timeout=None,
            limits=httpx.Limits(max_connections=MOST_AT_ONCE, max_keepalive_connections=0),
            headers={"Content-Type": "application/json", "User-Agent": "netdesign"},
        )

    async def run(self) -> None:
        sending: set[asyncio.Task[None]] = set()
        async with self._http, asyncio.TaskGroup() as tasks:
            while True:
                try:
                    for due in await self._deliveries.take(ANSWER_SECONDS + 5, MOST_AT_ONCE - len(sending)):
                        sending.add(task := tasks.create_task(self._deliver(due)))
                        task.add_done_callback(sending.remove)
                except StoreError as error:
                    warn_of(error)
                await asyncio.sleep(LOOK_SECONDS)

    async def _deliver(self, due: Record | StoredSweep) -> None:
        kind: Kind = "job" if isinstance(due, Record) else "sweep"
        record = due if isinstance(due, Record) else due.record
        status, cause = await self._attempt(kind, record, due)
        if status == "sending" and record.webhook_attempts >= MOST_ATTEMPTS:
            status = "failed"
        fields = {f"{kind}_id": record.id, "attempt": record.webhook_attempts, "status": status}
        if cause:
            log.warning("Webhook not delivered", extra=fields | {"cause": cause})
        else:
            log.info("Webhook delivered", extra=fields)
        try:
            await self._deliveries.end(kind, record.id, status, cause, pause_after(record.webhook_attempts))
        except StoreError as error:  # It is sent again when its lease runs out.
            warn_of(error)

    async def _attempt(
        self, kind: Kind, record: Submitted, due: Record | StoredSweep
    ) -> tuple[WebhookStatus, str]:
        url = record.webhook_url or ""
        if objection := objection_to(url, self._settings.webhook_hosts):  # The list may have changed since.
            return "failed", objection
        try:
            body = self._notice(due).model_dump_json().encode()
            headers = signed_headers(
                self._settings.webhook_secret, f"{kind}_{record.id}", int(time.time()), body
            )
            # The answer's body is never read, so it can be neither large nor slow.
            async with (
                asyncio.timeout(ANSWER_SECONDS),
                self._http.stream("POST", url, content=body, headers=headers) as answer,
            ):
                self._http.cookies.clear()
        except TimeoutError:
            return "sending", f"no answer within {ANSWER_SECONDS} seconds"
        except Exception as error:  # Whatever befalls one delivery must not stop the others.
            return "sending", f"it could not be sent ({type(error).__name__})"
        if answer.is_success:
            return "delivered", ""
        return "failed" if answer.status_code == _GONE else "sending", f"the answer was {answer.status_code}"

    def _notice(self, due: Record | StoredSweep) -> JobNotice | SweepNotice:
        if isinstance(due, Record):
            job = Job.of(due, self._settings.retention_seconds, due.webhook_prefix)
            return JobNotice(type=f"job.{job.status}", timestamp=moment(due.webhook_due_at), data=job)
        sweep = SweepSummary.of(due, due.record.webhook_prefix)
        return SweepNotice(
            type=f"sweep.{sweep.status}", timestamp=moment(due.record.webhook_due_at), data=sweep
        )
