"""What a solve reports, as it runs and when it ends."""

from dataclasses import dataclass
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

StopReason = Literal["gap", "time_limit", "iteration_limit", "cancelled"]

BUDGET_TOLERANCE = 1e-9
"""A design may pass the budget by this fraction, so that 0.1 + 0.2 fits in 0.3."""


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
    project: str | None = Field(
        None, description="Only on a project's links.", exclude_if=lambda v: v is None
    )
    capacity: float | None = Field(
        None, description="Only on a link that has one.", exclude_if=lambda v: v is None
    )


class Evaluation(BaseModel):
    """A design and its exact cost."""

    model_config = ConfigDict(frozen=True)

    cost: float
    build_cost: float
    routing_cost: float
    unserved_cost: float = 0.0
    unserved_amount: float = 0.0
    baseline_cost: float | None = None
    links: list[DesignLink]


class Result(BaseModel):
    """The best design found, and a proof of how near the optimum it is."""

    model_config = ConfigDict(frozen=True)

    stop_reason: StopReason
    optimal: bool = Field(description="True when the proven gap is at most 0.0001.")
    lower_bound: float = Field(description="No design costs less.")
    upper_bound: float = Field(description="The exact cost of the design in `links`.")
    gap: float | None = Field(description="(upper − lower) / lower; null when only the lower bound is 0.")
    build_cost: float = Field(description="What is spent, before `costs.build_weight`.")
    routing_cost: float
    unserved_cost: float = Field(0.0, description="The cost of the demand that goes unserved.")
    unserved_amount: float = Field(0.0, description="How much demand goes unserved.")
    baseline_cost: float | None = Field(
        None, description="The objective with only existing and required links; null if that is infeasible."
    )
    iterations: int
    seconds: float
    links: list[DesignLink]
    warnings: list[str]

    @property
    def built(self) -> list[DesignLink]:
        """The links that do not exist already."""
        return [link for link in self.links if link.status == "built"]


class NoDesign(Exception):
    """A run ended without a design that fits the budget and the capacities."""

    def __init__(
        self,
        proven: bool,
        least_budget: float | None = None,
        budget_that_works: float | None = None,
        stop_reason: StopReason | None = None,
        bottleneck: str | None = None,
    ) -> None:
        super().__init__(proven, least_budget, budget_that_works, stop_reason, bottleneck)
        self.proven = proven
        """True: none exists. False: none was found before the stop."""
        self.least_budget = least_budget
        """No smaller budget can do."""
        self.budget_that_works = budget_that_works
        """The build cost of the cheapest feasible design found."""
        self.stop_reason = stop_reason
        self.bottleneck = bottleneck
        """If capacity is the cause: which demand does not fit, and where; empty if that is not yet known."""

    def __str__(self) -> str:
        if self.bottleneck and self.proven:
            return (
                "No design exists: there is too little capacity, even with every link built. "
                f"{self.bottleneck} Raise a `capacity`, add a link, or set `unserved_cost`."
            )
        if self.bottleneck is not None:
            when = _STOPS.get(self.stop_reason, ("before the run ended", ""))[0]
            remedy = " Raise `time_limit`." * (self.stop_reason == "time_limit")
            return f"No flows within the capacities were found {when}, though they may exist.{remedy}"
        if self.proven:
            return " ".join(["No design exists within the budget.", *self._figures()])
        when, remedy = _STOPS.get(self.stop_reason, ("before the run ended", ""))
        finding = f"No design within the budget was found {when}, though one may exist."
        return " ".join(filter(None, [finding, *self._figures(), remedy]))

    def _figures(self) -> list[str]:
        least, works = self.least_budget, self.budget_that_works
        if least and works is not None and works <= least * (1 + BUDGET_TOLERANCE):
            return [f"The least budget that could do is {figure(works)}."]
        needed = [f"It takes at least {figure(least)}."] if least else []
        return needed + ([] if works is None else [f"A budget of {figure(works)} is enough."])


_STOPS: dict[StopReason | None, tuple[str, str]] = {
    "time_limit": ("in the time", "Raise `budget` or `time_limit`."),
    "iteration_limit": ("in the iterations allowed", "Raise `budget` or `max_iterations`."),
    "cancelled": ("before the run was cancelled", ""),
}


def figure(money: float) -> str:
    """Exact enough to be typed back in as a budget."""
    return f"{money:.12g}"


def listed(names: list[str], most: int = 6) -> str:
    shown = names if len(names) <= most + 1 else [*names[:most], f"{len(names) - most:,} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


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
