"""What the routes share: the store, the queue, and the steps that more than one of them takes."""

import asyncio
import logging
import time
from collections.abc import AsyncIterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager

from app.http.problems import RETRY_AFTER, Problem, unprocessable
from app.settings import Settings
from app.views import Job
from app.work.designs import price_saved_design
from app.work.offload import Offload, is_small_job
from solver.model.faults import Fault
from worker.broker import make_celery, nudge
from worker.store.changes import Changes, wait_for
from worker.store.jobs import Jobs, Refused
from worker.store.record import NewJob, Record
from worker.store.scripts import connect_async
from worker.sweeper import Sweeper

log = logging.getLogger(__name__)

RECHECK_SECONDS = 10
"""A reader looks again this often even with no word of a change."""


class Service:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._client = connect_async(settings.redis_url)
        self.jobs, self.changes, self.offload = Jobs(self._client), Changes(self._client), Offload()
        self._celery = make_celery(settings)
        self._messenger = ThreadPoolExecutor(1, "messenger")

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        sweeper = Sweeper(self.settings, self._celery, self.settings.retention_seconds)
        sweeper.start()
        listener = asyncio.create_task(self.changes.listen())
        try:
            yield
        finally:
            sweeper.stop()
            listener.cancel()
            self._messenger.shutdown(wait=False, cancel_futures=True)
            self.offload.close()
            await self._client.aclose()

    def view(self, record: Record) -> Job:
        return Job.of(record, self.settings.retention_seconds)

    async def submit(self, job: NewJob, owner: str, idempotency_key: str | None) -> Record:
        try:
            record, is_new = await self.jobs.submit(
                job, owner, idempotency_key, self.settings.max_queued_jobs
            )
        except Refused as refused:
            raise self._explain(refused) from None
        if is_new:
            # Not awaited: the job is safe already, and a sweep makes up for a message that fails.
            self._messenger.submit(nudge, self._celery)
            log.info("Job accepted", extra={"job_id": record.id, **job.size.model_dump()})
        return record

    async def when_ended(self, job_id: str, owner: str, seconds: float) -> Record:
        """The job as soon as it has ended, or as it is when the time is up."""
        deadline = time.monotonic() + seconds
        while True:
            change = self.changes.next(job_id)
            record, _ = await self.jobs.read(job_id, owner)
            left = deadline - time.monotonic()
            if record.ended or left <= 0 or self.changes.closed:
                return record
            await wait_for(change, min(left, RECHECK_SECONDS))

    async def best_result(self, job_id: str, owner: str) -> bytes | None:
        """The result's JSON or, failing that, the incumbent's, if there is a design at all."""
        _, parts = await self.jobs.read(job_id, owner, "result")
        if "result" in parts:
            return parts["result"]
        job = await self.jobs.read(job_id, owner, "result", "design", "instance", "baseline")
        if "result" in job.parts or "design" not in job.parts:
            return job.parts.get("result")
        result = await self.offload.run(is_small_job(job.record), price_saved_design, job)
        if job.record.has_result:
            await self.jobs.keep_result(job_id, result)
        return result

    def _explain(self, refused: Refused) -> Problem:
        match refused.reason:
            case "key_reused":
                detail = "this `Idempotency-Key` was used for a different request: give each job its own"
                return unprocessable(Fault("/Idempotency-Key", detail))
            case "queue_full":
                limit = f"{self.settings.max_queued_jobs:,} queued jobs, which is the limit"
                return Problem(429, f"You have {limit}. Wait for some to start, or cancel some.", RETRY_AFTER)
            case "store_full":
                return Problem(
                    503, "The job store is full. Delete old jobs, or give it more memory.", RETRY_AFTER
                )
