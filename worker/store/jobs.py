"""The store as the API uses it. A job that belongs to another owner is treated as missing."""

import hashlib
import secrets
from collections.abc import Mapping
from typing import Literal, NamedTuple

from redis.asyncio import Redis

from worker.documents import compact_json
from worker.store.record import FORMAT, Amendment, NewJob, Part, Record, Status, StoredEvent, StoredJob
from worker.store.scripts import Scripts
from worker.store.statistics import Statistics, read_statistics

ID_PATTERN = "[0-9a-f]{24}"


class NoSuchJob(Exception):
    pass


class NotQueued(Exception):
    def __init__(self, reason: Literal["key_reused", "queue_full", "store_full"]) -> None:
        super().__init__(reason)
        self.reason = reason


class EventPage(NamedTuple):
    record: Record
    events: list[StoredEvent]


def digest_of(idempotency_key: str | None) -> str:
    return "" if idempotency_key is None else hashlib.sha256(idempotency_key.encode()).hexdigest()


def in_turn(fields: Mapping[str, object]) -> list[str]:
    """Names and values, as HSET takes them."""
    return [str(item) for name, value in fields.items() if value is not None for item in (name, value)]


def fields_of(job: NewJob) -> list[str]:
    return in_turn(
        {
            "format": FORMAT,
            "name": job.name,
            "parent_id": job.parent_id,
            "study_id": job.study_id,
            "sunk_cost": job.sunk_cost or None,
            "size": job.size.model_dump_json(),
            "instance_bytes": job.instance_bytes,
            "time_limit": repr(job.time_limit),
            "warnings": compact_json(job.warnings).decode(),
        }
    )


class Jobs:
    def __init__(self, client: Redis) -> None:
        self._run = Scripts(client)

    async def submit(
        self, job: NewJob, owner: str, idempotency_key: str | None, most_queued: int
    ) -> tuple[Record, bool]:
        """Queue the job, unless its key has been seen. Also says whether it is new."""
        outcome, *record = await self._run(
            "submit",
            *(secrets.token_hex(12), owner, most_queued, digest_of(idempotency_key), job.fingerprint),
            *(job.instance, job.baseline or b""),
            *fields_of(job),
        )
        if not record:
            raise NotQueued(outcome.decode())
        return Record.from_reply(record[0]), outcome == b"new"

    async def read(self, job_id: str, owner: str, *parts: Part) -> StoredJob:
        reply = await self._run("read", job_id, owner, *parts)
        if reply is None:
            raise NoSuchJob
        return StoredJob.from_reply(reply, parts)

    async def amend(self, job_id: str, owner: str, amendment: Amendment) -> Record:
        reply = await self._run("amend", job_id, owner, *amendment.arguments())
        if reply is None:
            raise NoSuchJob
        return Record.from_reply(reply)

    async def newest(
        self,
        owner: str,
        status: Status | None,
        before: int | None,
        limit: int,
        keep: bool | None = None,
        study: str | None = None,
    ) -> list[Record]:
        filters = status or "", "" if keep is None else int(keep), study or ""
        replies = await self._run("list", owner, *filters, "+inf" if before is None else before, limit)
        return [Record.from_reply(reply) for reply in replies]

    async def events(self, job_id: str, owner: str, after: int, limit: int) -> EventPage:
        reply = await self._run("events", job_id, owner, after + 1, limit)
        if reply is None:
            raise NoSuchJob
        events = [
            StoredEvent(int(key.removesuffix(b"-0")), kind.decode(), data) for key, (kind, data) in reply[1]
        ]
        return EventPage(Record.from_reply(reply[0]), events)

    async def cancel(self, job_id: str, owner: str) -> Record:
        """End a queued job now, or ask a running one to stop."""
        reply = await self._run("cancel", job_id, owner)
        if reply is None:
            raise NoSuchJob
        return Record.from_reply(reply)

    async def delete(self, job_id: str, owner: str) -> None:
        if not await self._run("delete", job_id, owner):
            raise NoSuchJob

    async def keep_result(self, job_id: str, result: bytes) -> None:
        """Store the result of a job that was cancelled while no worker held it."""
        await self._run("keep_result", job_id, result)

    async def ready_slots(self) -> int:
        """Raises `StoreError` if the store would refuse to change a job."""
        return int(await self._run("ready"))

    async def statistics(self) -> Statistics:
        return read_statistics(await self._run("statistics"))
