"""A worker's solving processes, as its main process knows them, and what each is given to reach it."""

import os
import secrets
import socket
import time
from collections.abc import Collection
from typing import Any, NamedTuple

import billiard

from worker.caretaker import Caretaker
from worker.settings import WorkerSettings
from worker.store.connections import connect
from worker.store.upkeep import Upkeep


class Tether(NamedTuple):
    """A solving process's ends of two pipes."""

    worker: str
    lifeline: Any
    """Closed when the worker stops."""
    readiness: Any

    def slot_name(self, pid: int) -> str:
        """Each of its attempts' tokens begins with this."""
        return f"{self.worker} {pid} "

    def say_ready(self) -> None:
        self.readiness.send(os.getpid())


class SolvingProcesses:
    def __init__(self, settings: WorkerSettings) -> None:
        lifeline, self._lifeline = billiard.Pipe(duplex=False)
        self._readiness, readiness = billiard.Pipe(duplex=False)
        self.tether = Tether(f"{socket.gethostname()} {secrets.token_hex(8)}", lifeline, readiness)
        self.caretaker = Caretaker(settings)
        self.upkeep = Upkeep(connect(settings.redis_url), settings.max_attempts)
        self._lease_seconds = settings.lease_seconds
        self._ready: set[int] = set()
        self._next_heartbeat = 0.0

    @property
    def stopping(self) -> bool:
        return bool(self._lifeline.closed)

    def stop(self) -> None:
        """Have each hand its job back."""
        self._lifeline.close()

    def look_after(self, alive: Collection[int]) -> None:
        """Count those that are ready as workers, and take back the jobs of those that have died."""
        while self._readiness.poll():
            self._ready.add(self._readiness.recv())
            self._next_heartbeat = 0
        for pid in self._ready.difference(alive):
            self.caretaker.recover(self.tether.slot_name(pid))
            self._heartbeat([pid], 0)
            self._ready.remove(pid)
        if time.monotonic() >= self._next_heartbeat:
            self._heartbeat(self._ready, self._lease_seconds / 2)
            self._next_heartbeat = time.monotonic() + self._lease_seconds / 10

    def withdraw(self) -> None:
        """They can be given no job for now, so they no longer count."""
        self._next_heartbeat = 0
        self._heartbeat(self._ready, 0)

    def _heartbeat(self, pids: Collection[int], seconds: float) -> None:
        if pids:
            self.upkeep.heartbeat(map(self.tether.slot_name, pids), seconds)
