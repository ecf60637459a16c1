"""Every failure as an RFC 9457 problem."""

import logging
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.routing import Match, Mount

from app.http.prefix import route_path
from app.work.helper import HelperDied
from app.work.unpacking import BadBody
from solver.model.faults import Fault, InvalidInstance, pointer_to
from worker.store.connections import StoreError, warn_of
from worker.store.jobs import NoSuchJob
from worker.store.sweeps import NoSuchSweep

log = logging.getLogger(__name__)

MEDIA_TYPE = "application/problem+json"
RETRY_AFTER = {"Retry-After": "2"}


class ProblemFault(BaseModel):
    pointer: str = Field(description="A JSON pointer into the body, or `/` and a parameter's name.")
    detail: str


class ProblemDetails(BaseModel):
    """What went wrong, and what to change."""

    type: str = "about:blank"
    title: str
    status: int
    detail: str
    errors: list[ProblemFault] | None = Field(None, description="In a 422: each fault, up to 100.")


class HttpProblem(HTTPException):
    def __init__(
        self, status: int, detail: str, headers: Mapping[str, str] | None = None, faults: Sequence[Fault] = ()
    ) -> None:
        super().__init__(status, detail, headers)
        self.faults = faults

    def response(self) -> Response:
        body = ProblemDetails(
            title=HTTPStatus(self.status_code).phrase,
            status=self.status_code,
            detail=self.detail,
            errors=[ProblemFault(**fault._asdict()) for fault in self.faults] or None,
        )
        return Response(body.model_dump_json(exclude_none=True), self.status_code, self.headers, MEDIA_TYPE)


def unprocessable(*faults: Fault) -> HttpProblem:
    others = f" (and {len(faults) - 1} more in `errors`)" if len(faults) > 1 else ""
    return HttpProblem(422, f"{faults[0]}{others}", faults=faults)


def answers(**descriptions: str) -> dict[int | str, dict[str, Any]]:
    """A route's failures for the OpenAPI document, each named as in `HTTPStatus`."""
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/ProblemDetails"}}}
    return {
        HTTPStatus[name.upper()].value: {"description": description, "content": content}
        for name, description in descriptions.items()
    }


def answer_failures_as_problems(app: FastAPI) -> None:
    expected = (
        InvalidInstance,
        RequestValidationError,
        HTTPException,
        NoSuchJob,
        NoSuchSweep,
        ClientDisconnect,
    )
    for kind in (*expected, BadBody, StoreError, HelperDied, Exception):
        app.add_exception_handler(kind, _answer)


async def _answer(request: Request, error: Exception) -> Response:
    return _as_problem(request, error).response()


def _methods_at(request: Request) -> list[str]:
    """The router names only the methods of the first handler that has this path."""

    def takes(method: str) -> bool:
        scope = {"type": "http", "path": route_path(request.scope), "method": method, "headers": []}
        routes = (route for route in request.app.routes if not isinstance(route, Mount))
        return any(route.matches(scope)[0] is Match.FULL for route in routes)

    return list(filter(takes, ("GET", "POST", "PATCH", "DELETE")))


def _as_problem(request: Request, error: Exception) -> HttpProblem:
    match error:
        case HttpProblem():
            return error
        case BadBody():
            return HttpProblem(error.status, error.detail)
        case InvalidInstance():
            return unprocessable(*error.faults)
        case RequestValidationError():
            return unprocessable(*(Fault(pointer_to(*e["loc"][1:]), e["msg"]) for e in error.errors()))
        case NoSuchJob():
            return HttpProblem(404, "There is no such job. It may have been deleted, or have expired.")
        case NoSuchSweep():
            return HttpProblem(404, "There is no such sweep. It may have been deleted, or have expired.")
        case HTTPException(status_code=404):
            return HttpProblem(404, "There is no such route; /docs lists them.")
        case HTTPException(status_code=405):
            allowed = ", ".join(_methods_at(request) or ["GET"])
            return HttpProblem(405, f"This route takes {allowed}.", {"Allow": allowed})
        case HTTPException():
            return HttpProblem(error.status_code, error.detail, error.headers)
        case ClientDisconnect():
            return HttpProblem(400, "The connection closed before the whole body had come.")
        case StoreError():
            warn_of(error)
            return HttpProblem(503, "The job store is not available. Try again shortly.", RETRY_AFTER)
        case HelperDied():
            log.warning("A helper process died", extra={"exit_code": error.exit_code, **request.path_params})
            if error.was_killed:
                detail = "The server seems to have run out of memory for this request."
                return HttpProblem(503, detail, RETRY_AFTER)
            if request.method == "POST":
                return unprocessable(Fault("", "the reader crashed on what was sent: it may be damaged"))
    return HttpProblem(500, "The server met an error of its own. Its log has the details.")
