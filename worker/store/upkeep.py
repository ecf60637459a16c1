"""The store as a caretaker uses it."""

import redis

from worker.store.record import Record
from worker.store.scripts import Scripts, milliseconds

MOST_EXPIRED_AT_ONCE = 500
_DURABLE = {"appendonly": "yes", "appendfsync": "always", "maxmemory-policy": "noeviction"}


class Upkeep:
    def __init__(self, client: redis.Redis, most_attempts: int) -> None:
        self._client, self._run, self._most_attempts = client, Scripts(client), most_attempts

    def recover(self, token: str = "") -> list[Record]:
        """Take back the job held with this token or, given none, those whose lease has run out."""
        reason = (
            f"The worker died or froze during each of {self._most_attempts} attempts, most likely for lack "
            "of memory. The best design that was saved, if any, is the job's incumbent."
        )
        return [Record.from_reply(job) for job in self._run("recover", token, self._most_attempts, reason)]

    def shorten_leases(self, most_seconds: float) -> None:
        """If the store's clock is set back, a dead worker would otherwise keep its job for that long."""
        self._run("shorten", milliseconds(most_seconds))

    def expire(self, retention_seconds: float) -> list[str]:
        job_ids = self._run("expire", milliseconds(retention_seconds), MOST_EXPIRED_AT_ONCE)
        return [job_id.decode() for job_id in job_ids]

    def slots(self) -> list[str]:
        """The names of the solving processes that are alive."""
        return [name.decode() for name in self._run("slots")]

    def unsafe_settings(self) -> list[str]:
        """The settings that this server would need, and lacks, to keep every accepted job."""
        try:
            actual = self._client.config_get(*_DURABLE)
        except redis.ResponseError:
            return []  # Hosted servers often withhold CONFIG.
        return [f"{name} {value}" for name, value in _DURABLE.items() if actual.get(name, value) != value]
