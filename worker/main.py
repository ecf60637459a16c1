"""The worker's main process: Celery's consumer and pool, with a caretaker beside them."""

import os
import socket
import warnings

from celery import Celery
from celery.exceptions import SecurityWarning

from worker import tasks
from worker.bootsteps import Lifecycle, Presence, PromptConsumer, RemoteControl
from worker.broker import make_celery
from worker.settings import WorkerSettings


def make_worker_app(settings: WorkerSettings) -> Celery:
    """The worker and its solving processes read their other settings from the environment."""
    celery = make_celery(settings)
    celery.conf.update(
        imports=[tasks.__name__],
        worker_consumer=f"{PromptConsumer.__module__}:{PromptConsumer.__name__}",
        worker_enable_remote_control=False,  # `RemoteControl` starts it.
        worker_redirect_stdouts=False,
    )
    celery.steps["worker"].add(Lifecycle)
    celery.steps["consumer"].update([Presence, RemoteControl])
    celery.set_default()
    return celery


def run_worker(settings: WorkerSettings) -> int:
    """Run until asked to stop, as `worker.shutdown` describes. Returns the exit code."""
    # Celery's warning about root advises a flag that this command does not have.
    warnings.simplefilter("ignore", SecurityWarning)
    name = f"netdesign-{os.getpid()}@{socket.gethostname()}"
    worker = make_worker_app(settings).Worker(hostname=name, quiet=True)
    worker.start()
    return int(worker.exitcode or 0)
