"""The parts of the OpenAPI document that FastAPI cannot infer, as routes read their own bodies."""

from typing import Any

from fastapi import FastAPI
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from app.http.generators import describe_defaults, give_one_type
from app.http.problems import ProblemDetails, answers
from app.webhooks.courier import JobNotice, SweepNotice
from solver.analysis.scenario import Scenario
from solver.analysis.sweep import SweepRequest
from solver.model.generator import paper_instance
from solver.network.instance import Instance
from worker.store.record import Amendment

_REFERENCE = "#/components/schemas/{model}"

_EXAMPLES: dict[type[BaseModel], dict[str, Any]] = {
    Instance: {
        "Three towns": {
            "nodes": [{"id": "A", "x": 0, "y": 0}, {"id": "B", "x": 3, "y": 4}, {"id": "C", "x": 6, "y": 0}],
            "costs": {"build_per_length": 10},
            "demands": [{"origin": "A", "destination": "C", "amount": 12}],
        },
        "Listed links": {
            "links": [
                {"id": "quay", "from": "Port", "to": "Mill", "status": "existing", "unit_cost": 4},
                {"id": "valley", "from": "Mill", "to": "Town", "build_cost": 30, "unit_cost": 3},
                {"id": "tunnel", "from": "Port", "to": "Town", "build_cost": 90, "unit_cost": 2},
            ],
            "demands": [{"origin": "Port", "destination": "Town", "amount": 15}],
            "options": {"time_limit": 10},
        },
        "Twelve random points": paper_instance(12),
    },
    Scenario: {"Twice the demand": {"demand_scale": 2}, "Dearer building": {"build_cost_scale": 1.5}},
    Amendment: {"Name and keep": {"name": "Preferred option", "keep": True}},
    SweepRequest: {
        "Five budgets": {"vary": "budget", "steps": 5},
        "Growing demand": {"vary": "demand_scale", "values": [1, 1.5, 2], "options": {"time_limit": 10}},
    },
}
_NOTICES: dict[str, type[BaseModel]] = {"job": JobNotice, "sweep": SweepNotice}

_BODY_FAILURES = answers(
    bad_request="The body cannot be unpacked.",
    request_entity_too_large="The body is past a size limit.",
    unsupported_media_type="The body is of a kind that this route does not take.",
)
_ANY_FAILURE = answers(
    unauthorized="The service has keys, and none of them was sent.",
    forbidden="The service has no keys, and the request came from another web site.",
    unprocessable_entity="Something in the request has to change; `errors` says what.",
    too_many_requests="Too many of your jobs are queued or stored, or of your large requests are waiting.",
    service_unavailable="The store is down or full, or the API is busy. Heed `Retry-After`.",
)


def json_body(model: type[BaseModel]) -> dict[str, Any]:
    """A route's `openapi_extra`."""
    content = {
        "schema": {"$ref": _REFERENCE.format(model=model.__name__)},
        "examples": {name: {"value": value} for name, value in _EXAMPLES[model].items()},
    }
    return {"requestBody": {"required": True, "content": {"application/json": content}}}


def complete_openapi(app: FastAPI, with_keys: bool) -> None:
    infer = app.openapi

    def openapi() -> dict[str, Any]:
        if app.openapi_schema is None:
            _complete(infer(), with_keys)
        return infer()

    app.openapi = openapi  # type: ignore[method-assign]


def _schemas_of(*models: type[BaseModel]) -> dict[str, Any]:
    _, found = models_json_schema([(model, "validation") for model in models], ref_template=_REFERENCE)
    return dict(found["$defs"])


def _webhook(notice: type[BaseModel]) -> dict[str, Any]:
    content = {"application/json": {"schema": {"$ref": _REFERENCE.format(model=notice.__name__)}}}
    answer = {"2XX": {"description": "Delivered. After any other answer it is sent again."}}
    body = {"required": True, "content": content}
    return {"post": {"description": notice.__doc__, "requestBody": body, "responses": answer}}


def _complete(document: dict[str, Any], with_keys: bool) -> None:
    requests = _schemas_of(*_EXAMPLES)
    schemas = requests | _schemas_of(ProblemDetails, *_NOTICES.values()) | document["components"]["schemas"]
    for name in requests:
        describe_defaults(schemas[name])
    document["webhooks"] = {name: _webhook(model) for name, model in _NOTICES.items()}
    replaced = ("HTTPValidationError", "ValidationError")
    document["components"] = {
        "schemas": {name: schemas[name] for name in sorted(schemas) if name not in replaced}
    }
    if with_keys:
        document["components"]["securitySchemes"] = {"key": {"type": "http", "scheme": "bearer"}}
    for path, operations in document["paths"].items():
        for operation in operations.values() if path.startswith("/v1/") else ():
            give_one_type(operation)
            failures = _ANY_FAILURE | (_BODY_FAILURES if "requestBody" in operation else {})
            responses = operation["responses"] | {str(status): answer for status, answer in failures.items()}
            operation["responses"] = dict(sorted(responses.items()))
            if with_keys:
                operation["security"] = [{"key": []}]
