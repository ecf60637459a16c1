"""How a job's large parts are stored: compact JSON, gzipped."""

import gzip
import json
from typing import Any

_GZIP_MAGIC = b"\x1f\x8b"


def compact_json(value: Any) -> bytes:
    return json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode()


def pack(text: bytes) -> bytes:
    """Nothing stays nothing, which is how a script is told that a part is absent."""
    return text and gzip.compress(text, compresslevel=1, mtime=0)


def unpack(stored: bytes) -> bytes:
    """Before format 4, only instances were packed."""
    return gzip.decompress(stored) if stored.startswith(_GZIP_MAGIC) else stored
