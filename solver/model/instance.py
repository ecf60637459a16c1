"""A document that has passed every check."""

from typing import Any, Self

from pydantic import ValidationError, ValidationInfo, model_validator

from solver.model.document import Document
from solver.model.faults import MOST_FAULTS, Fault, InvalidInstance, pointer_to
from solver.model.limits import Limits, check_limits
from solver.network import build_network


class Instance(Document):
    """Places, candidate links and origin-destination demand."""

    @model_validator(mode="after")
    def _is_solvable(self, info: ValidationInfo) -> Self:
        check_limits(self, info.context if isinstance(info.context, Limits) else Limits())
        build_network(self).link_mask(self.options.initial_design or (), "options", "initial_design")
        return self


def parse_instance(document: Any, limits: Limits | None = None) -> Instance:
    """Validate decoded JSON, or raise `InvalidInstance` with every fault found."""
    try:
        return Instance.model_validate(document, context=limits)
    except ValidationError as error:
        raise InvalidInstance(faults_of(error)) from None


def faults_of(error: ValidationError) -> list[Fault]:
    faults: list[Fault] = []
    for line in error.errors(include_url=False, include_input=False)[:MOST_FAULTS]:
        cause = line.get("ctx", {}).get("error")
        if isinstance(cause, InvalidInstance):
            faults += cause.faults
        else:
            faults.append(Fault(pointer_to(*line["loc"]), str(cause or line["msg"])))
    return faults
