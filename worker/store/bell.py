"""Word that a job is waiting. It only saves time: workers also look at the queue regardless."""

from typing import Any

import redis
import redis.asyncio

from worker.store.scripts import Scripts

BELL = "netdesign:bell"
LONGEST_WAIT_SECONDS = 2


class Bell:
    def __init__(self, client: redis.Redis) -> None:
        self._client, self._run = client, Scripts(client)
        self._heard: bytes | None = None

    def wait(self) -> int:
        """How often it has rung since the last call, which may be not at all."""
        heard, self._heard = self._heard, None
        if heard is not None and (rings := entries_of(read_after(self._client, BELL, heard))):
            self._heard = rings[-1][0]
            return len(rings)
        self._heard = self._run("latest", BELL)
        return int(self._heard != heard)


def read_after(client: redis.Redis | redis.asyncio.Redis, stream: str, entry: bytes) -> Any:
    """Wait a while for later entries. With an asynchronous client, the reply has to be awaited."""
    seconds = min(LONGEST_WAIT_SECONDS, client.connection_pool.connection_kwargs["socket_timeout"] / 2)
    client.response_callbacks.pop("XREAD", None)  # The shape that redis-py gives varies with the URL.
    return client.xread({stream: entry}, block=max(round(seconds * 1000), 1))


def entries_of(reply: Any) -> list[Any]:
    """Each is an id, and a list of one field and its value."""
    return next(iter(dict(reply or ()).values()), [])
