"""Bounds the large work that requests have waiting, in all and for each key, and drops what is abandoned."""

import asyncio
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import ParamSpec, TypeVar

from starlette.requests import ClientDisconnect
from starlette.types import Receive

from app.http.problems import HttpProblem
from app.settings import Settings
from app.work.offload import Offload
from app.work.sizes import is_small_job
from worker.store.record import Record

P = ParamSpec("P")
T = TypeVar("T")

# In bodies of the largest size. The rest is always left for other keys.
ROOM_IN_ALL, ROOM_FOR_A_KEY = 3, 2
# However little a request holds, it takes up this share of one, which bounds how many there are.
LEAST_SHARE = 1 / 32


class Workload:
    def __init__(self, settings: Settings) -> None:
        self.offload = Offload(shared=settings.is_shared)
        self.largest = max(settings.max_body, settings.max_unpacked_body)
        self.held = Counter[str]()


class Work:
    """One request's part of the workload."""

    def __init__(self, workload: Workload, owner: str, receive: Receive | None = None) -> None:
        self._workload, self._owner, self._receive = workload, owner, receive
        self._held = 0

    def hold(self, size: int) -> None:
        """Take room for so many bytes before reading them, or refuse the request."""
        held, largest = self._workload.held, self._workload.largest
        more = max(min(size, largest), int(largest * LEAST_SHARE)) - self._held
        if more <= 0:
            return
        if held[self._owner] + more > ROOM_FOR_A_KEY * largest:
            raise HttpProblem(
                "too_many_large_requests", "Too many of your large requests are waiting. Send fewer at once."
            )
        if held.total() + more > ROOM_IN_ALL * largest:
            raise HttpProblem("server_busy", "Too many large requests are waiting. Try again shortly.")
        held[self._owner] += more
        self._held += more

    def hold_for(self, job: Record) -> None:
        if not is_small_job(job):
            self.hold(job.instance_bytes)

    def close(self) -> None:
        self._workload.held[self._owner] -= self._held
        self._held = 0

    async def run(self, small: bool, work: Callable[P, T], *arguments: P.args, **keywords: P.kwargs) -> T:
        """`work` is a module's function. Call this only once the body has been read."""
        if not small:
            self.hold(0)
        running = self._workload.offload.run(self._owner, small, partial(work, *arguments, **keywords))
        if small or self._receive is None:
            return await running
        outcome, left = asyncio.create_task(running), asyncio.create_task(_until_disconnect(self._receive))
        try:
            await asyncio.wait([outcome, left], return_when=asyncio.FIRST_COMPLETED)
            if not outcome.done():
                raise ClientDisconnect
            return outcome.result()
        finally:
            outcome.cancel()
            left.cancel()


async def _until_disconnect(receive: Receive) -> None:
    while (await receive())["type"] != "http.disconnect":
        pass
