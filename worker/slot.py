"""A solving process: a child of the Celery worker, which runs one job at a time."""

import gc
import logging
import os
import secrets
import signal
import socket
import threading
import time
from contextlib import suppress

from worker.attempt import Attempt
from worker.kernels import warm_kernels
from worker.lifeline import end_with_parent
from worker.settings import WorkerSettings
from worker.store.attempts import Attempts
from worker.store.scripts import StoreError, connect

log = logging.getLogger(__name__)

HAND_BACK = signal.SIGUSR2
"""From the worker, which is shutting down. Celery's pool has its own uses for SIGTERM and SIGUSR1."""


class Slot:
    def __init__(self, settings: WorkerSettings) -> None:
        self._settings = settings
        self._attempts = Attempts(connect(settings.redis_url), settings.lease_seconds)
        self._shutting_down = threading.Event()
        self._name = f"{socket.gethostname()} {secrets.token_hex(8)}"
        self._beating = threading.Lock()
        self._closed = self._retired = False

    def open(self) -> None:
        end_with_parent(os.getppid(), signal.SIGKILL)
        warm_kernels()
        gc.freeze()  # Otherwise a full collection walks the compiler's objects in the middle of a job.
        signal.signal(HAND_BACK, self._hand_back)
        threading.Thread(target=self._beat, name="heartbeat", daemon=True).start()
        log.info("Ready for jobs")

    def close(self) -> None:
        with self._beating, suppress(StoreError):
            self._closed = True
            self._attempts.heartbeat(self._name, 0)

    def run_next_job(self, token: str) -> None:
        # A service manager may send SIGTERM to every process, and that too must hand the job back.
        pool_handler = signal.signal(signal.SIGTERM, self._hand_back)
        try:
            if not self._retired and (lease := self._attempts.claim(token)):
                Attempt(lease, self._settings.worker_threads, self._shutting_down).run()
        except StoreError as error:
            log.warning("Cannot claim a job", extra={"cause": str(error)})
        finally:
            signal.signal(signal.SIGTERM, pool_handler)
            self._shutting_down.clear()
        gc.collect()  # An idle process should not sit on the arrays of its last job.

    def _hand_back(self, number: int, _frame: object) -> None:
        self._retired |= number == HAND_BACK
        self._shutting_down.set()

    def _beat(self) -> None:
        lifetime = self._settings.lease_seconds / 2
        while True:
            pause = lifetime / 4
            with self._beating:
                if self._closed:
                    return
                try:
                    self._attempts.heartbeat(self._name, lifetime)
                except StoreError:
                    pause = min(pause, 0.5)
            time.sleep(pause)
