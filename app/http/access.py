"""Who may use the service: holders of a key or, where there are no keys, anyone but other web sites."""

import hashlib
import hmac
import ipaddress
import re

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from app.http.prefix import is_api
from app.http.problems import HttpProblem
from app.settings import Settings

EVERYONE = "everyone"
"""The owner of the jobs on a service without keys."""

_PORT = re.compile(r":\d*$")


class Access:
    """Refuses a request before its body is read, or puts its owner in the scope."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app, self._settings = app, settings
        self._key_digests = [_digest(key) for key in settings.api_keys]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            if scope["type"] == "http":
                self._admit(scope, Headers(scope=scope))
        except HttpProblem as problem:
            await problem.response()(scope, receive, send)
        else:
            await self._app(scope, receive, send)

    def _admit(self, scope: Scope, headers: Headers) -> None:
        if not self._key_digests:
            self._check_host(headers)
            if is_api(scope):
                self._check_origin(headers)
            scope["owner"] = EVERYONE
        elif is_api(scope):
            scope["owner"] = self._key_holder(headers)

    def _key_holder(self, headers: Headers) -> str:
        scheme, _, key = headers.get("authorization", "").partition(" ")
        offered = _digest(key.strip())
        # Digests have one length and all are compared, so the time taken tells nothing of any key.
        matches = sum(hmac.compare_digest(offered, known) for known in self._key_digests)
        if scheme.lower() != "bearer" or not matches:
            detail = "This service needs a valid key, sent as `Authorization: Bearer KEY`."
            raise HttpProblem("no_valid_key", detail, {"WWW-Authenticate": "Bearer"})
        return offered

    def _check_host(self, headers: Headers) -> None:
        """Another site can point a name of its own at this machine, and then count as the same origin."""
        name = _PORT.sub("", headers.get("host", "localhost").lower())
        ours = ("localhost", self._settings.host.lower(), *self._settings.allowed_hosts)
        if not (name in ours or name.endswith(".localhost") or _is_address(name)):
            detail = "The `Host` header is not a name of this service. Add it to NETDESIGN_ALLOWED_HOSTS."
            raise HttpProblem("host_not_allowed", detail)

    def _check_origin(self, headers: Headers) -> None:
        if (origin := headers.get("origin")) is not None:
            own = origin.lower().partition("://")[2] == headers.get("host", "").lower()
            allowed = own or not {origin.lower(), "*"}.isdisjoint(self._settings.cors_origins)
        else:
            # An image or script tag sends no Origin. Following a link shows the other site nothing.
            foreign = headers.get("sec-fetch-site") in ("cross-site", "same-site")
            allowed = not foreign or headers.get("sec-fetch-dest") == "document"
        if not allowed:
            detail = (
                "A page from another site cannot use this service unless NETDESIGN_CORS_ORIGINS names it."
            )
            raise HttpProblem("origin_not_allowed", detail)


def _digest(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()


def _is_address(name: str) -> bool:
    try:
        ipaddress.ip_address(name.strip("[]"))
    except ValueError:
        return False
    return True
