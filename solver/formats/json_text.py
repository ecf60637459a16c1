"""JSON text to values, refusing what a lenient parser would silently change."""

import json
import math
import re
from typing import Any

import numpy as np

from solver.model.faults import Faults, InvalidInstance, field_name, refusal
from solver.model.plain import MOST_DIGITS, Refused, odd_values

MAX_DEPTH = 64

_ESCAPED_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_NUMBER_SHAPE = bytes.maketrans(b"123456789E", b"000000000e")
_STEP = np.zeros(256, np.int8)
_STEP[list(b"[{")], _STEP[list(b"]}")] = 1, -1


def decode_json(data: bytes, *, max_depth: int = MAX_DEPTH) -> Any:
    """Decode UTF-8, UTF-16 or UTF-32 JSON, with or without a BOM, or raise `InvalidInstance`."""
    encoding = json.detect_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        name = encoding[:6].rstrip("-").upper()
        advice = "decompress it first" if data.startswith(b"\x1f\x8b") else "save it as UTF-8"
        raise refusal(
            f"the JSON is not valid {name} text at byte {error.start:,}: {advice}", code="invalid_json"
        ) from None
    return parse_json(text, max_depth=max_depth)


def parse_json(text: str, *, max_depth: int = MAX_DEPTH, allow_nan: bool = False) -> Any:
    text = text.lstrip("\ufeff")
    if not text or text.isspace():
        raise refusal(
            'the JSON is empty: give an object, such as {"links": [...], "demands": [...]}',
            code="invalid_json",
        )
    if _depth(text) > max_depth:
        raise refusal(
            f"the JSON is nested more than {max_depth} levels deep: flatten it", code="invalid_json"
        )
    hooks, checks_numbers = _Hooks(), _may_hold_a_huge_number(text)
    try:
        value = json.loads(
            text,
            object_pairs_hook=hooks.object,
            parse_int=hooks.integer if checks_numbers else None,
            parse_float=hooks.real if checks_numbers else None,
            parse_constant={"Infinity": "inf", "-Infinity": "-inf"}.get if allow_nan else hooks.real,
        )
    except json.JSONDecodeError as error:
        raise _syntax_error(error) from None
    except RecursionError:
        raise refusal("the JSON is nested too deeply: flatten it", code="invalid_json") from None
    if hooks.saw_a_fault or _ESCAPED_SURROGATE.search(text):
        faults = Faults()
        for path, reason in odd_values(value, max_depth):
            faults.add(f"{field_name(path)} {reason}", *path)
        faults.raise_any()
    return value


class _Hooks:
    """Notes that something is wrong, so that only a faulty document is searched for the place."""

    saw_a_fault = False

    def object(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members = dict(pairs)
        if len(members) < len(pairs):
            self.saw_a_fault, members = True, {}
            for key, value in pairs:
                members[key] = Refused("is given twice in one object: keep one") if key in members else value
        return members

    def integer(self, digits: str) -> int:
        if len(digits) > MOST_DIGITS:
            self.saw_a_fault = True
            return int(digits[: MOST_DIGITS + 2])
        return int(digits)

    def real(self, digits: str) -> float:
        number = float(digits)
        if not math.isfinite(number):
            self.saw_a_fault = True
        return number


def _may_hold_a_huge_number(text: str) -> bool:
    """A hook for every number would double the time to parse."""
    shapes = text.encode(errors="replace").translate(_NUMBER_SHAPE, b"+")
    return b"0e000" in shapes or b"0" * 200 in shapes


def _depth(text: str) -> int:
    """Measured on the text, so that no parser recurses into a hostile document."""
    unescaped = text.encode(errors="replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(unescaped.translate(None, _NOT_STRUCTURE), np.uint8)
    in_string = np.logical_xor.accumulate(marks == ord('"'))
    return int(np.cumsum(_STEP[marks[~in_string]], dtype=np.int32).max(initial=0))


def _syntax_error(error: json.JSONDecodeError) -> InvalidInstance:
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :].strip()
    if not rest or error.msg.startswith("Unterminated"):
        cause = "it ends too early: check that it was saved or sent whole"
    elif "trailing comma" in error.msg or (before.endswith(",") and rest[0] in "]}"):
        cause = "remove the comma before the closing bracket"
    elif rest[0] in "'“”‘’":
        cause = 'use straight double quotes (") around keys and text'
    elif rest.startswith(("//", "/*", "#")):
        cause = "JSON has no comments: remove this one"
    elif error.msg == "Extra data":
        cause = "more follows the end of the document: give one object"
    else:
        cause = error.msg[0].lower() + error.msg[1:].removesuffix(" at")
    near = f", near {rest[:20]!r}" if rest else ""
    return refusal(
        f"this is not valid JSON (line {error.lineno}, column {error.colno}{near}): {cause}",
        code="invalid_json",
    )
