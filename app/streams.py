"""A job's stored events as a stream of server-sent events."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import closing
from typing import NamedTuple

from app.http.problems import HttpProblem
from app.http.workload import Work
from app.service import RECHECK_SECONDS, Service
from app.work.helper import HelperDied
from worker.store.changes import wait_for
from worker.store.connections import StoreError
from worker.store.jobs import NoSuchJob
from worker.store.packing import unpack
from worker.store.record import Record, StoredEvent

EVENTS_AT_ONCE = 250
OUTAGE_RECHECK_SECONDS = 1
_OPENING = b"retry: 1000\n\n"
_PING = b": ping\n\n"


class _Chunk(NamedTuple):
    text: bytes
    last: int
    """The number of its last event."""
    caught_up: bool
    ended: bool


class Streams:
    def __init__(self, service: Service) -> None:
        self._service = service
        self._reads: dict[tuple[asyncio.Event, str, int, str], asyncio.Task[_Chunk | Exception]] = {}
        self.open = 0

    async def follow(self, job_id: str, owner: str, after: int, prefix: str) -> AsyncIterator[bytes]:
        """A reader holds only its place and one chunk, however slow it is."""
        self.open += 1
        try:
            yield _OPENING
            while not self._service.changes.closed:
                change = self._service.changes.next(job_id)
                chunk = await self._shared_read(change, job_id, owner, after, prefix)
                if isinstance(chunk, NoSuchJob):
                    return
                pause: float = OUTAGE_RECHECK_SECONDS
                if isinstance(chunk, _Chunk):
                    if chunk.text:
                        yield chunk.text
                    if chunk.caught_up and chunk.ended:
                        return
                    after, pause = chunk.last, RECHECK_SECONDS if chunk.caught_up else 0
                if pause and not await wait_for(change, pause):
                    yield _PING
        finally:
            self.open -= 1

    async def _shared_read(
        self, change: asyncio.Event, job_id: str, owner: str, after: int, prefix: str
    ) -> _Chunk | Exception:
        """Readers at one place share one read, provided that no change has been announced since it began."""
        key = (change, owner, after, prefix)
        if key not in self._reads:
            self._reads[key] = asyncio.create_task(self._read(job_id, owner, after, prefix))
            self._reads[key].add_done_callback(lambda _: self._reads.pop(key))
        return await asyncio.shield(self._reads[key])

    async def _read(self, job_id: str, owner: str, after: int, prefix: str) -> _Chunk | Exception:
        """An expected failure is returned, since every reader may have left by then."""
        try:
            record, events = await self._service.jobs.events(job_id, owner, after, EVENTS_AT_ONCE)
            text = b"".join([await self._render(event, record, prefix) for event in events])
        except (NoSuchJob, StoreError, HttpProblem, HelperDied) as failure:
            return failure
        last = events[-1].number if events else after
        return _Chunk(text, last, caught_up=last >= record.last_event, ended=record.ended)

    async def _render(self, event: StoredEvent, job: Record, prefix: str) -> bytes:
        data = unpack(event.data)
        if event.kind == "status":
            # Earlier formats lack these.
            then = Record.model_validate_json(data)
            lasting = job.model_dump(include={"study_id", "sunk_cost", "priority"})
            then = then.model_copy(update=lasting | {"error_code": then.error and job.error_code})
            data = self._service.view(then, prefix).model_dump_json().encode()
        elif event.kind == "result":
            # Readers share this read, so it is not dropped when one of them leaves.
            with closing(Work(self._service.workload, job.owner)) as work:
                data = await self._service.best_result(job.id, job.owner, work) or b"null"
        return b"id: %d\nevent: %s\ndata: %s\n\n" % (event.number, event.kind.encode(), _on_one_line(data))


def _on_one_line(json: bytes) -> bytes:
    """JSON allows these three unescaped in a string, but many clients split lines at them."""
    for separator in "\x85\u2028\u2029":
        json = json.replace(separator.encode(), b"\\u%04x" % ord(separator))
    return json
