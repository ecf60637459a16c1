"""What is wrong with a document, and where."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Literal, NamedTuple, Self

MOST_FAULTS = 100
_LONGEST_QUOTE = 60
_LONGEST_STEP = 1000
_LONGEST_DETAIL = 1000


FaultCode = Literal[
    "invalid_json",
    "invalid_file",
    "invalid_value",
    "missing_value",
    "unknown_key",
    "unknown_node",
    "unknown_link",
    "duplicate_id",
    "conflict",
    "no_build_cost",
    "no_length",
    "no_route",
    "budget_too_small",
    "capacity_too_small",
    "unsuitable_method",
    "past_limit",
]
"""The kinds of fault. Programs branch on these words, so none is ever renamed; the manual explains each."""


class _PlacedDetail(NamedTuple):
    pointer: str
    """The place, as a JSON pointer (RFC 6901); empty for the whole document."""
    detail: str


class Fault(_PlacedDetail):
    """Unpacks as a pair, as in `dict(error.faults)`; the code is read by name."""

    code: FaultCode

    def __new__(cls, pointer: str, detail: str, code: FaultCode = "invalid_value") -> Self:
        fault = super().__new__(cls, pointer, detail)
        fault.code = code
        return fault

    def __str__(self) -> str:
        return f"{printable(self.pointer)}: {self.detail}" if self.pointer else self.detail


class InvalidInstance(ValueError):
    """The instance cannot be solved as given; `faults` says where and why."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = [Fault(f.pointer, _one_line(f.detail), f.code) for f in islice(faults, MOST_FAULTS)]
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


def refusal(detail: str, *path: str | int, code: FaultCode = "invalid_value") -> InvalidInstance:
    return InvalidInstance([Fault(pointer_to(*path), detail, code)])


def pointer_to(*path: str | int) -> str:
    steps = (str(step)[:_LONGEST_STEP].encode(errors="backslashreplace").decode() for step in path)
    return "".join("/" + step.replace("~", "~0").replace("/", "~1") for step in steps)


def printable(text: str) -> str:
    """Spell out control characters, which a terminal or a log would obey."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c in "\xa0\u3000" else ascii(c)[1:-1] for c in text)


def shortened(text: str, longest: int = _LONGEST_QUOTE) -> str:
    return printable(text if len(text) <= longest else text[:longest] + "…")


def quoted(text: str) -> str:
    """A user's text, fit to stand in a message."""
    return f"'{shortened(text)}'"


def field_name(path: Sequence[str | int]) -> str:
    """What to call the value at `path`: its key, or its place in the nearest named list."""
    keys = [step for step in path if isinstance(step, str)]
    name = f"`{shortened(keys[-1])}`" if keys else "the document"
    return f"this entry of {name}" if path and isinstance(path[-1], int) else name


def _one_line(detail: str) -> str:
    """Cut the middle out of a detail that quotes a huge value; the advice is at the end."""
    half = _LONGEST_DETAIL // 2
    return printable(detail if len(detail) <= _LONGEST_DETAIL else f"{detail[:half]}…{detail[-half:]}")


class Faults:
    """Collects faults, so that one refusal lists them all."""

    def __init__(self) -> None:
        self._found: list[Fault] = []

    def add(self, detail: str, *path: str | int, code: FaultCode = "invalid_value") -> None:
        self._found.append(Fault(pointer_to(*path), detail, code))
        if len(self._found) >= MOST_FAULTS:
            self.raise_any()

    def raise_any(self) -> None:
        if self._found:
            raise InvalidInstance(self._found)
