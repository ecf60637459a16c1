"""A solving process: a child of the Celery worker, which runs one job at a time."""

import gc
import logging
import secrets

from solver.network.flows.memory import forget_splits
from worker.attempt import RETRY_SECONDS, Attempt
from worker.kernels import warm_kernels
from worker.settings import WorkerSettings
from worker.shutdown import Stopping
from worker.store.attempts import Attempts, Lease
from worker.store.connections import StoreError, connect, warn_of

log = logging.getLogger(__name__)


class Slot:
    def __init__(self, settings: WorkerSettings, stopping: Stopping, name: str) -> None:
        self._settings, self._stopping, self._name = settings, stopping, name
        self._attempts = Attempts(connect(settings.redis_url), settings.lease_seconds)

    def open(self) -> None:
        warm_kernels()
        gc.freeze()  # Otherwise a full collection walks the compiler's objects in the middle of a job.
        self._stopping.has_started()
        log.info("Ready for jobs")

    def run_next_job(self) -> str | None:
        """The job's id, if there was one."""
        with self._stopping.with_signals_ignored():
            # The token owes nothing to the message, so one that comes twice cannot share an attempt.
            if not (lease := self._claim(self._name + secrets.token_hex(8))):
                return None
            Attempt(lease, self._settings.worker_threads, self._stopping).run()
        job_id = lease.job.record.id
        del lease
        forget_splits()
        gc.collect()  # An idle process should not sit on the arrays of its last job.
        return job_id

    def _claim(self, token: str) -> Lease | None:
        """A claim whose reply was lost may have taken a job, and the same token gets that job again."""
        while not self._stopping.is_set():
            try:
                return self._attempts.claim(token)
            except StoreError as error:
                warn_of(error)
                self._stopping.wait(RETRY_SECONDS)
        return None
