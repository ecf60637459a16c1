"""What the routes share: the store, the queue, and the steps that more than one of them takes."""

import asyncio
import logging
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from typing import TypeVar

from app.http.workload import Work, Workload
from app.refusals import explain
from app.settings import Settings
from app.views import Job
from app.webhooks.courier import Courier
from app.work.designs import price_saved_design
from app.work.sizes import is_quick_to_cost
from app.work.unpacking import Body
from worker.caretaker import Caretaker
from worker.store.changes import ChangeFeed, wait_for
from worker.store.connections import connect_async
from worker.store.deliveries import Deliveries
from worker.store.jobs import Jobs, NotQueued
from worker.store.record import NewJob, Part, Record, StoredJob, StoreLimits, Submission
from worker.store.sweeps import NewSweep, StoredSweep, Sweeps

log = logging.getLogger(__name__)

T = TypeVar("T")
Ending = TypeVar("Ending", Record, StoredSweep)

RECHECK_SECONDS = 10
"""A reader looks again this often even with no word of a change."""


class Service:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        # The listener blocks on its connection, so it takes none from the requests' pool.
        self._client, self._listening = connect_async(settings.redis_url), connect_async(settings.redis_url)
        self.jobs, self.sweeps = Jobs(self._client), Sweeps(self._client)
        self.changes = ChangeFeed(self._listening)
        self.workload = Workload(settings)
        self._caretaker = Caretaker(settings, settings.retention_seconds)
        self._limits = StoreLimits(settings.max_queued_jobs, settings.key_storage or 0, settings.is_shared)

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        self._caretaker.start()
        self.workload.offload.start()
        tasks = [asyncio.create_task(self.changes.listen())]
        if self.settings.webhook_hosts:
            tasks.append(asyncio.create_task(Courier(self.settings, Deliveries(self._client)).run()))
        try:
            yield
        finally:
            self._caretaker.stop()
            for task in tasks:
                task.cancel()
            self.workload.offload.close()
            await self._client.aclose()
            await self._listening.aclose()

    def view(self, record: Record, prefix: str) -> Job:
        return Job.of(record, self.settings.retention_seconds, prefix)

    async def submit(self, job: NewJob, asked: Submission) -> Record:
        try:
            record, is_new = await self.jobs.submit(job, asked, self._limits)
        except NotQueued as refused:
            raise explain(refused, 1, self._limits.queued_jobs) from None
        if is_new:
            self._caretaker.messenger.announce(1)
            log.info("Job accepted", extra={"job_id": record.id, **job.size.model_dump()})
        return record

    async def submit_sweep(self, sweep: NewSweep, asked: Submission) -> StoredSweep:
        try:
            stored, is_new = await self.sweeps.submit(sweep, asked, self._limits)
        except NotQueued as refused:
            raise explain(refused, len(sweep.points), self._limits.queued_jobs) from None
        if is_new:
            self._caretaker.messenger.announce(len(sweep.points))
            log.info("Sweep accepted", extra={"sweep_id": stored.record.id, "points": len(sweep.points)})
        return stored

    async def derive(self, admit: Callable[..., T], work: Work, job_id: str, owner: str, body: Body) -> T:
        """Admit a request that starts from a job's instance and its best design."""
        parent = await self.read_for(work, job_id, owner, "instance")
        result = await self.best_result(job_id, owner, work)
        small = is_quick_to_cost(parent) and body.is_small()
        return await work.run(small, admit, body, parent, result, self.settings)

    async def when_ended(self, job_id: str, owner: str, seconds: float) -> Record:
        async def read() -> Record:
            return (await self.jobs.read(job_id, owner)).record

        return await self.until_ended(job_id, read, seconds)

    async def until_ended(self, id: str, read: Callable[[], Awaitable[Ending]], seconds: float) -> Ending:
        """A job or a sweep as soon as it has ended, or as it is when the time is up."""
        deadline = time.monotonic() + seconds
        while True:
            change = self.changes.next(id)
            found = await read()
            left = deadline - time.monotonic()
            if found.ended or left <= 0 or self.changes.closed:
                return found
            await wait_for(change, min(left, RECHECK_SECONDS))

    async def read_for(self, work: Work, job_id: str, owner: str, *parts: Part) -> StoredJob:
        """Take room for the job's large parts, and only then read them."""
        work.hold_for((await self.jobs.read(job_id, owner)).record)
        return await self.jobs.read(job_id, owner, *parts)

    async def best_result(self, job_id: str, owner: str, work: Work) -> bytes | None:
        """The result's JSON or, failing that, the incumbent's, if there is a design at all."""
        record, parts = await self.jobs.read(job_id, owner, "result")
        if "result" in parts:
            return parts["result"]
        work.hold_for(record)
        job = await self.jobs.read(job_id, owner, "result", "design", "instance", "baseline")
        if "result" in job.parts or "design" not in job.parts:
            return job.parts.get("result")
        result = await work.run(is_quick_to_cost(job), price_saved_design, job)
        if job.record.has_result:
            await self.jobs.keep_result(job_id, result)
        return result
