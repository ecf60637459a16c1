"""A request's body, kept as it was sent until the work that reads it has its turn."""

import gzip
import io
import zlib
from typing import NamedTuple

from pydantic import ByteSize

from app.work.sizes import SMALL_BYTES, is_small_document

# `{},` is 3 bytes of text and 72 of memory. A real link, demand or point of a line takes more text than this.
_BYTES_PER_CONTAINER = 16
_HARMLESS_CONTAINERS = 1_000_000


class BadBody(Exception):
    def __init__(self, code: str, detail: str) -> None:
        super().__init__(code, detail)
        self.code, self.detail = code, detail


class Body(NamedTuple):
    sent: bytearray
    gzipped: bool
    most_unpacked: ByteSize

    def is_small(self) -> bool:
        return len(self.sent) <= SMALL_BYTES and is_small_document(self._start(SMALL_BYTES + 1))

    def likely_bytes(self) -> int:
        """Gzip ends with the length of its contents. That can be wrong, so nothing may rely on it."""
        stated = int.from_bytes(self.sent[-4:], "little") * self.gzipped
        return max(len(self.sent), min(stated, self.most_unpacked))

    def unpack(self) -> bytes:
        text = self._start(self.most_unpacked + 1)
        if len(text) > self.most_unpacked:
            limit = f"{self.most_unpacked.human_readable()} (NETDESIGN_MAX_UNPACKED_BODY)"
            raise BadBody("body_too_large", f"Unpacked, the body is past the limit of {limit}.")
        most = max(self.most_unpacked // _BYTES_PER_CONTAINER, _HARMLESS_CONTAINERS)
        if text.count(b"{") + text.count(b"[") > most:
            advice = "Leave out some geometry or metadata, or raise NETDESIGN_MAX_UNPACKED_BODY."
            raise BadBody(
                "body_too_large", f"The body is past the limit of {most:,} objects and arrays. {advice}"
            )
        return text

    def _start(self, length: int) -> bytes:
        if not self.gzipped:
            return bytes(self.sent)
        try:
            return gzip.GzipFile(fileobj=io.BytesIO(self.sent)).read(length)
        except (OSError, EOFError, zlib.error):
            advice = "Send it whole and unchanged: with curl, use --data-binary, not -d."
            raise BadBody("damaged_body", f"The body is not valid gzip. {advice}") from None
