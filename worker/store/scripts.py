"""The scripts that run on the store."""

from functools import cache
from importlib.resources import files
from typing import Any

import redis
import redis.asyncio

from worker.store.record import FORMAT

# Accepted jobs must finish on a full store. And as no script is marked `no-writes`, a replica refuses them
# all, so a connection that a failover left behind is replaced before it can give a stale answer.
_FLAGS = "#!lua flags=allow-oom"
_PRELUDE = ("keys", "guard", "records", "storage", "webhooks", "states", "lifetime", "upgrade")


class Scripts:
    """Runs `lua/NAME.lua`. With an asynchronous client, the reply has to be awaited."""

    def __init__(self, client: redis.Redis | redis.asyncio.Redis) -> None:
        self._script = cache(lambda name: client.register_script(_source(name)))

    def __call__(self, name: str, *arguments: str | bytes | int) -> Any:
        return self._script(name)(args=arguments)


def milliseconds(seconds: float) -> int:
    return round(seconds * 1000)


def _source(name: str) -> str:
    folder = files(__package__) / "lua"
    return "\n".join(
        [
            _FLAGS,
            f"local FORMAT = {FORMAT}",
            *((folder / f"{part}.lua").read_text() for part in (*_PRELUDE, name)),
        ]
    )
