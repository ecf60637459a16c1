"""Request bodies, within their limit and the room that is left for them."""

from fastapi import Request
from pydantic import ByteSize
from starlette.datastructures import Headers
from starlette.formparsers import MultiPartParser
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.http.problems import HttpProblem
from app.http.workload import Work, Workload
from app.work.sizes import SMALL_BYTES
from app.work.unpacking import Body

_GZIP_MAGIC = b"\x1f\x8b"

# 0 is no limit. Uploads are bounded, and end up in memory anyway, so they need no temporary folder.
MultiPartParser.spool_max_size = 0


class BodyLimit:
    """Refuses at the declared length if there is one, and otherwise at the first byte too many."""

    def __init__(self, app: ASGIApp, most: ByteSize, workload: Workload) -> None:
        self._app, self._most, self._workload = app, most, workload

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or "owner" not in scope:
            return await self._app(scope, receive, send)
        work = scope["work"] = Work(self._workload, scope["owner"], receive)
        declared, received = int(Headers(scope=scope).get("content-length", 0)), 0

        async def receive_within_limit() -> Message:
            nonlocal received
            self._check(declared, work)
            message = await receive()
            received += len(message.get("body", b""))
            self._check(received, work)
            return message

        try:
            await self._app(scope, receive if scope["method"] == "GET" else receive_within_limit, send)
        finally:
            work.close()

    def _check(self, length: int, work: Work) -> None:
        if length > self._most:
            advice = "Compress it with gzip, or raise NETDESIGN_MAX_BODY."
            raise HttpProblem(
                "body_too_large", f"The body is past the limit of {self._most.human_readable()}. {advice}"
            )
        if length > SMALL_BYTES:
            work.hold(length)


async def read_document(request: Request, work: Work, most_unpacked: ByteSize) -> Body:
    """Any other content type is read as JSON, since plain `curl -d` labels it as a form."""
    if request.headers.get("content-type", "").lower().startswith("multipart/"):
        advice = "Send files to /v1/instances/import, which answers with the JSON."
        raise HttpProblem(
            "unsupported_media_type", f"This route takes JSON as its body, not a form. {advice}"
        )
    encoding = request.headers.get("content-encoding", "").lower()
    if encoding not in ("", "identity", "gzip", "x-gzip"):
        raise HttpProblem(
            "unsupported_media_type",
            "The only `Content-Encoding` taken is gzip.",
            {"Accept-Encoding": "gzip"},
        )
    sent = bytearray()
    async for chunk in request.stream():
        sent += chunk
    body = Body(sent, "gzip" in encoding or sent.startswith(_GZIP_MAGIC), most_unpacked)
    if not body.is_small():
        work.hold(body.likely_bytes())
    return body


def let_go(body: Body, work: Work) -> None:
    """A request that goes on to wait for its job should take up no room meanwhile."""
    body.sent.clear()
    work.close()
