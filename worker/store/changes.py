"""Word that a job has changed. One connection serves every reader, so none holds a connection."""

import asyncio
from contextlib import suppress
from typing import Any
from weakref import WeakValueDictionary

from redis.asyncio import Redis

from worker.store.connections import StoreError, warn_of
from worker.store.scripts import Scripts, milliseconds

CHANGES = "netdesign:changes"
RECONNECT_SECONDS = 0.5
LONGEST_WAIT_SECONDS = 2
KEPT = 1000
"""The stream holds at least so many, so a reader that gets fewer has missed none."""


class ChangeFeed:
    def __init__(self, client: Redis) -> None:
        self._client, self._run = client, Scripts(client)
        # An entry lasts only while a reader holds it, so a reader that vanishes leaves nothing behind.
        self._next: WeakValueDictionary[str, asyncio.Event] = WeakValueDictionary()
        self.closed = False

    def next(self, job_id: str) -> asyncio.Event:
        """Set when the job may have changed. Take it before reading the job, so as to miss nothing."""
        change = self._next.setdefault(job_id, asyncio.Event())
        if self.closed:
            change.set()
        return change

    def close(self) -> None:
        """Tell every reader to stop waiting."""
        self.closed = True
        self._announce(*self._next)

    async def listen(self) -> None:
        heard = None
        while True:
            try:
                heard = await self._hear_after(heard)
            except StoreError as error:
                warn_of(error)
                heard = None
                await asyncio.sleep(RECONNECT_SECONDS)

    async def _hear_after(self, heard: bytes | None) -> bytes:
        if heard is not None and (changes := await self._entries_after(heard)):
            changed = [job_id.decode() for _, (_, job_id) in changes]
            self._announce(*(changed if len(changed) < KEPT else self._next))
            return bytes(changes[-1][0])
        latest: bytes = await self._run("latest")
        if latest != heard:  # Any job may have changed while nobody was listening.
            self._announce(*self._next)
        return latest

    async def _entries_after(self, entry: bytes) -> list[Any]:
        """Wait a while for some. Each is an id, and a list of one field and its value."""
        timeout = self._client.connection_pool.connection_kwargs["socket_timeout"]
        block = max(milliseconds(min(LONGEST_WAIT_SECONDS, timeout / 2)), 1)
        self._client.response_callbacks.pop(
            "XREAD", None
        )  # The shape that redis-py gives varies with the URL.
        reply: Any = await self._client.xread({CHANGES: entry}, block=block)
        return next(iter(dict(reply or ()).values()), [])

    def _announce(self, *job_ids: str) -> None:
        for job_id in job_ids:
            if change := self._next.pop(job_id, None):
                change.set()


async def wait_for(change: asyncio.Event, seconds: float) -> bool:
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await change.wait()
    return change.is_set()
