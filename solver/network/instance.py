"""A document that has passed every check."""

import math
from typing import Any, Self

from pydantic import ValidationError, ValidationInfo, model_validator

from solver.model.collector import collector_paused
from solver.model.document import Document
from solver.model.faults import MOST_FAULTS, Faults, InvalidInstance, refusal
from solver.model.features import check_method
from solver.model.limits import Limits, check_limits, check_list_lengths
from solver.model.messages import faults_of, parsed_as
from solver.model.result import NoDesign, figure
from solver.network import Network, build_network
from solver.network.budget import check_budget
from solver.network.capacities import check_size, shortage_at_a_node

__all__ = ["Instance", "faults_of", "parse_instance"]

_SAMPLE_ROWS = 1000
_SAMPLE_SHARE = 20


class Instance(Document):
    """Places, candidate links and origin-destination demand."""

    @model_validator(mode="before")
    @classmethod
    def _is_worth_reading(cls, value: Any, info: ValidationInfo) -> Any:
        if isinstance(value, dict):
            check_list_lengths(value, _limits(info))
        return value

    @model_validator(mode="after")
    def _is_solvable(self, info: ValidationInfo) -> Self:
        check_limits(self, _limits(info))
        _check_geometry(self)
        network = build_network(self)
        network.link_mask(self.options.initial_design or (), "options", "initial_design")
        check_method(self, self.options)
        check_size(network)
        if shortage := shortage_at_a_node(network):
            raise refusal(
                str(NoDesign(True, bottleneck=shortage[0])),
                "links",
                shortage[1],
                "capacity",
                code="capacity_too_small",
            )
        _check_budget(network)
        return self


@collector_paused()
def parse_instance(document: Any, limits: Limits | None = None) -> Instance:
    """Validate decoded JSON, or raise `InvalidInstance` with every fault found."""
    if isinstance(document, dict):
        _refuse_on_a_sample(document, limits or Limits())
    return _validate(document, limits)


@collector_paused()
def with_figures_of(instance: Instance, document: dict[str, Any]) -> Instance:
    """For a document that differs from the instance's only in its amounts and costs.

    Raises `InvalidInstance` if one is out of range, but does not ask whether there can be a design.
    """
    changed = parsed_as(Document, document)
    return instance.model_copy(update={key: getattr(changed, key) for key in changed.model_fields_set})


def _refuse_on_a_sample(document: dict[str, Any], limits: Limits) -> None:
    """Ids and routes are checked last. If a long list's first rows fill a refusal, skip the rest."""
    check_list_lengths(document, limits)
    lengths = {key: len(rows) for key, rows in document.items() if isinstance(rows, list)}
    for key in ("links", "demands"):
        others: dict[str, Any] = {"demands": [], "demand_matrix": None} if key == "links" else {}
        rest = lengths.get("nodes", 0) + (key == "demands") * lengths.get("links", 0)
        if lengths.get(key, 0) > _SAMPLE_SHARE * (_SAMPLE_ROWS + rest):
            try:
                _validate(document | others | {key: document[key][:_SAMPLE_ROWS]}, limits)
            except InvalidInstance as error:
                if sum(fault.pointer.startswith(f"/{key}/") for fault in error.faults) == MOST_FAULTS:
                    raise


def _validate(document: Any, limits: Limits | None) -> Instance:
    try:
        return Instance.model_validate(document, context=limits)
    except ValidationError as error:
        raise InvalidInstance(faults_of(error, Instance)) from None


def _limits(info: ValidationInfo) -> Limits:
    return info.context if isinstance(info.context, Limits) else Limits()


def _check_budget(network: Network) -> None:
    try:
        check_budget(network)
    except NoDesign as error:
        required = math.fsum(network.links.build_cost[network.links.required])
        cause = "to connect the demand that must be served"
        if not network.affords(required):
            cause = f"for the required links, which alone cost {figure(required)}"
        raise refusal(
            f"`budget` of {figure(network.budget)} is too small {cause}. {error}",
            "budget",
            code="budget_too_small",
        ) from None


def _check_geometry(document: Document) -> None:
    if all(node.lon is None for node in document.nodes or ()):
        return
    faults = Faults()
    for row, link in enumerate(document.links or ()):
        for step, (lon, lat, *_) in enumerate(link.geometry or ()):
            # A line drawn across the date line may run on past 180.
            if abs(lon) > 360 or abs(lat) > 90:
                detail = f"the nodes have `lon` and `lat`, so `geometry` needs [lon, lat], not [{lon}, {lat}]"
                faults.add(detail, "links", row, "geometry", step)
                break
    faults.raise_any()
