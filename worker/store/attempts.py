"""The store as a solving process uses it. A write counts only while its token is the job's."""

from typing import Literal, NamedTuple, cast

from redis import Redis

from worker.store.packing import pack, unpack
from worker.store.record import Bounds, ErrorCode, EventKind, Status, StoredJob
from worker.store.scripts import Scripts, milliseconds

Verdict = Literal["continue", "cancel", "lost"]


class Batch(NamedTuple):
    """What an attempt has learnt since its last batch."""

    number: int
    progress: Bounds | None
    progress_in_stream: bool
    paced_events: int
    design: bytes | None
    """The link ids that cost `progress.upper_bound`, if they are new."""
    events: list[tuple[EventKind, bytes]]


class Lease:
    """One attempt's hold on a job."""

    def __init__(self, run: Scripts, job: StoredJob, token: str, renewal: int, start: bytes | None) -> None:
        self.job, self.start = job, start
        """For a sweep's point, the link ids that a neighbour ended on."""
        self._run, self._holder, self._renewal = run, (job.record.id, token), renewal

    def report(self, batch: Batch) -> Verdict:
        """Save the batch and renew the lease."""
        progress = batch.progress.model_dump_json() if batch.progress else ""
        verdict = self._run(
            "report",
            *(*self._holder, self._renewal, batch.number),
            *(progress, int(batch.progress_in_stream), batch.paced_events, pack(batch.design or b"")),
            *(
                field
                for kind, data in batch.events
                for field in (kind, pack(data) if kind == "design" else data)
            ),
        )
        return cast(Verdict, verdict.decode())

    def finish(self, status: Status, result: str, outcome: str = "", flows: bytes = b"") -> bool:
        """`outcome` is what a sweep shows of the result; `flows` are as `worker.flows` writes them."""
        parts = map(pack, (result.encode(), outcome.encode(), flows))
        return bool(self._run("finish", *self._holder, status, *parts))

    def fail(self, code: ErrorCode, reason: str) -> bool:
        return bool(self._run("fail", *self._holder, code, reason))

    def hand_back(self) -> bool:
        """Queue the job again, without counting this attempt."""
        return bool(self._run("hand_back", *self._holder))


class Attempts:
    def __init__(self, client: Redis, lease_seconds: float) -> None:
        self._run, self._renewal = Scripts(client), milliseconds(lease_seconds)

    def claim(self, token: str) -> Lease | None:
        """Take the job whose turn it is, if there is one."""
        reply = self._run("claim", token, self._renewal)
        if reply is None:
            return None
        job = StoredJob.from_reply(reply[0], ("instance", "design", "baseline"))
        confirmed = self._run("confirm", job.record.id, token)
        return (
            Lease(self._run, job, token, self._renewal, reply[1] and unpack(reply[1])) if confirmed else None
        )
