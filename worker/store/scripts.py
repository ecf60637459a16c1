"""Connections to the store, and the scripts that run on it."""

from functools import cache
from importlib.resources import files
from typing import Any

import redis
import redis.asyncio
import redis.asyncio.retry
import redis.retry
from redis.backoff import NoBackoff

StoreError = redis.RedisError
"""The store is down, loading, full or otherwise refusing."""

TIMEOUT_SECONDS = 5
_CONNECTIONS = 32
_OPTIONS: dict[str, Any] = {"socket_timeout": TIMEOUT_SECONDS, "socket_connect_timeout": TIMEOUT_SECONDS}


# One retry replaces a connection that a restart left stale. Every script is safe to run twice.
def connect(url: str) -> redis.Redis:
    retry = redis.retry.Retry(NoBackoff(), 1, (redis.ConnectionError,))
    return redis.Redis.from_url(url, retry=retry, **_OPTIONS)


def connect_async(url: str) -> redis.asyncio.Redis:
    retry = redis.asyncio.retry.Retry(NoBackoff(), 1, (redis.ConnectionError,))
    pool = redis.asyncio.BlockingConnectionPool.from_url(
        url, max_connections=_CONNECTIONS, timeout=TIMEOUT_SECONDS, retry=retry, **_OPTIONS
    )
    return redis.asyncio.Redis.from_pool(pool)


class Scripts:
    """Runs `lua/NAME.lua`. With an asynchronous client, the reply has to be awaited."""

    def __init__(self, client: redis.Redis | redis.asyncio.Redis) -> None:
        self._script = cache(lambda name: client.register_script(_source(name)))

    def __call__(self, name: str, *arguments: str | bytes | int) -> Any:
        return self._script(name)(args=arguments)


def milliseconds(seconds: float) -> int:
    return round(seconds * 1000)


def _source(name: str) -> str:
    """A script's source. Its first line holds its flags, so the shared functions go in after that."""
    folder = files(__package__) / "lua"
    flags, body = (folder / f"{name}.lua").read_text().split("\n", 1)
    return "\n".join([flags, (folder / "shared.lua").read_text(), body])
