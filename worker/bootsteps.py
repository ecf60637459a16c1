"""What netdesign adds to a Celery worker, whether `netdesign worker` or `celery` starts it."""

import logging
import os
import signal
import time
from contextlib import suppress
from typing import Any

from celery import bootsteps, signals
from celery.concurrency.prefork import TaskPool
from celery.exceptions import WorkerShutdown
from celery.worker.consumer import Consumer, Control, Tasks

from worker.processes import SolvingProcesses
from worker.settings import WorkerSettings
from worker.shutdown import signals_that_stop
from worker.store.connections import QUIET_SECONDS, StoreError, warn_of

log = logging.getLogger(__name__)

LOOK_SECONDS = 0.25
RECONNECT_SECONDS = 0.5


class Lifecycle(bootsteps.StartStopStep):  # type: ignore[misc]
    """Runs the caretaker, and stops the worker as `worker.shutdown` describes."""

    def __init__(self, worker: Any, **options: Any) -> None:
        super().__init__(worker, **options)
        if not issubclass(worker.pool_cls, TaskPool):
            raise SystemExit("A netdesign worker needs Celery's prefork pool: leave out --pool.")
        self._signals = signals_that_stop()  # Before Celery takes SIGHUP over.
        self._processes = worker.solving_processes = SolvingProcesses(WorkerSettings())
        # The pool hands the configuration to each process that it starts.
        worker.app.conf.netdesign_tether = self._processes.tether
        signals.worker_shutting_down.connect(self.close)

    def start(self, worker: Any) -> None:
        for number in self._signals:
            signal.signal(number, signal.getsignal(signal.SIGTERM))
        self._processes.caretaker.start()

    def close(self, worker: Any = None, **_: Any) -> None:
        self._processes.stop()

    def stop(self, worker: Any) -> None:
        self._processes.caretaker.stop()


class PromptConsumer(Consumer):  # type: ignore[misc]
    """Tries a lost store twice a second, where Celery would back off to half a minute."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        # Both need channels, and a worker has no use for what others know.
        super().__init__(*arguments, **options | {"without_gossip": True, "without_mingle": True})

    def ensure_connected(self, connection: Any) -> Any:
        while not self.controller.solving_processes.stopping:
            try:
                connection.connect()
            except (*connection.connection_errors, StoreError) as error:
                self._pause_after(error)
            else:
                return connection
        raise WorkerShutdown(os.EX_OK)

    def on_connection_error_after_connected(self, error: Exception) -> None:
        super().on_connection_error_after_connected(error)
        self._pause_after(error)

    def _pause_after(self, error: Exception) -> None:
        warn_of(error)
        time.sleep(RECONNECT_SECONDS)


class Presence(bootsteps.StartStopStep):  # type: ignore[misc]
    """Runs in the loop that takes messages, so a worker counts as ready only while it could start a job."""

    requires = (Tasks,)
    _timer: Any = None

    def start(self, consumer: Any) -> None:
        self._timer = consumer.timer.call_repeatedly(LOOK_SECONDS, self._look, (consumer,))

    def stop(self, consumer: Any) -> None:
        if self._timer:
            self._timer.cancel()
        with suppress(StoreError):  # Their heartbeats will run out.
            consumer.controller.solving_processes.withdraw()

    def _look(self, consumer: Any) -> None:
        try:
            consumer.controller.solving_processes.look_after(consumer.pool.info["processes"])
        except StoreError as error:
            warn_of(error)


class RemoteControl(bootsteps.StartStopStep):  # type: ignore[misc]
    """Celery's remote control and events, whenever the store allows them. Jobs need neither."""

    requires = (Tasks,)

    def __init__(self, consumer: Any, **options: Any) -> None:
        super().__init__(consumer, **options)
        self._control = Control(consumer)
        self._timer: Any = None
        self._hindrance: str | None = None

    def start(self, consumer: Any) -> None:
        if hindrance := self._try_to_start(consumer):
            self._timer = consumer.timer.call_after(QUIET_SECONDS, self.start, (consumer,))
        if hindrance and hindrance != self._hindrance:
            log.warning("Celery's remote control is off. Jobs run as usual.", extra={"cause": hindrance})
        self._hindrance, events = hindrance, consumer.event_dispatcher
        if events and hindrance:
            events.disable()  # Or it would keep every event that it could not send.
        elif events and not events.enabled:
            events.enable()

    def stop(self, consumer: Any) -> None:
        if self._timer:
            self._timer.cancel()
        self._control.stop(consumer)

    def _try_to_start(self, consumer: Any) -> str | None:
        try:
            if not consumer.controller.solving_processes.upkeep.has_channels():
                return "the store's user lacks `allchannels`"
            self._control.start(consumer)
        except StoreError as error:
            self._control.stop(consumer)
            return str(error)
        return None
