"""Instances as the store keeps them: compact JSON, gzipped."""

import dataclasses
import gzip
import json
import sys
from typing import Any

from solver.model.limits import Limits
from solver.network.instance import Instance, parse_instance

# An instance met the limits when it was admitted, and must still open if they have since been lowered.
_NO_LIMITS = Limits(**{field.name: sys.maxsize for field in dataclasses.fields(Limits)})


def compact_json(value: Any) -> bytes:
    return json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode()


def pack_instance(text: bytes) -> bytes:
    return gzip.compress(text, compresslevel=1, mtime=0)


def open_instance(packed: bytes) -> Instance:
    return parse_instance(json.loads(gzip.decompress(packed)), _NO_LIMITS)
