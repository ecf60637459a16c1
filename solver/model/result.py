"""What a solve reports, as it runs and when it ends."""

from dataclasses import dataclass
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

StopReason = Literal["gap", "time_limit", "iteration_limit", "cancelled"]


def relative_gap(lower_bound: float, upper_bound: float) -> float | None:
    if lower_bound > 0:
        return (upper_bound - lower_bound) / lower_bound
    return 0.0 if upper_bound == 0 else None


class DesignLink(BaseModel):
    """A link of a design, with the demand that it carries each way."""

    model_config = ConfigDict(frozen=True, serialize_by_alias=True, validate_by_name=True)

    id: str
    from_: str = Field(alias="from")
    to: str
    status: Literal["built", "existing"]
    flow: float
    reverse_flow: float


class Evaluation(BaseModel):
    """A design and its exact cost."""

    model_config = ConfigDict(frozen=True)

    cost: float
    build_cost: float
    routing_cost: float
    links: list[DesignLink]


class Result(BaseModel):
    """The best design found, and a proof of how near the optimum it is."""

    model_config = ConfigDict(frozen=True)

    stop_reason: StopReason
    optimal: bool = Field(description="True when the proven gap is at most 0.0001.")
    lower_bound: float = Field(description="No design costs less.")
    upper_bound: float = Field(description="The exact cost of the design in `links`.")
    gap: float | None = Field(description="(upper − lower) / lower; null when only the lower bound is 0.")
    build_cost: float
    routing_cost: float
    iterations: int
    seconds: float
    links: list[DesignLink]
    warnings: list[str]


@dataclass(frozen=True, slots=True)
class Progress:
    """The best bounds so far, so monotone from one report to the next."""

    iteration: int
    seconds: float
    phase: str
    lower_bound: float
    upper_bound: float | None
    gap: float | None
    design: tuple[str, ...] | None = None
    """The link ids that cost `upper_bound`, in the first report after they were found."""
