"""The worker's main process: Celery's consumer and pool, with a caretaker beside them."""

import os
import socket
import warnings
from typing import Any

import billiard
from celery import signals
from celery.exceptions import SecurityWarning
from celery.worker import state

from worker import tasks
from worker.broker import make_celery
from worker.caretaker import Caretaker
from worker.settings import WorkerSettings
from worker.shutdown import when_asked_to_stop
from worker.store.connections import StoreError, warn_of


def run_worker(settings: WorkerSettings) -> int:
    """Run until asked to stop, as `worker.shutdown` describes. Returns the exit code.

    The solving processes read their settings from the environment.
    """
    theirs, ours = billiard.Pipe(duplex=False)

    def stop() -> None:
        state.should_stop = os.EX_OK
        ours.close()

    when_asked_to_stop(stop)
    # Celery's warning about root advises a flag that this command does not have.
    warnings.simplefilter("ignore", SecurityWarning)
    celery = make_celery(settings)
    # The pool hands the configuration to each process that it starts.
    celery.conf.update(imports=[tasks.__name__], netdesign_pipe=theirs)
    celery.set_default()
    worker = celery.Worker(
        hostname=f"netdesign-{os.getpid()}@{socket.gethostname()}",
        concurrency=settings.workers,
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    worker.install_platform_tweaks = lambda _: None  # They give each signal a meaning of its own.
    caretaker = Caretaker(settings)

    def recover_job_of_dead_child(task_id: str, **_: Any) -> None:
        try:
            caretaker.recover(token=task_id)
        except StoreError as error:  # Its lease will run out.
            warn_of(error)

    signals.task_failure.connect(recover_job_of_dead_child)
    caretaker.start()
    worker.start()
    return int(worker.exitcode or 0)
