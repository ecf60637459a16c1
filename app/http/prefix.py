"""Serving under a path prefix, behind a proxy that may or may not take it off."""

import re

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from app.settings import PREFIX_PATTERN


class Prefix:
    """Puts the request as ASGI has it: `root_path` is the prefix, and `path` begins with it."""

    def __init__(self, app: ASGIApp, configured: str) -> None:
        self._app, self._configured = app, configured

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            prefix = self._configured or Headers(scope=scope).get("x-forwarded-prefix", "").rstrip("/")
            if prefix and re.fullmatch(PREFIX_PATTERN, prefix):
                kept = f"{scope['path']}/".startswith(f"{prefix}/")
                scope = {
                    **scope,
                    "root_path": prefix,
                    "path": scope["path"] if kept else prefix + scope["path"],
                }
        await self._app(scope, receive, send)


def route_path(scope: Scope) -> str:
    return str(scope["path"].removeprefix(scope.get("root_path", "")))


def is_api(scope: Scope) -> bool:
    return route_path(scope).startswith("/v1/")
