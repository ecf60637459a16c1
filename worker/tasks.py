"""What each of Celery's child processes imports: the one task, and the slot that runs it."""

from functools import cache
from typing import TYPE_CHECKING, Any

from celery import current_app, current_task, shared_task, signals

from worker.broker import TASK
from worker.logs import configure_logging
from worker.settings import WorkerSettings
from worker.shutdown import Stopping

if TYPE_CHECKING:
    from worker.slot import Slot


@cache
def _slot() -> "Slot":
    stopping = Stopping(current_app.conf.netdesign_pipe)
    from worker.slot import Slot  # The main process imports this module too, and needs no solver.

    return Slot(WorkerSettings(), stopping)


def _run_next_job() -> None:
    # With the message's id as the attempt's token, the worker can tell whose job a dead child held.
    _slot().run_next_job(token=current_task.request.id)


def _configure_logging(**_: Any) -> None:
    configure_logging(WorkerSettings())


def _open_slot(**_: Any) -> None:
    try:
        _slot().open()
    except Exception as error:
        # Celery would log this and go on to give jobs to a process that cannot run them.
        raise SystemExit(f"A solving process could not start: {error!r}") from error


def _close_slot(**_: Any) -> None:
    _slot().close()


run_next_job = shared_task(_run_next_job, name=TASK)
signals.setup_logging.connect(_configure_logging)
signals.worker_process_init.connect(_open_slot)
signals.worker_process_shutdown.connect(_close_slot)
