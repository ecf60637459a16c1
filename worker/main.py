"""The worker's main process: Celery's consumer and pool, with a sweeper beside them."""

import os
import socket
import threading
import time
import warnings
from contextlib import suppress
from typing import Any

from celery import signals
from celery.exceptions import CPendingDeprecationWarning, SecurityWarning
from celery.worker.consumer import Consumer
from celery.worker.state import maybe_shutdown

from worker import tasks
from worker.broker import BrokerError, make_celery
from worker.settings import WorkerSettings
from worker.slot import HAND_BACK
from worker.sweeper import Sweeper


class _PromptConsumer(Consumer):  # type: ignore[misc]
    """Tries a lost store every second, where Celery would back off to half a minute."""

    def ensure_connected(self, connection: Any) -> Any:
        connection.ensure_connection(interval_start=1, interval_step=0, callback=maybe_shutdown)
        return super().ensure_connected(connection)


def run_worker(settings: WorkerSettings) -> int:
    """Run until SIGTERM or SIGINT, which hand running jobs back. Returns the exit code.

    The solving processes read their settings from the environment.
    """
    # Celery's warning about root advises a flag that this command does not have.
    warnings.simplefilter("ignore", SecurityWarning)
    celery = make_celery(settings)
    celery.conf.imports = [tasks.__name__]
    celery.set_default()
    sweeper = Sweeper(settings, celery)
    worker = celery.Worker(
        hostname=f"netdesign-{os.getpid()}@{socket.gethostname()}",
        concurrency=settings.workers,
        consumer_cls=_PromptConsumer,
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )

    # Celery would repeat, at each lost connection, a notice about a default that `make_celery` replaces.
    warnings.simplefilter("ignore", CPendingDeprecationWarning)
    shutting_down = threading.Event()

    def recover_job_of_dead_child(task_id: str, **_: Any) -> None:
        with suppress(*BrokerError):  # Its lease will run out.
            sweeper.recover(token=task_id)

    signals.worker_shutting_down.connect(lambda **_: shutting_down.set(), weak=False)
    signals.task_failure.connect(recover_job_of_dead_child)
    threading.Thread(target=_hand_back_jobs, args=(worker, shutting_down), daemon=True).start()
    sweeper.start()
    worker.start()
    return int(worker.exitcode or 0)


def _hand_back_jobs(worker: Any, shutting_down: threading.Event) -> None:
    """The signal simply ends a child that is still compiling. It is repeated, as the pool may replace it."""
    shutting_down.wait()
    while True:
        with suppress(AttributeError):  # The pool may not exist yet, or any longer.
            for child in filter(None, worker.pool.info["processes"]):
                with suppress(ProcessLookupError):
                    os.kill(child, HAND_BACK)
        time.sleep(0.2)
