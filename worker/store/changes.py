"""Word that a job has changed. One connection serves every reader, so none holds a connection."""

import asyncio
from contextlib import suppress
from weakref import WeakValueDictionary

from redis.asyncio import Redis

from worker.store.bell import entries_of, read_after
from worker.store.connections import StoreError, warn_of
from worker.store.scripts import Scripts

CHANGES = "netdesign:changes"
RECONNECT_SECONDS = 0.5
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
        if heard is not None and (changes := entries_of(await read_after(self._client, CHANGES, heard))):
            changed = [job_id.decode() for _, (_, job_id) in changes]
            self._announce(*(changed if len(changed) < KEPT else self._next))
            return bytes(changes[-1][0])
        latest: bytes = await self._run("latest", CHANGES)
        if latest != heard:  # Any job may have changed while nobody was listening.
            self._announce(*self._next)
        return latest

    def _announce(self, *job_ids: str) -> None:
        for job_id in job_ids:
            if change := self._next.pop(job_id, None):
                change.set()


async def wait_for(change: asyncio.Event, seconds: float) -> bool:
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await change.wait()
    return change.is_set()
