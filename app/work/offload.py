"""Keeps computation off the event loop.

Large work goes to other processes, because in a thread it would hold the interpreter's lock and stall
every request. Small work has a thread of its own, where it never queues behind the large.
"""

import asyncio
import multiprocessing
import os
import signal
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from typing import ParamSpec, TypeVar

from worker.lifeline import end_with_parent
from worker.store.record import Record

P = ParamSpec("P")
T = TypeVar("T")

PROCESSES = 4
SMALL_BYTES = 32 * 2**10
SMALL_OBJECTS = 120
SMALL_LINKS_AND_DEMANDS = 10_000


def is_small_document(text: bytes) -> bool:
    """Each node is an object, so the braces also bound what "every pair" can expand to."""
    return len(text) <= SMALL_BYTES and text.count(b"{") <= SMALL_OBJECTS


def is_small_job(job: Record) -> bool:
    return job.instance_bytes <= SMALL_BYTES and job.size.links + job.size.demands <= SMALL_LINKS_AND_DEMANDS


class Offload:
    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1, "small-work")
        self._processes: ProcessPoolExecutor | None = None

    async def run(self, small: bool, work: Callable[P, T], *arguments: P.args, **keywords: P.kwargs) -> T:
        """`work` is a module's function. Raises `BrokenExecutor` if its process dies twice."""
        call = partial(work, *arguments, **keywords)
        if small:
            return await asyncio.wrap_future(self._thread.submit(call))
        try:
            return await self._in_a_process(call)
        except BrokenExecutor:
            return await self._in_a_process(call)

    def close(self) -> None:
        self._thread.shutdown(wait=False, cancel_futures=True)
        if self._processes:
            for child in multiprocessing.active_children():
                child.kill()
            self._processes.shutdown(cancel_futures=True)

    async def _in_a_process(self, call: Callable[[], T]) -> T:
        if self._processes is None:
            spawn = multiprocessing.get_context("spawn")
            self._processes = ProcessPoolExecutor(PROCESSES, spawn, _prepare_process, (os.getpid(),))
        processes = self._processes
        try:
            return await asyncio.wrap_future(processes.submit(call))
        except BrokenExecutor:
            if self._processes is processes:
                self._processes = None
            raise


def _prepare_process(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    end_with_parent(parent, signal.SIGKILL)
