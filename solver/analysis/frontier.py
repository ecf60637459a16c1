"""A sweep's points put together.

Budgets help one another: a design serves every budget that it fits, and a bound at one budget holds at
every lower one. So the curve never rises, however well each point was solved.
"""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel, Field

from solver.analysis.variables import Vary
from solver.model.options import OPTIMAL_GAP
from solver.model.result import BUDGET_TOLERANCE, Result, relative_gap

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
_PARTS = {"upper_bound", "build_cost", "routing_cost", "unserved_cost", "unserved_amount"}


class Outcome(BaseModel):
    """All that a frontier needs of a result."""

    lower_bound: float
    upper_bound: float
    build_cost: float
    routing_cost: float
    unserved_cost: float = 0.0
    unserved_amount: float = 0.0
    links: list[str] = Field(description="Those built that are in no project.")
    projects: list[str]


class PointState(NamedTuple):
    """How one point's own run stands."""

    value: float
    status: Status
    outcome: Outcome | None = None
    error: str | None = None
    job_id: str | None = None
    error_code: str | None = None


class Point(BaseModel):
    """The best that is known at one value. The figures are null while it has no design."""

    value: float
    job_id: str | None = Field(None, description="Null in a sweep without a service.")
    status: Status
    error: str | None = Field(None, description="Why its run failed, such as a budget that no design fits.")
    error_code: str | None = Field(None, description="Its job's. Null in a sweep without a service.")
    lower_bound: float | None = None
    upper_bound: float | None = None
    gap: float | None = None
    optimal: bool = False
    build_cost: float | None = None
    routing_cost: float | None = None
    unserved_cost: float | None = None
    unserved_amount: float | None = None
    design_from: int | None = Field(
        None,
        description="The point, from 0, whose run found this design: its own, unless another did better.",
    )


class SweptChoice(BaseModel):
    """A link or a whole project that some point builds."""

    id: str
    kind: Literal["link", "project"]
    points: list[int] = Field(description="The points that build it, counted from 0.")


class Frontier(BaseModel):
    """Cost against the figure that a sweep varies, and what is built where."""

    vary: Vary
    points: list[Point]
    choices: list[SweptChoice] = Field(description="In the order of the first point that builds each.")


def outcome_of(result: Result) -> Outcome:
    return Outcome(
        **result.model_dump(include={"lower_bound", *_PARTS}),
        links=[link.id for link in result.built if link.project is None],
        projects=list(dict.fromkeys(link.project for link in result.built if link.project is not None)),
    )


def assemble_frontier(vary: Vary, states: Sequence[PointState]) -> Frontier:
    """`states` are in rising order of value."""
    outcomes = {index: state.outcome for index, state in enumerate(states) if state.outcome}
    points: list[Point] = []
    builders: dict[tuple[Literal["link", "project"], str], list[int]] = {}
    for index, state in enumerate(states):
        point = Point.model_validate(state, from_attributes=True)
        # A point that has yet to run, or never will, shows nothing.
        shares = vary == "budget" and (state.outcome is not None or state.status == "failed")
        known = outcomes if shares else {index: state.outcome} if state.outcome else {}
        if (source := _best_design(known, index, state.value)) is not None:
            design = known[source]
            lower = max((other.lower_bound for k, other in known.items() if k >= index), default=0.0)
            point = point.model_copy(update=_figures(design, lower) | {"design_from": source})
            for project in design.projects:
                builders.setdefault(("project", project), []).append(index)
            for link in design.links:
                builders.setdefault(("link", link), []).append(index)
        points.append(point)
    choices = [SweptChoice(id=id_, kind=kind, points=where) for (kind, id_), where in builders.items()]
    return Frontier(vary=vary, points=points, choices=choices)


def _best_design(known: dict[int, Outcome], index: int, budget: float) -> int | None:
    fitting = [
        k for k, other in known.items() if k <= index or other.build_cost <= budget * (1 + BUDGET_TOLERANCE)
    ]
    return min(fitting, key=lambda k: (known[k].upper_bound, k != index), default=None)


def _figures(design: Outcome, lower_bound: float) -> dict[str, Any]:
    lower_bound = min(lower_bound, design.upper_bound)
    gap = relative_gap(lower_bound, design.upper_bound)
    proof = {"lower_bound": lower_bound, "gap": gap, "optimal": gap is not None and gap <= OPTIMAL_GAP}
    return design.model_dump(include=_PARTS) | proof
