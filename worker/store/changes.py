"""Word that a job has changed. One subscription serves every reader, so none holds a connection."""

import asyncio
from contextlib import suppress
from weakref import WeakValueDictionary

from redis.asyncio import Redis

from worker.store.scripts import StoreError

CHANNEL = "netdesign:changes"
RECONNECT_SECONDS = 0.5
PING_SECONDS = 15


class Changes:
    def __init__(self, client: Redis) -> None:
        self._client = client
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
        while True:
            with suppress(StoreError):
                await self._listen_until_cut_off()
            await asyncio.sleep(RECONNECT_SECONDS)

    async def _listen_until_cut_off(self) -> None:
        async with self._client.pubsub() as subscription:
            await subscription.subscribe(CHANNEL)
            while True:
                message = await subscription.get_message(timeout=PING_SECONDS)
                if message is None:
                    await subscription.ping()
                elif message["type"] == "message":
                    self._announce(message["data"].decode())
                elif message["type"] == "subscribe":
                    # Any job may have changed while nobody was listening.
                    self._announce(*self._next)

    def _announce(self, *job_ids: str) -> None:
        for job_id in job_ids:
            if change := self._next.pop(job_id, None):
                change.set()


async def wait_for(change: asyncio.Event, seconds: float) -> bool:
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await change.wait()
    return change.is_set()
