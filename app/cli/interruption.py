"""Ctrl-C as a request to stop, so that the best design so far is kept."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

# Wrappers such as `timeout` deliver one interrupt twice: to the process, and to its group.
ECHO_SECONDS = 0.5


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """The first Ctrl-C or SIGTERM sets the event. A second one interrupts as usual."""
    stop, first_at = threading.Event(), math.inf

    def request_stop(*_: object) -> None:
        nonlocal first_at
        if first_at == math.inf:
            first_at = time.monotonic()
            stop.set()
        elif time.monotonic() - first_at > ECHO_SECONDS:
            raise KeyboardInterrupt

    previous = {number: signal.signal(number, request_stop) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield stop
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
