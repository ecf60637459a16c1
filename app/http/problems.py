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

from app.http.codes import STATUS_OF
from app.http.prefix import route_path
from app.work.helper import HelperDied
from app.work.unpacking import BadBody
from solver.model.faults import Fault, FaultCode, InvalidInstance, pointer_to
from worker.store.connections import StoreError, warn_of
from worker.store.jobs import NoSuchJob
from worker.store.sweeps import NoSuchSweep

log = logging.getLogger(__name__)

MEDIA_TYPE = "application/problem+json"
_RETRY_AFTER = {"Retry-After": "2"}
# Not an enumeration, or a client made from this release would fail on a code that a later one adds.
_CODE = "A stable word for the kind of failure, such as `no_route`. The manual lists them."


class ProblemFault(BaseModel):
    pointer: str = Field(description="A JSON pointer into the body, or `/` and a parameter's name.")
    code: str = Field(description=_CODE)
    detail: str


class ProblemDetails(BaseModel):
    """What went wrong, and what to change."""

    type: str = "about:blank"
    title: str
    status: int
    code: str = Field(description=f"{_CODE} In a 422, it is the first fault's.")
    detail: str
    errors: list[ProblemFault] | None = Field(None, description="In a 422: each fault, up to 100.")


class HttpProblem(HTTPException):
    def __init__(
        self,
        code: str,
        detail: str,
        headers: Mapping[str, str] | None = None,
        faults: Sequence[ProblemFault] = (),
    ) -> None:
        """`code` is one of those in `app.http.codes`."""
        status = STATUS_OF[code]
        super().__init__(status, detail, _RETRY_AFTER if status in (429, 503) else headers)
        self.code, self.faults = code, faults

    def response(self) -> Response:
        body = ProblemDetails(
            title=HTTPStatus(self.status_code).phrase,
            status=self.status_code,
            code=self.code,
            detail=self.detail,
            errors=list(self.faults) or None,
        )
        return Response(body.model_dump_json(exclude_none=True), self.status_code, self.headers, MEDIA_TYPE)


def unprocessable(*faults: Fault) -> HttpProblem:
    others = f" (and {len(faults) - 1} more in `errors`)" if len(faults) > 1 else ""
    listed = [ProblemFault(pointer=fault.pointer, code=fault.code, detail=fault.detail) for fault in faults]
    return HttpProblem(faults[0].code, f"{faults[0]}{others}", faults=listed)


def refused_parameter(name: str, code: str, detail: str) -> HttpProblem:
    """A 422 for which no instance's fault has a word."""
    fault = ProblemFault(pointer=f"/{name}", code=code, detail=detail)
    return HttpProblem(code, f"/{name}: {detail}", faults=[fault])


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


def _parameter_fault(error: Mapping[str, Any]) -> Fault:
    code: FaultCode = "missing_value" if error["type"] == "missing" else "invalid_value"
    return Fault(pointer_to(error["loc"][1]), error["msg"], code)


def _as_problem(request: Request, error: Exception) -> HttpProblem:
    match error:
        case HttpProblem():
            return error
        case BadBody():
            return HttpProblem(error.code, error.detail)
        case InvalidInstance():
            return unprocessable(*error.faults)
        case RequestValidationError():
            return unprocessable(*map(_parameter_fault, error.errors()))
        case NoSuchJob():
            return HttpProblem(
                "no_such_job", "There is no such job. It may have been deleted, or have expired."
            )
        case NoSuchSweep():
            return HttpProblem(
                "no_such_sweep", "There is no such sweep. It may have been deleted, or have expired."
            )
        case HTTPException(status_code=404):
            return HttpProblem("no_such_route", "There is no such route; /docs lists them.")
        case HTTPException(status_code=405):
            allowed = ", ".join(_methods_at(request) or ["GET"])
            return HttpProblem("method_not_allowed", f"This route takes {allowed}.", {"Allow": allowed})
        case HTTPException(status_code=400):  # From the reader of forms.
            return HttpProblem("damaged_body", error.detail)
        case ClientDisconnect():
            return HttpProblem("damaged_body", "The connection closed before the whole body had come.")
        case StoreError():
            warn_of(error)
            return HttpProblem("store_unavailable", "The job store is not available. Try again shortly.")
        case HelperDied():
            log.warning("A helper process died", extra={"exit_code": error.exit_code, **request.path_params})
            if error.was_killed:
                detail = "The server seems to have run out of memory for this request."
                return HttpProblem("out_of_memory", detail)
            if request.method == "POST":
                return unprocessable(
                    Fault("", "the reader crashed on what was sent: it may be damaged", "invalid_file")
                )
    return HttpProblem("internal_error", "The server met an error of its own. Its log has the details.")
