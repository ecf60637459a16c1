"""The `NETDESIGN_*` environment variables that a worker reads. The API's add to these."""

from typing import Annotated, Literal

from pydantic import Field, PositiveInt, ValidationError, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from worker.store.connections import check_url

Seconds = Annotated[float, Field(gt=0, le=86_400)]


class WorkerSettings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="NETDESIGN_", env_ignore_empty=True, frozen=True)

    redis_url: str = Field("redis://127.0.0.1:6379/0", repr=False)
    workers: PositiveInt = 2
    """How many jobs one worker runs at once."""
    worker_threads: PositiveInt | None = None
    """The most threads that this worker gives a job; unset, every core."""
    lease_seconds: Seconds = 20
    sweep_seconds: Seconds = 2
    max_attempts: PositiveInt = 3
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    log_format: Literal["auto", "json", "text"] = "auto"

    @field_validator("redis_url")
    @classmethod
    def _is_a_redis_url(cls, url: str) -> str:
        check_url(url)
        return url

    @field_validator("log_level", "log_format", mode="before")
    @classmethod
    def _in_any_case(cls, word: str) -> str:
        return word.lower()


def faults_in_settings(error: ValidationError) -> str:
    """Never with the value itself, which may be a key or hold a password."""
    faults = (f"NETDESIGN_{str(e['loc'][0]).upper()}: {e['msg']}" for e in error.errors())
    return "\n".join(faults).replace("Value error, ", "")
