"""A sweep: one instance solved at several values of one figure.

`plan_sweep` settles the values and options, and `point_instance` gives what one point solves.
`solver.analysis.frontier` then puts the points' results together.
"""

from typing import Annotated, Any, NamedTuple, Self

from pydantic import Field, ValidationError, model_validator

from solver.analysis.scaling import Json, overridden
from solver.analysis.steps import budget_steps, steps_around, weight_steps
from solver.analysis.variables import SETTINGS, Variation, Vary, variables_of, varied
from solver.model.faults import InvalidInstance, refusal
from solver.model.features import check_method
from solver.model.fields import Part, Quantity
from solver.model.messages import parsed_as
from solver.model.options import Options
from solver.model.result import NoDesign, Result, figure
from solver.network import Network, build_network
from solver.network.budget import check_budget
from solver.network.capacities import check_size, shortage_at_a_node
from solver.network.instance import Instance, faults_of, with_figures_of

MOST_POINTS = 100


class SweepRequest(Part):
    """What to vary, and over which values."""

    vary: Vary = "budget"
    values: Annotated[list[Quantity], Field(min_length=1, max_length=MOST_POINTS)] | None = Field(
        None, description="The points come in rising order, and a repeated value counts once."
    )
    steps: Annotated[int, Field(strict=True, ge=2, le=MOST_POINTS)] | None = Field(
        None, description="In place of `values`: how many to choose."
    )
    options: Options = Field(Options(), description="For each point. Those given replace the parent's.")

    @model_validator(mode="after")
    def _has_one_way_to_values(self) -> Self:
        if (self.values is None) == (self.steps is None):
            raise refusal(
                "give `values`, or `steps` to have them chosen, but not both", "values", code="conflict"
            )
        return self


class SweepPlan(NamedTuple):
    values: list[float]
    """Rising."""
    options: Options
    """For every point, with a design to start from. Its set fields are those that the user gave."""


def parse_sweep(request: Any) -> SweepRequest:
    """Validate decoded JSON, or raise `InvalidInstance`."""
    return parsed_as(SweepRequest, request)


def wants_unbudgeted_result(parent: Instance, request: SweepRequest) -> bool:
    """True if the chosen budgets should end at what the best design spends, which only a solve can tell."""
    return request.vary == "budget" and request.steps is not None and parent.costs.build_weight > 0


def plan_sweep(parent: Instance, request: SweepRequest, result: Result | None = None) -> SweepPlan:
    """`result` is the parent's, if it has one. Raises `InvalidInstance` if a point could not be solved.

    A budget that is too small is no such fault: that point says so. With `steps`, this routes every
    demand a few times.
    """
    inherited, network = parent.options.model_dump(exclude_unset=True), build_network(parent)
    if result is not None:
        inherited["initial_design"] = [link.id for link in result.built]
    options = Options.model_validate(overridden(inherited, request.options))
    network.link_mask(options.initial_design or (), "options", "initial_design")

    if request.steps is None:
        values = sorted(set(request.values or ()))
    else:
        values, start = _steps(parent, network, request.vary, request.steps, result)
        if start and "initial_design" not in request.options.model_fields_set:
            options = options.model_copy(update={"initial_design": start})
    _check_ends(parent, request.vary, values, options)
    return SweepPlan(values, options)


def point_document(parent: Json, vary: Vary, value: float) -> Json:
    """A point's document, which shares what is unchanged with its parent's."""
    return varied(parent, Variation.model_validate({vary: value}))


def point_instance(parent: Instance, vary: Vary, value: float, options: Options | None = None) -> Instance:
    """Raises `NoDesign` where validation would refuse the point for too little budget or capacity."""
    point = _unchecked_point(parent, vary, value).model_copy(update={"options": options or parent.options})
    if point.budget is not None or any(link.capacity is not None for link in point.links or ()):
        check_size(network := build_network(point))
        if shortage := shortage_at_a_node(network):
            raise NoDesign(True, bottleneck=shortage[0])
        check_budget(network)
    return point


def _unchecked_point(parent: Instance, vary: Vary, value: float) -> Instance:
    parts = None if vary.endswith("_scale") else SETTINGS
    document = parent.model_dump(exclude_unset=True, include=parts, exclude={"options"})
    return with_figures_of(parent, point_document(document, vary, value))


def _steps(
    parent: Instance, network: Network, vary: Vary, steps: int, result: Result | None
) -> tuple[list[float], list[str]]:
    if vary == "budget":
        return budget_steps(network, steps, result)
    if vary == "build_weight":
        return weight_steps(network, steps), []
    if not (now := variables_of(parent)[vary].value):
        raise refusal(f"this instance has no `{vary}` to choose values around: give `values`", "steps")
    return steps_around(now, steps), []


def _check_ends(parent: Instance, vary: Vary, values: list[float], options: Options) -> None:
    """What is in range at both ends is so between them. A scale of 1 or less cannot pass a limit."""
    checked = {max(values[-1], 1.0)} - {1.0} if vary.endswith("_scale") else {values[0], values[-1]}
    point = parent
    for value in sorted(checked):
        try:
            point = _unchecked_point(parent, vary, value)
        except (InvalidInstance, ValidationError) as error:
            faults = error.faults if isinstance(error, InvalidInstance) else faults_of(error, Variation)
            cause = faults[0] if vary.endswith("_scale") else faults[0].detail
            raise refusal(f"at a `{vary}` of {figure(value)}, {cause}", "values") from None
    check_method(point, options)
