"""Keeps child processes running, and stops them in order."""

import logging
import subprocess
import time
from collections.abc import Callable
from typing import Self

from worker.shutdown import when_asked_to_stop

log = logging.getLogger(__name__)

POLL_SECONDS = 0.05
STOP_SECONDS = 15
HEALTHY_SECONDS = 10
LONGEST_PAUSE_SECONDS = 8


class Child:
    """A child process, restarted after a pause that grows while it keeps dying young."""

    def __init__(self, name: str, start: Callable[[], subprocess.Popen[bytes]]) -> None:
        self.name, self._start = name, start
        self.explain: Callable[[], str | None] = lambda: None
        """Why it died, if that can be told."""
        self._pause = 0.0
        self._launch()

    def _launch(self) -> None:
        self.process, self._started_at = self._start(), time.monotonic()
        self._restart_at: float | None = None
        log.debug("Started a part", extra={"part": self.name, "part_pid": self.process.pid})

    def keep_alive(self) -> None:
        now = time.monotonic()
        if self._restart_at is None and (code := self.process.poll()) is not None:
            fields = {"part": self.name, "exit_code": code, "cause": self.explain()}
            log.warning("A part died and will be restarted", extra=fields)
            young = now - self._started_at < HEALTHY_SECONDS
            self._pause = min(2 * self._pause + 0.1, LONGEST_PAUSE_SECONDS) if young else 0
            self._restart_at = now + self._pause
        if self._restart_at is not None and now >= self._restart_at:
            try:
                self._launch()
            except OSError as error:  # A full disk, or no memory to spare.
                log.error("Cannot restart a part", extra={"part": self.name, "cause": str(error)})
                self._restart_at = now + LONGEST_PAUSE_SECONDS


class Supervisor:
    """Parts are started in stages, and the stages are stopped last to first."""

    def __init__(self) -> None:
        self._stages: list[list[Child]] = []
        self._stop_requests = 0

    def __enter__(self) -> Self:
        when_asked_to_stop(self._request_stop)
        return self

    def __exit__(self, *_: object) -> None:
        for stage in reversed(self._stages):
            self._stop(stage)

    def start(self, **starts: Callable[[], subprocess.Popen[bytes]]) -> list[Child]:
        self._stages.append(stage := [])
        for name, start in starts.items():
            stage.append(Child(name, start))
        return stage

    def wait_until(self, ready: Callable[[], bool], part: Child) -> bool:
        """False if the part dies first. A request to stop ends the program."""
        while not ready():
            if self._stop_requests:
                raise SystemExit
            if part.process.poll() is not None:
                return False
            time.sleep(POLL_SECONDS)
        return True

    def run(self) -> None:
        while not self._stop_requests:
            for stage in self._stages:
                for part in stage:
                    part.keep_alive()
            time.sleep(POLL_SECONDS)
        log.info("Stopping. Running jobs go on from their best design at the next start.")

    def _request_stop(self) -> None:
        self._stop_requests += 1

    def _stop(self, stage: list[Child]) -> None:
        """Ask first. Kill when patience runs out, or at another Ctrl-C."""
        deadline, requests = time.monotonic() + STOP_SECONDS, self._stop_requests
        for part in stage:
            part.process.terminate()
        for part in stage:
            while part.process.poll() is None:
                if time.monotonic() > deadline or self._stop_requests > requests:
                    log.warning("Killing a part that has not stopped", extra={"part": part.name})
                    part.process.kill()
                    part.process.wait()
                time.sleep(POLL_SECONDS / 5)
