"""What each of Celery's child processes imports: the one task, and the slot that runs it."""

import os
from functools import cache
from typing import TYPE_CHECKING, Any

from celery import current_app, shared_task, signals

from worker.broker import TASK
from worker.logs import configure_logging
from worker.settings import WorkerSettings
from worker.shutdown import Stopping

if TYPE_CHECKING:
    from worker.slot import Slot


@cache
def _slot() -> "Slot":
    tether = current_app.conf.netdesign_tether
    stopping = Stopping(tether.lifeline)
    from worker.slot import Slot  # The main process imports this module too, and needs no solver.

    return Slot(WorkerSettings(), stopping, tether.slot_name(os.getpid()))


def _run_next_job() -> str | None:
    return _slot().run_next_job()


def _configure_logging(**_: Any) -> None:
    configure_logging(WorkerSettings())


def _open_slot(**_: Any) -> None:
    try:
        _slot().open()
    except Exception as error:
        # Celery would log this and go on to give jobs to a process that cannot run them.
        raise SystemExit(f"A solving process could not start: {error!r}") from error
    current_app.conf.netdesign_tether.say_ready()


run_next_job = shared_task(_run_next_job, name=TASK)
signals.setup_logging.connect(_configure_logging)
signals.worker_process_init.connect(_open_slot)
