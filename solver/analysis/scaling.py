"""A document with one figure changed throughout. The document that is given stays as it was."""

from typing import Any

from pydantic import ValidationError

from solver.model.document import Document
from solver.model.faults import refusal
from solver.model.messages import faults_of
from solver.model.options import Options
from solver.model.units import Units

Json = dict[str, Any]


def with_demand_scale(document: Json, scale: float) -> Json:
    changed: Json = {}
    if rows := document.get("demands"):
        changed["demands"] = [row | {"amount": row["amount"] * scale} for row in rows]
    if matrix := document.get("demand_matrix"):
        amounts = [[amount * scale for amount in row] for row in matrix["amounts"]]
        changed["demand_matrix"] = matrix | {"amounts": amounts}
    if amount := document.get("uniform_demand"):
        changed["uniform_demand"] = amount * scale
    return document | changed


def with_build_cost_scale(document: Json, scale: float) -> Json:
    if rate := document.get("costs", {}).get("build_per_length"):
        document = with_cost(document, rate * scale, "build_per_length")
    if not (rows := document.get("links")):
        return document
    scaled = [
        row | {"build_cost": row["build_cost"] * scale} if row.get("build_cost") else row for row in rows
    ]
    return document | {"links": scaled}


def with_cost(document: Json, value: float | None, key: str) -> Json:
    return document | {"costs": replaced(document.get("costs", {}), {key: value})}


def with_build_weight(document: Json, weight: float | None) -> Json:
    """None is 1, even where the units would give another."""
    is_weighed = Units.model_validate(document.get("units", {})).weighs
    return with_cost(document, 1.0 if weight is None and is_weighed else weight, "build_weight")


def with_unit(document: Json, value: float | None, key: str) -> Json:
    """A build weight that the units gave follows them. One that the user stated stays."""
    if value is None:
        return document
    before = Document.model_validate({part: document.get(part, {}) for part in ("costs", "units")})
    units = document.get("units", {}) | {key: value}
    try:
        weight = Units.model_validate(units).weight
    except ValidationError as error:
        raise refusal(faults_of(error, Units)[0].detail, key) from None
    document = document | {"units": units}
    return document if before.has_own_weight else with_cost(document, weight, "build_weight")


def replaced(part: Json, fields: Json) -> Json:
    """None puts a field back to its default."""
    return {key: value for key, value in (part | fields).items() if value is not None or key not in fields}


def overridden(inherited: Json, options: Options) -> Json:
    """The options that were given, and the inherited ones for the rest."""
    given = options.model_dump(exclude_unset=True)
    if "paper" in given:
        given["paper"] = inherited.get("paper", {}) | given["paper"]
    return inherited | given
