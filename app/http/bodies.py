"""Request bodies, within their limits before and after gzip."""

import asyncio
import gzip
import io
import zlib

from fastapi import Request
from pydantic import ByteSize
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.http.problems import Problem

_GZIP_MAGIC = b"\x1f\x8b"


class BodyLimit:
    """Refuses at the declared length if there is one, and otherwise at the first byte too many."""

    def __init__(self, app: ASGIApp, most: ByteSize) -> None:
        self._app, self._most = app, most

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] == "GET":
            return await self._app(scope, receive, send)
        declared, received = int(Headers(scope=scope).get("content-length", 0)), 0

        async def receive_within_limit() -> Message:
            nonlocal received
            self._check(declared)
            message = await receive()
            received += len(message.get("body", b""))
            self._check(received)
            return message

        return await self._app(scope, receive_within_limit, send)

    def _check(self, length: int) -> None:
        if length > self._most:
            advice = "Compress it with gzip, or raise NETDESIGN_MAX_BODY."
            raise Problem(413, f"The body is past the limit of {self._most.human_readable()}. {advice}")


async def read_document(request: Request, most_unpacked: ByteSize) -> bytes:
    """Any other content type is read as JSON, since plain `curl -d` labels it as a form."""
    if request.headers.get("content-type", "").lower().startswith("multipart/"):
        advice = "Send files to /v1/instances/import, which answers with the JSON."
        raise Problem(415, f"This route takes JSON as its body, not a form. {advice}")
    encoding = request.headers.get("content-encoding", "").lower()
    if encoding not in ("", "identity", "gzip", "x-gzip"):
        raise Problem(415, "The only `Content-Encoding` taken is gzip.", {"Accept-Encoding": "gzip"})
    body = await request.body()
    if "gzip" in encoding or body.startswith(_GZIP_MAGIC):
        body = await asyncio.to_thread(_gunzip, body, most_unpacked + 1)
    if len(body) > most_unpacked:
        limit = f"{most_unpacked.human_readable()} (NETDESIGN_MAX_UNPACKED_BODY)"
        raise Problem(413, f"Unpacked, the body is past the limit of {limit}.")
    return body


def _gunzip(body: bytes, most: int) -> bytes:
    try:
        return gzip.GzipFile(fileobj=io.BytesIO(body)).read(most)
    except (OSError, EOFError, zlib.error):
        advice = "Send it whole and unchanged: with curl, use --data-binary, not -d."
        raise Problem(400, f"The body is not valid gzip. {advice}") from None
