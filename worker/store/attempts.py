"""The store as a solving process uses it. A write counts only while its token is the job's."""

from typing import Literal, NamedTuple, cast

from redis import Redis

from worker.store.record import Bounds, EventKind, Status, StoredJob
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
    events: list[tuple[EventKind, str | bytes]]


class Lease:
    """One attempt's hold on a job."""

    def __init__(self, run: Scripts, job: StoredJob, token: str, seconds: float) -> None:
        self.job, self.seconds = job, seconds
        self._run, self._holder = run, (job.record.id, token)

    def report(self, batch: Batch) -> Verdict:
        """Save the batch and renew the lease."""
        progress = batch.progress.model_dump_json() if batch.progress else ""
        verdict = self._run(
            "report",
            *(*self._holder, milliseconds(self.seconds), batch.number),
            *(progress, int(batch.progress_in_stream), batch.paced_events, batch.design or ""),
            *(field for event in batch.events for field in event),
        )
        return cast(Verdict, verdict.decode())

    def finish(self, status: Status, result: str) -> bool:
        return bool(self._run("finish", *self._holder, status, result))

    def fail(self, reason: str) -> bool:
        return bool(self._run("finish", *self._holder, "failed", reason))

    def hand_back(self) -> bool:
        """Queue the job again, without counting this attempt."""
        return bool(self._run("hand_back", *self._holder))


class Attempts:
    def __init__(self, client: Redis, lease_seconds: float) -> None:
        self._run, self._lease_seconds = Scripts(client), lease_seconds

    def claim(self, token: str) -> Lease | None:
        """Take the oldest queued job, if there is one."""
        reply = self._run("claim", token, milliseconds(self._lease_seconds))
        if reply is None:
            return None
        job = StoredJob.from_reply(reply, ("instance", "design", "baseline"))
        return Lease(self._run, job, token, self._lease_seconds)

    def heartbeat(self, slot: str, lifetime_seconds: float) -> None:
        """Count this process as a worker for so long."""
        self._run("heartbeat", slot, milliseconds(lifetime_seconds))
