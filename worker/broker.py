"""Celery's transport, which makes its messages from the store's queue.

A message tells a free solving process to claim the next job, if there is one. It is made inside the worker
that will run it: when the store rings, and every so often regardless. So none is stored, none can be lost,
and a store that is full or never rings delays no job for long.
"""

import os
import socket
import threading
import time
from contextlib import suppress
from typing import Any

from celery import Celery, current_app
from celery.worker import state
from kombu.transport import virtual

from worker.settings import WorkerSettings
from worker.store.bell import Bell
from worker.store.connections import StoreError, connect, warn_of

TASK = "netdesign.run_next_job"
RECONNECT_SECONDS = 0.5
_LONGEST_COMPILATION_SECONDS = 3600
_RING, _WAKE = b"r", b"w"


def make_celery(settings: WorkerSettings) -> Celery:
    # These would outrank our settings, and are meant for some other program on the machine.
    for name in [name for name in os.environ if name.startswith("CELERY_")]:
        del os.environ[name]
    celery = Celery("netdesign", fixups=[])
    celery.conf.update(
        broker_url="store",
        broker_transport=f"{__name__}:Transport",
        broker_transport_options={"settings": settings},
        task_serializer="json",
        accept_content=["json"],
        task_ignore_result=True,
        # A process that has threads cannot safely fork.
        worker_pool_start_method="spawn",
        worker_proc_alive_timeout=_LONGEST_COMPILATION_SECONDS,
        worker_lost_wait=1,
        worker_enable_remote_control=False,
        # `Transport` sends no more messages than there are free processes.
        worker_prefetch_multiplier=0,
    )
    return celery


class _Channel(virtual.Channel):  # type: ignore[misc]
    do_restore = False

    def _put(self, queue: str, message: Any, **_: Any) -> None:
        self.connection._deliver(message, queue)


class Transport(virtual.Transport):  # type: ignore[misc]
    Channel = _Channel
    driver_type = driver_name = "netdesign"
    implements = virtual.Transport.implements.extend(asynchronous=True)

    def register_with_event_loop(self, _connection: Any, loop: Any) -> None:
        self._settings: WorkerSettings = self.client.transport_options["settings"]
        self._owed = 0
        """Rings that no process was free to answer."""
        self._rings, self._ringer = socket.socketpair()
        threading.Thread(target=self._listen, name="bell", daemon=True).start()
        loop.add_reader(self._rings, self._hear)
        loop.on_tick.add(self._offer)
        # A claim is also a free process's heartbeat, so the service is ready only while all this works.
        loop.call_repeatedly(self._settings.lease_seconds / 10, self._offer_to_all)
        loop.call_later(0, self._offer_to_all)

    def _free(self) -> int:
        return self._settings.workers - len(state.reserved_requests)

    def _hear(self) -> None:
        self._owed = min(self._owed + self._rings.recv(4096).count(_RING), self._settings.workers)
        self._offer()

    def _offer_to_all(self) -> None:
        self._owed = max(self._owed, self._free())
        self._offer()

    def _offer(self) -> None:
        while self._owed and self._free() > 0 and self._callbacks and state.should_stop is None:
            self._owed -= 1
            current_app.send_task(TASK, connection=self.client, ignore_result=True)
            # Sent on a tick, a message would lie there until something else woke the loop.
            self._ringer.sendall(_WAKE)

    def _listen(self) -> None:
        """On a thread, so that a slow store never holds up Celery's loop."""
        bell = Bell(connect(self._settings.redis_url))
        with suppress(OSError):
            while True:
                try:
                    self._ringer.sendall(_RING * bell.wait())
                except StoreError as error:
                    warn_of(error)
                    time.sleep(RECONNECT_SECONDS)
