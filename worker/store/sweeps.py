"""Sweeps in the store: a few fields, one instance, and points that are ordinary jobs."""

import secrets
from typing import Any, NamedTuple, Self

from pydantic import Field
from redis.asyncio import Redis

from solver.analysis.variables import Vary
from worker.documents import compact_json
from worker.store.jobs import NotQueued, digest_of, fields_of, in_turn
from worker.store.record import ENDED, FORMAT, Amendment, Hash, NewJob, Status
from worker.store.scripts import Scripts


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


class SweepRecord(Hash):
    format: int = Field(le=FORMAT)
    id: str
    number: int
    owner: str
    name: str | None = None
    parent_id: str
    vary: Vary
    cancel_requested: bool = False
    created_at: int


class StoredPoint(NamedTuple):
    job_id: str
    value: float
    status: Status
    error: str | None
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
    has_result: bytes,
    keep: bytes | None,
    outcome: bytes | None = None,
) -> StoredPoint:
    reason = None if error is None else error.decode()
    return StoredPoint(
        id.decode(), float(value), status.decode(), reason, has_result == b"1", bool(keep), outcome
    )


class Sweeps:
    """As the API uses them. A sweep that belongs to another owner is treated as missing."""

    def __init__(self, client: Redis) -> None:
        self._run = Scripts(client)

    async def submit(
        self, sweep: NewSweep, owner: str, idempotency_key: str | None, most_queued: int
    ) -> tuple[StoredSweep, bool]:
        """Queue every point or none, unless the key has been seen. Also says whether it is new."""
        job = sweep.job
        own = {"format": FORMAT, "name": job.name, "parent_id": job.parent_id, "vary": sweep.vary}
        points = [
            [secrets.token_hex(12), *in_turn(point._asdict() | {"vary": sweep.vary})]
            for point in sweep.points
        ]
        outcome, *stored = await self._run(
            "submit_sweep",
            *(secrets.token_hex(12), owner, most_queued, digest_of(idempotency_key), job.fingerprint),
            *(job.instance, compact_json(in_turn(own)), compact_json(fields_of(job)), compact_json(points)),
        )
        if not stored:
            raise NotQueued(outcome.decode())
        return StoredSweep.from_reply(stored[0]), outcome == b"new"

    async def read(self, sweep_id: str, owner: str, *, outcomes: bool = False) -> StoredSweep:
        reply = await self._run("read_sweep", sweep_id, owner, int(outcomes))
        if reply is None:
            raise NoSuchSweep
        return StoredSweep.from_reply(reply)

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
