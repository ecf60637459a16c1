"""Mends what a crash leaves behind. Every worker and API process runs one, and they need no leader."""

import logging
import threading
import time

from worker.former_parts import FormerParts
from worker.messenger import Messenger
from worker.settings import WorkerSettings
from worker.store.connections import StoreError, connect, warn_of
from worker.store.upkeep import Upkeep

log = logging.getLogger(__name__)


class Caretaker:
    def __init__(self, settings: WorkerSettings, retention_seconds: float | None = None) -> None:
        self._settings, self._retention_seconds = settings, retention_seconds
        self._upkeep = Upkeep(connect(settings.redis_url), settings.max_attempts)
        self.messenger = Messenger(settings, self._upkeep)
        self._stopped = threading.Event()
        self._former_parts = FormerParts(self._upkeep)
        self._in_touch_since: float | None = None
        self._last_round = 0.0
        self._failing = False

    def start(self) -> None:
        self.messenger.start()
        threading.Thread(target=self._run, name="caretaker", daemon=True).start()

    def stop(self) -> None:
        self._stopped.set()

    def recover(self, holder: str = "") -> None:
        """See `Upkeep.recover`."""
        for job in self._upkeep.recover(holder):
            fields = {"job_id": job.id, "attempt": job.attempts, "status": job.status}
            log.warning("Job lost its worker", extra=fields)
            self.messenger.announce(job.status == "queued")

    def _run(self) -> None:
        while not self._stopped.is_set():
            try:
                self.make_round()
                self._failing = False
            except Exception as error:
                if isinstance(error, StoreError):
                    warn_of(error)
                elif not self._failing:
                    log.exception("Cannot look after the store")
                self._failing, self._in_touch_since = True, None
            self._stopped.wait(self._settings.sweep_seconds)

    def make_round(self) -> None:
        if self._in_touch_since is None and (lacking := self._upkeep.unsafe_settings()):
            log.warning("The store can lose accepted jobs", extra={"set": ", ".join(lacking)})
        self._upkeep.shorten_leases(self._settings.lease_seconds)
        self._former_parts.look()
        self.messenger.match_the_queue()
        if self._leases_had_time_to_renew():
            self.recover()
        if self._retention_seconds is not None:
            for job_id in self._upkeep.expire(self._retention_seconds):
                log.info("Job expired", extra={"job_id": job_id})

    def _leases_had_time_to_renew(self) -> bool:
        """After the store was away or the machine asleep, even a healthy worker's lease has run out."""
        now, grace = time.time(), self._settings.lease_seconds / 4
        if self._in_touch_since is None or now - self._last_round > self._settings.sweep_seconds + grace:
            self._in_touch_since = now
        self._last_round = now
        return abs(now - self._in_touch_since) >= grace
