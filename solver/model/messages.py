"""Pydantic's findings, in words that say what to change."""

from collections.abc import Sequence
from difflib import get_close_matches
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from solver.model.faults import (
    MOST_FAULTS,
    Fault,
    FaultCode,
    InvalidInstance,
    field_name,
    pointer_to,
    quoted,
    shortened,
)
from solver.model.fields import LARGEST_NUMBER
from solver.model.plain import BROKEN_TEXT

Model = TypeVar("Model", bound=BaseModel)

# What other tools call our keys, where the spelling is no guide.
_OTHER_NAMES = {
    "from": ("source", "tail", "start", "origin", "u"),
    "to": ("target", "head", "end", "destination", "v"),
    "origin": ("from", "source", "o"),
    "destination": ("to", "target", "d"),
    "amount": ("demand", "volume", "trips", "flow", "quantity", "value"),
    "build_cost": ("fixed_cost", "construction_cost", "capex"),
    "unit_cost": ("variable_cost", "routing_cost", "flow_cost", "weight", "time"),
    "unserved_cost": ("penalty", "revenue", "prize", "outside_cost"),
    "build_weight": ("annuity", "annuity_factor"),
    "budget": ("max_build_cost", "max_cost", "spending_limit"),
    "project": ("group", "scheme", "package", "bundle"),
    "length": ("distance",),
    "capacity": ("cap", "max_flow", "limit"),
    "directed": ("oneway", "one_way"),
    "links": ("edges", "arcs"),
    "nodes": ("vertices", "places", "labels"),
    "demands": ("commodities", "od", "trips"),
    "lon": ("lng", "longitude"),
    "lat": ("latitude",),
    "time_limit": ("timeout", "max_time", "seconds"),
}
_WANTED = {
    "float_type": "a number",
    "float_parsing": "a number",
    "int_type": "a whole number",
    "int_parsing": "a whole number",
    "bool_type": "true or false",
    "string_type": "text",
    "list_type": "a list",
    "dict_type": "an object",
    "model_type": "an object",
    "model_attributes_type": "an object",
}
_CODES: dict[str, FaultCode] = {"missing": "missing_value", "json_invalid": "invalid_json"}
_BOUNDS = {
    "greater_than": "more than",
    "greater_than_equal": "at least",
    "less_than": "less than",
    "less_than_equal": "at most",
}


def parsed_as(model: type[Model], decoded: Any) -> Model:
    """Validate decoded JSON, or raise `InvalidInstance`."""
    try:
        return model.model_validate(decoded)
    except ValidationError as error:
        raise InvalidInstance(faults_of(error, model)) from None


def faults_of(error: ValidationError, model: type[BaseModel] | None = None) -> list[Fault]:
    """Reword each error. Given the `model` that was validated, an unknown key gets a suggestion."""
    faults: list[Fault] = []
    for line in error.errors(include_url=False)[:MOST_FAULTS]:
        path = [step for step in line["loc"] if step != "[key]"]
        cause = line.get("ctx", {}).get("error")
        if isinstance(cause, InvalidInstance):
            faults += [Fault(pointer_to(*path) + f.pointer, f.detail, f.code) for f in cause.faults]
        elif line["type"] == "extra_forbidden":
            faults.append(Fault(pointer_to(*path), _unknown_key(path, model), "unknown_key"))
        else:
            faults.append(
                Fault(pointer_to(*path), _detail(line, path), _CODES.get(line["type"], "invalid_value"))
            )
    return faults


def _detail(line: ErrorDetails, path: Sequence[str | int]) -> str:
    kind, context, given = line["type"], line.get("ctx", {}), line["input"]
    name = f"this key of {field_name(path[:-1])}" if "[key]" in line["loc"] else field_name(path)
    if kind == "missing":
        return f"{name} is missing: add it"
    if kind == "value_error":
        return f"{name} {context['error']}" if path else str(context["error"])
    if kind == "finite_number" or (kind == "float_type" and type(given) is int):
        return f"{name} must be a finite number, at most {_number(LARGEST_NUMBER)} in size"
    if kind in _WANTED:
        return f"{name} must be {_WANTED[kind]}, not {_shown(given)}{_unquoting_hint(kind, given)}"
    if kind in _BOUNDS:
        (bound,) = context.values()
        return (
            f"{name} must be {_BOUNDS[kind]} {_number(bound)}, not {_shown(given)}{_range_hint(path, bound)}"
        )
    if kind in ("literal_error", "enum"):
        return f"{name} must be {context['expected']}, not {_shown(given)}"
    if kind == "too_short":
        return f"{name} needs at least {context['min_length']} entries"
    if kind in ("too_long", "string_too_long"):
        unit = "entries" if kind == "too_long" else "characters"
        return f"{name} may have at most {context['max_length']:,} {unit}: shorten it"
    if kind == "string_unicode":
        return f"{name} {BROKEN_TEXT}"
    if kind == "invalid_key":
        return "a key must be text: put it in quotes"
    return f"{name}: {line['msg']}"


def _unknown_key(path: Sequence[str | int], model: type[BaseModel] | None) -> str:
    key = shortened(str(path[-1]))
    known, plain = _keys_at(model, path[:-1]), key.strip().casefold()
    unknown = f"`{key}` is not a known key"
    if plain.startswith("capacit") and "capacity" not in known:
        return f"{unknown}: only a link has a `capacity`, so remove it or move it into `metadata`"
    meant = [name for name in known if plain in _OTHER_NAMES.get(name, ())]
    if plain == "cost" and "build_cost" in known:
        meant = ["build_cost", "unit_cost"]
    if meant := meant or get_close_matches(plain, known, 1, 0.7):
        return f"{unknown}: did you mean {' or '.join(f'`{name}`' for name in meant)}?"
    for part in ("options", "costs", "units"):
        if part in known and key in _keys_at(model, [*path[:-1], part]):
            return f"{unknown} here: move it into `{part}`"
    if key == "budget" and len(path) == 2 and key in _keys_at(model, []):
        return f"{unknown} here: move it to the top level"
    advice = "remove it, or move it into `metadata`" if "metadata" in known else "remove it"
    return f"{unknown}: {advice}" + (f" (the keys here are {', '.join(known)})" if known else "")


def _keys_at(model: type[BaseModel] | None, path: Sequence[str | int]) -> list[str]:
    fields = _fields(model)
    for step in path:
        if step in fields:  # Any other step is a position in a list or an id in a mapping.
            fields = _fields(fields[str(step)])
    return list(fields)


def _fields(annotation: Any) -> dict[str, Any]:
    """The fields of the model that an annotation holds, however it is wrapped."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return {field.alias or name: field.annotation for name, field in annotation.model_fields.items()}
    return next(filter(None, map(_fields, get_args(annotation))), {})


def _shown(value: Any) -> str:
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, str):
        return f"the text {quoted(value)}"
    if isinstance(value, int | float):
        return _number(value) if isinstance(value, float) or abs(value) < 1e300 else "a number this large"
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    return f"a Python {type(value).__name__}"


def _number(value: float) -> str:
    return f"{value:.12g}".replace("e+", "e")


def _unquoting_hint(kind: str, given: Any) -> str:
    if not isinstance(given, str) or not kind.endswith("_type"):
        return ""
    if kind == "bool_type":
        return ": remove the quotes" if given in ("true", "false") else ""
    numeric = kind in ("float_type", "int_type") and given.lstrip("-").replace(".", "", 1).isdecimal()
    return ": remove the quotes" if numeric else ""


def _range_hint(path: Sequence[str | int], bound: float) -> str:
    if path and path[-1] == "lat":
        return ": are `lon` and `lat` swapped? For plane coordinates use `x` and `y`"
    if path and path[-1] == "lon":
        return ": for plane coordinates use `x` and `y`"
    if path and path[-1] == "discount_rate" and bound == 1:
        return ": it is a fraction, so 3.5% is 0.035"
    if bound == LARGEST_NUMBER:
        forbid = ', or set `"status": "forbidden"` to rule the link out' if "links" in path else ""
        return f": use larger units{forbid}"
    return ""
