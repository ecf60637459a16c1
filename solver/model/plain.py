"""Checks that a value is plain JSON: that it can be stored, sent and read back unchanged."""

import math
import re
from collections.abc import Iterator
from typing import Any

Path = tuple[str | int, ...]

MOST_DIGITS = 300
TOO_MANY_DIGITS = 10**MOST_DIGITS
_SURROGATE = re.compile("[\ud800-\udfff]")
BROKEN_TEXT = "holds half of a character (a lone surrogate, \\ud800 to \\udfff): remove it or add its pair"


class Refused:
    """Stands in a decoded document for a value that is wrong, until its place is known."""

    def __init__(self, reason: str) -> None:
        self.reason = reason


def is_whole_text(text: str) -> bool:
    return text.isascii() or not _SURROGATE.search(text)


def odd_values(value: Any, depth: int, path: Path = ()) -> Iterator[tuple[Path, str]]:
    """Yield each place that JSON cannot carry, with what is wrong there."""
    if not isinstance(value, dict | list | tuple):
        if reason := _odd_scalar(value):
            yield path, reason
    elif len(path) >= depth:
        yield path, f"is nested more than {depth} levels deep: flatten it"
    elif isinstance(value, dict):
        for key, item in value.items():
            if not isinstance(key, str):
                yield path, "has a key that is not text: put it in quotes"
            elif not is_whole_text(key):
                yield path, f"has a key that {BROKEN_TEXT}"
            else:
                yield from odd_values(item, depth, (*path, key))
    else:
        for position, item in enumerate(value):
            yield from odd_values(item, depth, (*path, position))


def _odd_scalar(value: Any) -> str | None:
    if isinstance(value, str):
        return None if is_whole_text(value) else BROKEN_TEXT
    if isinstance(value, float):
        return None if math.isfinite(value) else "must be a finite number, not NaN, infinity or beyond 1e308"
    if isinstance(value, int):
        fits = abs(value) < TOO_MANY_DIGITS
        return None if fits else f"has more than {MOST_DIGITS} digits: use a smaller number"
    if isinstance(value, Refused):
        return value.reason
    return None if value is None else f"is a Python {type(value).__name__}: use text, a number or a list"
