"""Keeps computation off the event loop, and shares it fairly between keys.

Large work goes to helper processes, because in a thread it would hold the interpreter's lock and stall
every request. Small work has a thread of its own, where it never queues behind the large.
"""

import asyncio
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, TypeVar

from app.work.helper import Helper, HelperDied

T = TypeVar("T")

PROCESSES = 4
# Starting a helper takes about this long, so abandoned work that ends sooner is not worth killing.
GRACE_SECONDS = 1


class _Waiter(NamedTuple):
    owner: str
    turn: asyncio.Future[None]


class Offload:
    def __init__(self, shared: bool) -> None:
        """If it is `shared` between keys, no key gets the last helper, and a spare one is kept ready."""
        self._shared = shared
        self._small = ThreadPoolExecutor(1, "small-work")
        self._callers = ThreadPoolExecutor(PROCESSES, "helper-caller")
        self._waiting: list[_Waiter] = []
        self._running = Counter[str]()
        self._idle: list[Helper] = []
        self._busy: set[Helper] = set()

    async def run(self, owner: str, small: bool, work: Callable[[], T]) -> T:
        """Cancelling this drops the work. Raises `HelperDied` if the work takes its process with it."""
        if small:
            return await asyncio.wrap_future(self._small.submit(work))
        spare_tries = PROCESSES
        while True:
            await self._wait_for_turn(owner)
            try:
                return await self._in_a_helper(owner, work)
            except HelperDied as death:
                if death.had_the_work or not spare_tries:
                    raise
                spare_tries -= 1  # It had died while idle.

    def start(self) -> None:
        """So that the first large requests of two keys wait for no process to start."""
        self._idle += [Helper() for _ in range(2 * self._shared)]

    def close(self) -> None:
        for helper in (*self._idle, *self._busy):
            helper.kill()
        for threads in (self._small, self._callers):
            threads.shutdown(wait=False, cancel_futures=True)

    async def _wait_for_turn(self, owner: str) -> None:
        waiter = _Waiter(owner, asyncio.get_running_loop().create_future())
        self._waiting.append(waiter)
        self._give_turns()
        try:
            await waiter.turn
        except asyncio.CancelledError:
            if not waiter.turn.cancelled():
                self._end_turn(owner)
            raise

    def _give_turns(self) -> None:
        """First to the key with the least running."""
        self._waiting = [waiter for waiter in self._waiting if not waiter.turn.cancelled()]
        while self._waiting and self._running.total() < PROCESSES:
            waiter = min(self._waiting, key=lambda waiter: self._running[waiter.owner])
            if self._running[waiter.owner] == PROCESSES - self._shared:
                return
            self._waiting.remove(waiter)
            self._running[waiter.owner] += 1
            waiter.turn.set_result(None)

    def _end_turn(self, owner: str) -> None:
        self._running[owner] -= 1
        self._give_turns()

    async def _in_a_helper(self, owner: str, work: Callable[[], T]) -> T:
        try:
            helper = self._take_helper(owner)
        except OSError:
            self._end_turn(owner)
            raise HelperDied(None, had_the_work=False) from None
        loop = asyncio.get_running_loop()
        call: asyncio.Future[T] = loop.run_in_executor(self._callers, helper.call, work)

        def release(_: object) -> None:
            self._busy.remove(helper)
            self._idle += [helper] * helper.usable
            self._end_turn(owner)
            if not call.cancelled():
                call.exception()  # Nobody else may be left to look at it.

        call.add_done_callback(release)
        try:
            await asyncio.wait([call])
        except asyncio.CancelledError:
            loop.call_later(GRACE_SECONDS, lambda: None if call.done() else helper.kill())
            raise
        return call.result()

    def _take_helper(self, owner: str) -> Helper:
        """The one last used, which may still have the same job's network open."""
        while len(self._idle) < min(1 + self._shared, PROCESSES - len(self._busy)):
            self._idle.insert(0, Helper())
        # A key that has one already takes the newest, which may still be starting.
        self._busy.add(helper := self._idle.pop(0 if self._running[owner] > 1 else -1))
        return helper
