"""A document with one figure changed throughout. The document that is given stays as it was."""

from typing import Any

from solver.model.options import Options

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
        document = with_cost(document, "build_per_length", rate * scale)
    if not (rows := document.get("links")):
        return document
    scaled = [
        row | {"build_cost": row["build_cost"] * scale} if row.get("build_cost") else row for row in rows
    ]
    return document | {"links": scaled}


def with_cost(document: Json, key: str, value: float | None) -> Json:
    return document | {"costs": replaced(document.get("costs", {}), {key: value})}


def replaced(part: Json, fields: Json) -> Json:
    """None puts a field back to its default."""
    return {key: value for key, value in (part | fields).items() if value is not None or key not in fields}


def overridden(inherited: Json, options: Options) -> Json:
    """The options that were given, and the inherited ones for the rest."""
    given = options.model_dump(exclude_unset=True)
    if "paper" in given:
        given["paper"] = inherited.get("paper", {}) | given["paper"]
    return inherited | given
