"""The store as the API uses it. A job that belongs to another owner is treated as missing."""

import asyncio
import hashlib
import secrets
from collections.abc import Collection, Mapping
from typing import Any, Literal, NamedTuple

from redis.asyncio import Redis

from worker.store.packing import compact_json, pack
from worker.store.record import (
    FORMAT,
    Amendment,
    NewJob,
    Part,
    Record,
    Status,
    StoredEvent,
    StoredJob,
    StoreLimits,
    Submission,
)
from worker.store.scripts import Scripts
from worker.store.statistics import Statistics, read_statistics

ID_PATTERN = "[0-9a-f]{24}"
# Parts of more bytes than this are unpacked beside the event loop.
_QUICK_TO_UNPACK = 20_000


class NoSuchJob(Exception):
    pass


class Storage(NamedTuple):
    """In bytes."""

    needed: int = 0
    held: int = 0
    most: int = 0


class NotQueued(Exception):
    def __init__(
        self,
        reason: Literal["key_reused", "queue_full", "too_large", "key_storage_full", "store_full"],
        *storage: int,
    ) -> None:
        super().__init__(reason)
        self.reason, self.storage = reason, Storage(*storage)


class EventPage(NamedTuple):
    record: Record
    events: list[StoredEvent]


def opening_arguments(job: NewJob, asked: Submission, limits: StoreLimits) -> list[str | bytes | int]:
    """What both scripts that submit begin with: a new id, and what decides whether it is accepted."""
    key, fingerprint = asked.idempotency_key, job.fingerprint
    if asked.priority is not None or asked.webhook_url:
        fingerprint = _digest(f"{fingerprint} {asked.priority} {asked.webhook_url}")
    numbers, digest = compact_json(list(map(int, limits))), "" if key is None else _digest(key)
    return [
        secrets.token_hex(12),
        asked.owner,
        numbers,
        digest,
        fingerprint,
        job.reserved_bytes,
        job.instance,
    ]


def accepted(reply: list[Any]) -> tuple[Any, bool]:
    """What such a script stored or found, and whether it is new."""
    outcome, *rest = reply
    if outcome not in (b"new", b"repeated"):
        raise NotQueued(outcome.decode(), *rest)
    return rest[0], outcome == b"new"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def webhook_fields(asked: Submission) -> list[str]:
    fields = {"webhook_url": asked.webhook_url, "webhook_prefix": asked.prefix, "webhook_status": "waiting"}
    return in_turn(fields) if asked.webhook_url else []


def in_turn(fields: Mapping[str, object]) -> list[str]:
    """Names and values, as HSET takes them."""
    return [str(item) for name, value in fields.items() if value is not None for item in (name, value)]


def fields_of(job: NewJob, priority: int) -> list[str]:
    return in_turn(
        {
            "format": FORMAT,
            "name": job.name,
            "priority": priority,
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

    async def submit(self, job: NewJob, asked: Submission, limits: StoreLimits) -> tuple[Record, bool]:
        """Queue the job, unless its key has been seen. Also says whether it is new."""
        fields = fields_of(job, asked.priority or 0) + webhook_fields(asked)
        reply = await self._run(
            "submit", *opening_arguments(job, asked, limits), job.baseline or b"", *fields
        )
        record, is_new = accepted(reply)
        return Record.from_reply(record), is_new

    async def read(self, job_id: str, owner: str, *parts: Part) -> StoredJob:
        """The flows come with the instance."""
        parts = (*parts, "flows") if "instance" in parts else parts
        reply = await self._run("read", job_id, owner, *parts)
        if reply is None:
            raise NoSuchJob
        if sum(len(part or b"") for part in reply[1:]) > _QUICK_TO_UNPACK:
            return await asyncio.to_thread(StoredJob.from_reply, reply, parts)
        return StoredJob.from_reply(reply, parts)

    async def amend(self, job_id: str, owner: str, amendment: Amendment) -> Record:
        reply = await self._run("amend", job_id, owner, *amendment.arguments())
        if reply is None:
            raise NoSuchJob
        return Record.from_reply(reply)

    async def newest(
        self,
        owner: str,
        statuses: Collection[Status],
        before: int | None,
        limit: int,
        keep: bool | None = None,
        study: str | None = None,
    ) -> list[Record]:
        filters = " ".join(set(statuses)), "" if keep is None else int(keep), study or ""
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
        await self._run("keep_result", job_id, await asyncio.to_thread(pack, result))

    async def ready_slots(self) -> int:
        """Raises `StoreError` if the store would refuse to change a job."""
        return int(await self._run("ready"))

    async def statistics(self) -> Statistics:
        return read_statistics(await self._run("statistics"))
