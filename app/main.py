"""The HTTP application."""

from importlib.metadata import version

from fastapi import Depends, FastAPI
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware

from app.http.access import Access
from app.http.bodies import BodyLimit
from app.http.headers import SafeHeaders
from app.http.openapi import complete_openapi
from app.http.parameters import check_parameters
from app.http.prefix import Prefix
from app.http.problems import answer_failures_as_problems
from app.routes import (
    amendments,
    decisions,
    imports,
    instances,
    jobs,
    maps,
    operations,
    pages,
    papers,
    progress,
    questions,
    results,
    submissions,
    sweeps,
    terms,
)
from app.service import Service
from app.streams import Streams

_RESOURCES = (
    submissions,
    jobs,
    amendments,
    progress,
    results,
    decisions,
    terms,
    questions,
    papers,
    sweeps,
    instances,
    imports,
    maps,
    operations,
    pages,
)


def create_app(service: Service) -> FastAPI:
    app = FastAPI(
        title="netdesign",
        version=version("netdesign"),
        description=(
            "Which links to build, with a proven gap, and what each is worth. "
            "A study may have a budget, projects, capacities, and demand that may go unserved. "
            "To try it, submit an example with `wait` set to 60, then get the result of the job's `id`."
        ),
        docs_url=None,
        redoc_url=None,
        lifespan=lambda _: service.running(),
        dependencies=[Depends(check_parameters)],
        middleware=_middleware(service),
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.service, app.state.streams = service, Streams(service)
    for resource in _RESOURCES:
        app.include_router(resource.router)
    pages.mount_files(app)
    answer_failures_as_problems(app)
    complete_openapi(app, with_keys=bool(service.settings.api_keys))
    return app


def _middleware(service: Service) -> list[Middleware]:
    """Outermost first. CORS comes before access, as a browser sends no key with its preflight request."""
    settings = service.settings
    cors = Middleware(
        CORSMiddleware,
        allow_origins=settings.cors_origins,
        allow_methods=["GET", "POST", "PATCH", "DELETE"],
        allow_headers=["Authorization", "Content-Encoding", "Idempotency-Key", "Last-Event-ID"],
        expose_headers=["Location", "Retry-After", "Content-Disposition"],
    )
    return [
        Middleware(Prefix, settings.root_path),
        Middleware(SafeHeaders, settings.tile_origin),
        *([cors] if settings.cors_origins else []),
        Middleware(Access, settings),
        Middleware(BodyLimit, settings.max_body, service.workload),
    ]
