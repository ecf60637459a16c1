"""How the service stops. There is one way, whichever signal asks for it.

1. SIGTERM, SIGINT, SIGHUP or SIGQUIT reaches a main process. The death of `serve` counts as SIGTERM.
2. A worker stops taking messages, and closes a pipe whose other end each solving process holds.
3. A solving process that sees the pipe close hands its job back, or exits if it is still starting.
4. Celery waits for the solving processes, and the worker exits with 0.

A solving process with a job ignores the signals, since a service manager may send them to every process.
"""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

CHECK_SECONDS = 0.25
_SIGNAL_NAMES = ("SIGTERM", "SIGINT", "SIGHUP", "SIGQUIT")


def signals_that_stop() -> list[signal.Signals]:
    """All four, unless `nohup` has SIGHUP ignored."""
    numbers = [signal.Signals[name] for name in _SIGNAL_NAMES]
    return [n for n in numbers if n != signal.SIGHUP or signal.getsignal(n) != signal.SIG_IGN]


def when_asked_to_stop(stop: Callable[[], object]) -> None:
    for number in signals_that_stop():
        signal.signal(number, lambda *_: stop())


def end_with_parent(parent: int, ending: signal.Signals) -> None:
    """Send this process the signal once `parent` is no longer its parent."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(CHECK_SECONDS)
        os.kill(os.getpid(), ending)

    threading.Thread(target=watch, name="lifeline", daemon=True).start()


class Stopping(threading.Event):
    """In a solving process: set once the worker has closed the pipe, or died."""

    def __init__(self, pipe: Any) -> None:
        super().__init__()
        self._started = False
        threading.Thread(target=self._watch, args=(pipe,), name="lifeline", daemon=True).start()

    @contextmanager
    def with_signals_ignored(self) -> Iterator[None]:
        """For each task, as the pool sets its own handlers after a process has started."""
        usual = {name: signal.signal(signal.Signals[name], signal.SIG_IGN) for name in _SIGNAL_NAMES}
        try:
            yield
        finally:
            for name, handler in usual.items():
                signal.signal(signal.Signals[name], handler)

    def has_started(self) -> None:
        self._started = True

    def _watch(self, pipe: Any) -> None:
        pipe.poll(None)
        self.set()
        if not self._started:
            os._exit(0)  # Nothing else interrupts the compiler.
