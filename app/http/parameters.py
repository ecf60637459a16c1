"""Refuses a query that a route would silently misread."""

from difflib import get_close_matches
from typing import Any, get_origin

from fastapi import Depends, Request
from fastapi.dependencies.models import Dependant
from pydantic import BaseModel

from app.http.prefix import is_api
from app.http.problems import unprocessable
from solver.model.faults import Fault, pointer_to, shortened
from solver.model.result import listed

_LIKENESS = 0.8


async def check_parameters(request: Request) -> None:
    """A name that resembles none of the route's own is let pass, as caches and proxies add such."""
    if not request.scope["query_string"] or not is_api(request.scope):
        return
    query = request.query_params
    takes_many = _parameters(request.scope["route"].dependant)
    for name in query:
        if name not in takes_many:
            if meant := get_close_matches(name.lower(), takes_many, 1, _LIKENESS):
                raise _refusal(name, f"this route has no such parameter; did you mean `{meant[0]}`?")
        elif not takes_many[name] and len(set(query.getlist(name))) > 1:
            raise unprocessable(
                Fault(pointer_to(name), f"`{name}` takes one value: give it once", "conflict")
            )


def only_filtered_by(model: type[BaseModel], *filters: str) -> Any:
    """For a list of that model: a dependency that refuses any other of its fields as a filter."""
    others = model.model_fields.keys() - filters
    offer = f"; it can by {listed([f'`{name}`' for name in filters])}" if filters else ""

    async def check(request: Request) -> None:
        for name in others.intersection(request.query_params):
            raise _refusal(name, f"this list cannot be filtered by `{name}`{offer}")

    return Depends(check)


def _refusal(name: str, detail: str) -> Exception:
    return unprocessable(Fault(pointer_to(shortened(name)), detail, "unknown_key"))


def _parameters(dependant: Dependant) -> dict[str, bool]:
    """Whether each query parameter of a route, or of what it depends on, may be repeated."""
    own = {
        field.alias: get_origin(field.field_info.annotation) in (list, tuple)
        for field in dependant.query_params
    }
    for each in dependant.dependencies:
        own |= _parameters(each)
    return own
