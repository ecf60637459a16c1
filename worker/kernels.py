"""Compiles the solver before a process takes its first job."""

import fcntl
import logging
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from solver import solving

log = logging.getLogger(__name__)


def warm_kernels() -> None:
    """Of the processes that start together, one compiles, and the others wait and load its work."""
    if not solving.kernels_are_cached():
        with _one_at_a_time():
            if not solving.kernels_are_cached():
                _compile()
    solving.warm_up()


def _compile() -> None:
    log.info("Compiling the solver, once for this installation. Jobs wait in the queue meanwhile.")
    began = time.monotonic()
    solving.warm_up()
    log.info("Compiled the solver", extra={"seconds": round(time.monotonic() - began, 1)})


@contextmanager
def _one_at_a_time() -> Iterator[None]:
    """Locking a source file needs no write access, and covers exactly those who share a cache."""
    descriptor = os.open(Path(solving.__file__), os.O_RDONLY)
    try:
        with suppress(OSError):  # Some network file systems refuse, and then each process compiles.
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)
