"""The `NETDESIGN_*` environment variables. docs/operations.md and docs/deployment.md explain each."""

import dataclasses
import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import BeforeValidator, ByteSize, Field, PositiveInt, ValidationInfo, field_validator
from pydantic_settings import NoDecode

from app.webhooks.signing import key_of
from worker.settings import WorkerSettings

if TYPE_CHECKING:
    from solver.model.limits import Limits

# A prefix may not begin as one of the service's own paths does, or it could not be told if it was taken off.
PREFIX_PATTERN = r"(?!/(v1|static|swagger|docs|healthz|readyz|metrics)(/|$))(/(?!\.+(/|$))[A-Za-z0-9._~-]+)+"
# The origin goes into a content security policy, which has no place for `{s}`, a password or an IPv6 address.
_TILE_URL = re.compile(r"(https?://[A-Za-z0-9.-]+(?::\d+)?)/\S*")


def _split_at_commas(value: Any) -> Any:
    return [word.strip() for word in value.split(",") if word.strip()] if isinstance(value, str) else value


Words = Annotated[tuple[str, ...], NoDecode, BeforeValidator(_split_at_commas)]
Bytes = Annotated[ByteSize, Field(gt=0)]
Finite = Annotated[float, Field(gt=0, allow_inf_nan=False)]


class Settings(WorkerSettings):
    host: str = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65535)
    root_path: str = ""
    data_dir: Path | None = None
    store_memory: Bytes | None = None
    key_storage: Bytes | None = None

    api_keys: Words = Field((), repr=False)
    allow_no_keys: bool = False
    allowed_hosts: Words = ()
    cors_origins: Words = ()

    webhook_hosts: Words = ()
    webhook_secret: Words = Field((), repr=False, validate_default=True)

    tile_url: str = Field("", repr=False)
    tile_attribution: str = ""
    tile_max_zoom: int = Field(19, ge=0, le=24)

    max_body: Bytes = ByteSize(64 * 2**20)
    max_unpacked_body: Bytes = ByteSize(128 * 2**20)
    # None is the library's own limit. Importing it here would slow `serve` and `worker` by a second each.
    max_depth: int | None = Field(None, ge=5, le=200)
    max_nodes: PositiveInt | None = None
    max_links: PositiveInt | None = None
    max_demands: PositiveInt | None = None
    max_id_length: PositiveInt | None = None
    max_memory: Bytes | None = None
    worker_memory: Bytes | None = None
    """Set by `serve`, when the only worker is on this machine."""
    max_time_limit: Finite = 86_400
    max_threads: PositiveInt = 256
    max_queued_jobs: PositiveInt = 2_000
    retention_days: Finite = Field(30, le=365_000)

    @field_validator("api_keys")
    @classmethod
    def _fit_in_a_header(cls, keys: tuple[str, ...]) -> tuple[str, ...]:
        if not all(key.isascii() and key.isprintable() and " " not in key for key in keys):
            raise ValueError("keys are separated by commas, and made of ASCII characters other than space")
        return keys

    @field_validator("api_keys", mode="wrap")
    @classmethod
    def _are_there_if_meant(cls, given: Any, read: Callable[[Any], tuple[str, ...]]) -> tuple[str, ...]:
        if not (keys := read(given)) and given:
            raise ValueError("it is set, but holds no key")
        return keys

    @field_validator("root_path")
    @classmethod
    def _is_a_prefix(cls, path: str) -> str:
        prefix = f"/{path.strip('/')}".rstrip("/")
        if prefix and not re.fullmatch(PREFIX_PATTERN, prefix):
            raise ValueError("give a plain path such as /netdesign, and not one of the service's own")
        return prefix

    @field_validator("allowed_hosts", "cors_origins")
    @classmethod
    def _as_browsers_send_them(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(name.lower().rstrip("/") for name in names)

    @field_validator("webhook_hosts")
    @classmethod
    def _are_hosts(cls, hosts: tuple[str, ...]) -> tuple[str, ...]:
        for host in hosts:
            from app.webhooks.addresses import listed_host  # Its HTTP library would slow every start.

            listed_host(host)
        return hosts

    @field_validator("webhook_secret")
    @classmethod
    def _can_sign(cls, secrets: tuple[str, ...], earlier: ValidationInfo) -> tuple[str, ...]:
        if earlier.data.get("webhook_hosts") and not secrets:
            raise ValueError("webhooks are signed, so NETDESIGN_WEBHOOK_HOSTS needs this too")
        for secret in secrets:
            key_of(secret)
        return secrets

    @field_validator("tile_url")
    @classmethod
    def _is_a_template(cls, url: str) -> str:
        if url and not (_TILE_URL.fullmatch(url) and set(re.findall("{(.*?)}", url)) == set("xyz")):
            raise ValueError(
                "give one host and no placeholders but these three, as in https://tiles.example/{z}/{x}/{y}.png"
            )
        return url

    @property
    def tile_origin(self) -> str | None:
        return found[1] if (found := _TILE_URL.fullmatch(self.tile_url)) else None

    @property
    def is_shared(self) -> bool:
        return len(set(self.api_keys)) > 1

    @property
    def retention_seconds(self) -> float:
        return self.retention_days * 86_400

    @property
    def limits(self) -> "Limits":
        from solver.model.limits import Limits

        usual = Limits()
        given = {name: getattr(self, f"max_{name}") for name in ("nodes", "links", "demands", "id_length")}
        return dataclasses.replace(
            usual,
            **{name: limit for name, limit in given.items() if limit},
            memory_bytes=self.max_memory or min(usual.memory_bytes, self.worker_memory or usual.memory_bytes),
            file_bytes=self.max_unpacked_body,
        )
