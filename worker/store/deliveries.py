"""The webhooks that are due, as the API takes and ends them."""

from typing import Literal

from redis.asyncio import Redis

from worker.store.record import Record, WebhookStatus
from worker.store.scripts import Scripts, milliseconds
from worker.store.sweeps import StoredSweep

Kind = Literal["job", "sweep"]


class Deliveries:
    def __init__(self, client: Redis) -> None:
        self._run = Scripts(client)

    async def take(self, lease_seconds: float, most: int) -> list[Record | StoredSweep]:
        """Each is due again after the lease, unless it is ended first."""
        jobs, sweeps = await self._run("take_deliveries", milliseconds(lease_seconds), most)
        return [*map(Record.from_reply, jobs), *map(StoredSweep.from_reply, sweeps)]

    async def end(self, kind: Kind, id: str, status: WebhookStatus, cause: str, pause_seconds: float) -> None:
        """One that is still `sending` is due again after the pause."""
        await self._run("end_delivery", kind, id, status, cause, milliseconds(pause_seconds))
