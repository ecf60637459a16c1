"""The store as a caretaker uses it."""

from collections.abc import Iterable

import redis

from worker.store.record import Record
from worker.store.scripts import Scripts, milliseconds

MOST_EXPIRED_AT_ONCE = 500
_DURABLE = {"appendonly": "yes", "appendfsync": "always", "maxmemory-policy": "noeviction"}


class Upkeep:
    def __init__(self, client: redis.Redis, most_attempts: int) -> None:
        self._client, self._run, self._most_attempts = client, Scripts(client), most_attempts

    def recover(self, holder: str = "") -> list[Record]:
        """Take back the jobs whose token begins so or, given nothing, those whose lease has run out."""
        reason = (
            f"The worker died or froze during each of {self._most_attempts} attempts, most likely for lack "
            "of memory. The best design that was saved, if any, is the job's incumbent."
        )
        return [Record.from_reply(job) for job in self._run("recover", holder, self._most_attempts, reason)]

    def shorten_leases(self, most_seconds: float) -> None:
        """If the store's clock is set back, a dead worker would otherwise keep its job for that long."""
        self._run("shorten", milliseconds(most_seconds))

    def expire(self, retention_seconds: float) -> list[str]:
        job_ids = self._run("expire", milliseconds(retention_seconds), MOST_EXPIRED_AT_ONCE)
        return [job_id.decode() for job_id in job_ids]

    def match_messages(self, messages: str) -> int:
        """Cut that list to the number of queued jobs, and say how many it lacks."""
        return int(self._run("match_messages", messages))

    def force_message(self, messages: str, text: str) -> None:
        """Add to that list, even if the store is full."""
        self._run("force_message", messages, text)

    def heartbeat(self, slots: Iterable[str], seconds: float) -> None:
        """Count these solving processes as ready for so long."""
        self._run("heartbeat", milliseconds(seconds), *slots)

    def has_channels(self) -> bool:
        return bool(self._run("channels"))

    def take_upgraded(self) -> int:
        """How many jobs an upgrade of the store has moved, if nobody has been told yet."""
        return int(self._run("take_upgraded"))

    def wrong_type_refusals(self) -> int:
        """How often the server has found a key of another type than a command expected."""
        try:
            return int(self._client.info("errorstats").get("errorstat_WRONGTYPE", {}).get("count", 0))
        except redis.ResponseError:
            return 0

    def slots(self) -> list[str]:
        """The names of the solving processes that are ready."""
        return [name.decode() for name in self._run("slots")]

    def unsafe_settings(self) -> list[str]:
        """The settings that this server would need, and lacks, to keep every accepted job."""
        try:
            actual = self._client.config_get(*_DURABLE)
        except redis.ResponseError:
            return []  # Hosted servers often withhold CONFIG.
        return [f"{name} {value}" for name, value in _DURABLE.items() if actual.get(name, value) != value]
