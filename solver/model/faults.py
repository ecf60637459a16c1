"""What is wrong with a document, and where."""

from collections.abc import Iterable
from typing import NamedTuple

MOST_FAULTS = 100


class Fault(NamedTuple):
    pointer: str
    """The place, as a JSON pointer (RFC 6901); empty for the whole document."""
    detail: str

    def __str__(self) -> str:
        return f"{self.pointer}: {self.detail}" if self.pointer else self.detail


class InvalidInstance(ValueError):
    """The instance cannot be solved as given; `faults` says where and why."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(faults)[:MOST_FAULTS]
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


def pointer_to(*path: str | int) -> str:
    return "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in path)


class Faults:
    """Collects faults, so that one refusal lists them all."""

    def __init__(self) -> None:
        self._found: list[Fault] = []

    def add(self, detail: str, *path: str | int) -> None:
        self._found.append(Fault(pointer_to(*path), detail))
        if len(self._found) >= MOST_FAULTS:
            self.raise_any()

    def raise_any(self) -> None:
        if self._found:
            raise InvalidInstance(self._found)
