"""Headers that keep a browser from doing more with a response than it is for."""

from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.http.prefix import is_api

PAGE_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data: blob:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
# An SVG export holds users' text and a style sheet, and is a document when opened by itself.
_DATA_POLICY = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'"


class SafeHeaders:
    def __init__(self, app: ASGIApp, tile_origin: str | None = None) -> None:
        self._app = app
        self._page = PAGE_POLICY.replace("img-src", f"img-src {tile_origin}") if tile_origin else PAGE_POLICY

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.setdefault("Content-Security-Policy", _DATA_POLICY if is_api(scope) else self._page)
                headers.setdefault("Cache-Control", "no-store" if is_api(scope) else "no-cache")
                headers["X-Content-Type-Options"] = "nosniff"
                headers["Referrer-Policy"] = "same-origin"
            await send(message)

        await self._app(scope, receive, send_with_headers)
