"""Connections to the store. Its URL is read here and nowhere else, by redis-py."""

import logging
import time
from typing import Any

import redis
import redis.asyncio
import redis.asyncio.retry
import redis.retry
from redis.backoff import NoBackoff
from redis.exceptions import MasterDownError

log = logging.getLogger(__name__)

StoreError = redis.RedisError
"""The store is down, loading, full or otherwise refusing."""
StoreFull = redis.OutOfMemoryError

TIMEOUT_SECONDS = 5
QUIET_SECONDS = 30
_CONNECTIONS = 32
# A retry opens a new connection, in place of one that a restart left stale, or that a failover left on a
# replica. Every script is safe to run twice.
_RECONNECT_AFTER = (redis.ConnectionError, redis.ReadOnlyError, MasterDownError)
_warned_at: dict[str, float] = {}


def connect(url: str) -> redis.Redis:
    retry = redis.retry.Retry(NoBackoff(), 1, _RECONNECT_AFTER)
    return redis.Redis.from_pool(_pool(redis.BlockingConnectionPool, url, retry))


def connect_async(url: str) -> redis.asyncio.Redis:
    retry = redis.asyncio.retry.Retry(NoBackoff(), 1, _RECONNECT_AFTER)
    return redis.asyncio.Redis.from_pool(_pool(redis.asyncio.BlockingConnectionPool, url, retry))


def check_url(url: str) -> None:
    """Raises `ValueError`, in words that never quote the address or the password."""
    if not url.lower().startswith(("redis://", "rediss://", "unix://")):
        raise ValueError("it must start with redis://, rediss:// or unix://")
    try:
        for client in (connect(url), connect_async(url)):
            client.connection_pool.make_connection()
    except (TypeError, ValueError, redis.RedisError):
        advice = "check its port and options, and percent-encode any / ? or # in the password"
        raise ValueError(f"redis-py does not take this URL: {advice}") from None


def warn_of(error: BaseException) -> None:
    """Log what the store said, but not again and again."""
    cause, now = f"{type(error).__name__}: {error}".partition(" script: ")[0], time.monotonic()
    for earlier, then in list(_warned_at.items()):
        if now - then >= QUIET_SECONDS:
            _warned_at.pop(earlier, None)
    if cause not in _warned_at:
        _warned_at[cause] = now
        away = isinstance(error, redis.ConnectionError | redis.TimeoutError | OSError)
        log.warning("The store is not available" if away else "The store refused", extra={"cause": cause})


def _pool(kind: Any, url: str, retry: object) -> Any:
    timeouts = dict.fromkeys(("timeout", "socket_timeout", "socket_connect_timeout"), TIMEOUT_SECONDS)
    pool = kind.from_url(url, max_connections=_CONNECTIONS, retry=retry, **timeouts)
    pool.connection_kwargs["decode_responses"] = False  # Instances are binary, whatever the URL says.
    return pool
