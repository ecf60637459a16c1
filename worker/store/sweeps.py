"""Sweeps in the store: a few fields, one instance, and points that are ordinary jobs."""

import asyncio
import secrets
from typing import Any, NamedTuple, Self

from redis.asyncio import Redis

from solver.analysis.variables import Vary
from worker.store.jobs import accepted, fields_of, in_turn, opening_arguments, webhook_fields
from worker.store.packing import compact_json, unpack
from worker.store.record import ENDED, FORMAT, Amendment, NewJob, Status, StoreLimits, Submission, Submitted
from worker.store.scripts import Scripts

# Below a job's, so that a job does not wait behind its owner's sweep.
POINTS_PRIORITY = -1


class NoSuchSweep(Exception):
    pass


class NewPoint(NamedTuple):
    value: float
    name: str
    sunk_cost: float


class NewSweep(NamedTuple):
    job: NewJob
    """What every point has in common."""
    vary: Vary
    points: list[NewPoint]


class SweepRecord(Submitted):
    parent_id: str
    vary: Vary


class StoredPoint(NamedTuple):
    job_id: str
    value: float
    status: Status
    error: str | None
    error_code: str | None
    has_result: bool
    keep: bool
    outcome: bytes | None
    """Missing from a job that was cancelled while no worker held it, though it may have a result."""


class StoredSweep(NamedTuple):
    record: SweepRecord
    points: list[StoredPoint]

    @classmethod
    def from_reply(cls, reply: list[Any]) -> Self:
        return cls(SweepRecord.from_reply(reply[0]), [_point(*fields) for fields in reply[1]])

    @property
    def status(self) -> Status:
        statuses = {point.status for point in self.points}
        if not statuses.issubset(ENDED):
            return "queued" if statuses == {"queued"} else "running"
        if self.record.cancel_requested or statuses == {"cancelled"}:
            return "cancelled"
        return "succeeded" if "succeeded" in statuses else "failed"

    @property
    def ended(self) -> bool:
        return self.status in ENDED


def _point(
    id: bytes,
    value: bytes,
    status: Any,
    error: bytes | None,
    error_code: bytes | None,
    has_result: bytes,
    keep: bytes | None,
    outcome: bytes | None = None,
) -> StoredPoint:
    reason, code = (text.decode() if text else None for text in (error, error_code))
    flags = has_result == b"1", bool(keep)
    return StoredPoint(
        id.decode(), float(value), status.decode(), reason, code, *flags, outcome and unpack(outcome)
    )


class Sweeps:
    """As the API uses them. A sweep that belongs to another owner is treated as missing."""

    def __init__(self, client: Redis) -> None:
        self._run = Scripts(client)

    async def submit(
        self, sweep: NewSweep, asked: Submission, limits: StoreLimits
    ) -> tuple[StoredSweep, bool]:
        """Queue every point or none, unless the key has been seen. Also says whether it is new."""
        job = sweep.job
        own = {"format": FORMAT, "name": job.name, "parent_id": job.parent_id, "vary": sweep.vary}
        points = [
            [secrets.token_hex(12), *in_turn(point._asdict() | {"vary": sweep.vary})]
            for point in sweep.points
        ]
        common = fields_of(job, POINTS_PRIORITY if asked.priority is None else asked.priority)
        fields = map(compact_json, (in_turn(own) + webhook_fields(asked), common, points))
        stored, is_new = accepted(
            await self._run("submit_sweep", *opening_arguments(job, asked, limits), *fields)
        )
        return StoredSweep.from_reply(stored), is_new

    async def read(self, sweep_id: str, owner: str, *, outcomes: bool = False) -> StoredSweep:
        reply = await self._run("read_sweep", sweep_id, owner, int(outcomes))
        if reply is None:
            raise NoSuchSweep
        return (
            await asyncio.to_thread(StoredSweep.from_reply, reply)
            if outcomes
            else StoredSweep.from_reply(reply)
        )

    async def newest(self, owner: str, before: int | None, limit: int) -> list[StoredSweep]:
        replies = await self._run("list_sweeps", owner, "+inf" if before is None else before, limit)
        return [StoredSweep.from_reply(reply) for reply in replies]

    async def amend(self, sweep_id: str, owner: str, amendment: Amendment) -> None:
        if not await self._run("amend_sweep", sweep_id, owner, *amendment.arguments()):
            raise NoSuchSweep

    async def cancel(self, sweep_id: str, owner: str) -> None:
        if not await self._run("cancel_sweep", sweep_id, owner):
            raise NoSuchSweep

    async def delete(self, sweep_id: str, owner: str) -> None:
        if not await self._run("delete_sweep", sweep_id, owner):
            raise NoSuchSweep
