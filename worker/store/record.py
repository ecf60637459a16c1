"""What the store keeps about a job. Every later release must read what this one writes."""

from typing import Any, Literal, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, Field, Json

from solver.model.fields import Flag, Name
from worker.store.packing import unpack

FORMAT = 4
"""2 added sweeps, whose points have no instance of their own. 3 added keeping, studies and the sunk cost.
4 added priorities, error codes, webhooks, packed parts and the account of bytes. See `lua/upgrade.lua`."""

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
ENDED: tuple[Status, ...] = ("succeeded", "failed", "cancelled")
EventKind = Literal["status", "progress", "design", "result"]
Part = Literal["instance", "design", "result", "baseline", "flows"]
ErrorCode = Literal["no_design", "no_design_found", "out_of_memory", "worker_lost", "solver_error"]
"""Why a job failed. Programs branch on these words, so none is ever renamed."""
WebhookStatus = Literal["waiting", "sending", "delivered", "failed"]


class Bounds(BaseModel):
    """The best bounds so far, over all of a job's attempts."""

    model_config = ConfigDict(frozen=True)

    iteration: int
    seconds: float
    phase: str
    lower_bound: float
    upper_bound: float | None = Field(description="Null until a design exists.")
    gap: float | None


class JobSize(BaseModel):
    """An instance with its shorthands spelled out."""

    nodes: int
    links: int
    demands: int
    memory_bytes: int = Field(description="An estimate of the peak while solving.")


class Submitted(BaseModel):
    """A job or a sweep: a hash, whose values are all text. Times are milliseconds on the store's clock."""

    format: int = Field(le=FORMAT)
    id: str
    number: int
    """Its place in the order of submission."""
    owner: str
    name: str | None = None
    cancel_requested: bool = False
    created_at: int
    webhook_url: str | None = None
    webhook_prefix: str = ""
    """The path prefix under which it was submitted, for the addresses in what is sent."""
    webhook_status: WebhookStatus = "waiting"
    webhook_due_at: int | None = None
    """When it first was."""
    webhook_attempts: int = 0
    webhook_error: str = ""

    @classmethod
    def from_reply(cls, fields: list[Any]) -> Self:
        """Read a hash as a script returns it: names and values in turn."""
        texts = [field.decode() for field in fields]
        return cls.model_validate(dict(zip(texts[::2], texts[1::2], strict=True)))


class Record(Submitted):
    """A job."""

    status: Status
    priority: int = 0
    queue_position: int | None = None
    parent_id: str | None = None
    study_id: str = ""
    """Empty only in an earlier format's `status` events."""
    sunk_cost: float = 0
    keep: bool = False
    sweep_id: str | None = None
    vary: str | None = None
    value: float = 0
    size: Json[JobSize]
    instance_bytes: int
    time_limit: float
    warnings: Json[list[str]]
    attempts: int = 0
    progress: Json[Bounds] | None = None
    paced_events: int = 0
    last_event: int = 0
    error: str | None = None
    error_code: ErrorCode | None = None
    has_result: bool = False
    started_at: int | None = None
    finished_at: int | None = None
    let_go_at: int | None = None
    """When it was last no longer kept, if it had ended by then."""

    @property
    def ended(self) -> bool:
        return self.status in ENDED


class StoredInstance(NamedTuple):
    packed: bytes
    point: tuple[str, float] | None
    """What a sweep's point changes in it."""
    flows: bytes = b""
    """Packed: the linear programmes that its job has solved."""


class StoredJob(NamedTuple):
    """A record and some of its large parts, all as they were at one instant."""

    record: Record
    parts: dict[Part, bytes]
    """Unpacked, but for those of `instance`, which are unpacked where they are used."""

    @classmethod
    def from_reply(cls, reply: list[Any], names: tuple[Part, ...]) -> Self:
        found = ((name, part) for name, part in zip(names, reply[1:], strict=True) if part is not None)
        parts = {name: part if name in ("instance", "flows") else unpack(part) for name, part in found}
        return cls(Record.from_reply(reply[0]), parts)

    @property
    def instance(self) -> StoredInstance:
        vary = self.record.vary
        point = (vary, self.record.value) if vary else None
        return StoredInstance(self.parts["instance"], point, self.parts.get("flows", b""))


class NewJob(NamedTuple):
    instance: bytes
    instance_bytes: int
    """Its length before gzip."""
    fingerprint: str
    """Equal for equal requests."""
    name: str | None
    size: JobSize
    time_limit: float
    warnings: list[str]
    reserved_bytes: int
    """The most that it adds to the store by ending."""
    parent_id: str | None = None
    baseline: bytes | None = None
    """Packed, as the instance is."""
    study_id: str | None = None
    """None starts a study."""
    sunk_cost: float = 0


class Submission(NamedTuple):
    """What a request says beside its body."""

    owner: str
    idempotency_key: str | None = None
    priority: int | None = None
    """None is 0 for a job, and -1 for a sweep's points."""
    webhook_url: str | None = None
    prefix: str = ""


class StoreLimits(NamedTuple):
    queued_jobs: int
    key_bytes: int = 0
    """0 is the default share."""
    is_shared: bool = False


class Amendment(BaseModel):
    """What to change. A key that is left out changes nothing."""

    model_config = ConfigDict(extra="forbid")

    name: Name | None = Field(None, description="Null or empty removes the name.")
    keep: Flag = Field(False, description="True: it never expires. False: it does, counted from now.")

    def arguments(self) -> tuple[int, str, int | str]:
        given = self.model_fields_set
        return int("name" in given), self.name or "", int(self.keep) if "keep" in given else ""


class StoredEvent(NamedTuple):
    number: int
    kind: EventKind
    data: bytes
    """JSON: for `status`, the record; for `design`, packed; for `result`, empty, as that is kept once."""
