"""What the readers have to say: what they read, what they doubt and what they refuse."""

import math
import re
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any, NoReturn

from solver.model.faults import MOST_FAULTS, Fault, FaultCode, InvalidInstance, pointer_to, printable, quoted
from solver.model.limits import Limits

_MOST_LISTED = 12
_MOST_LINES = 100
_CELLS_PER_ROW = 10


@dataclass(frozen=True)
class FileFault:
    """One thing to mend: in a file, or by giving a `setting`, perhaps as one of `choices`."""

    cause: str
    file: str | None = None
    row: int | None = None
    column: str | None = None
    row_word: str = "row"
    pointer: str = ""
    """The place within a JSON instance."""
    setting: str | None = None
    role: str | None = None
    """For the settings `column` and `table`: the part before the `=`."""
    choices: tuple[str, ...] = ()
    code: FaultCode = "invalid_file"

    @property
    def detail(self) -> str:
        row = f"{self.row_word} {self.row}" if self.row else None
        column = None if self.column is None else f"column {quoted(self.column)}"
        place = ", ".join(filter(None, (self.file, self.pointer, row, column)))
        return printable(f"{place}: {self.cause}" if place else self.cause)

    def as_fault(self) -> Fault:
        return Fault(self.pointer or pointer_to(self.setting or "files"), self.detail, self.code)


@dataclass(frozen=True)
class FoundTable:
    """A table in the files, used or not: what the settings `table` and `column` can name."""

    name: str
    kind: str | None
    columns: list[str]


class InvalidFiles(InvalidInstance):
    """The files do not make an instance; `file_faults` holds the parts of each of `faults`."""

    def __init__(self, file_faults: Iterable[FileFault], found: Iterable[FoundTable] = ()) -> None:
        self.found = list(found)
        self.file_faults = list(file_faults)[:MOST_FAULTS]
        super().__init__(fault.as_fault() for fault in self.file_faults)

    def __str__(self) -> str:
        return "\n".join(fault.detail for fault in self.faults)

    def __reduce__(self) -> tuple[Any, ...]:
        return InvalidFiles, (self.file_faults, self.found)


@dataclass
class Report:
    """Gathers the findings of one import, and holds it to the limits."""

    limits: Limits
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    faults: list[FileFault] = field(default_factory=list)
    restated: set[str] = field(default_factory=set)
    """The warnings that an answer's own cautions give again, for as long as they hold."""
    _cells: int = 0
    _topics: set[Hashable] = field(default_factory=set)

    def note(self, text: str) -> None:
        _append(self.notes, text)

    def warn(self, text: str, topic: Hashable = None) -> None:
        """Only the first warning on a topic is kept."""
        if topic is None or topic not in self._topics:
            self._topics.add(topic)
            _append(self.warnings, text)

    def warn_of_weighing(self, text: str) -> None:
        self.warn(text)
        self.restated.add(printable(text))

    def add(self, fault: FileFault) -> None:
        if fault not in self.faults:
            self.faults.append(fault)
        if len(self.faults) >= MOST_FAULTS:
            self.raise_any()

    def stop(self, cause: str, file: str | None = None, **more: Any) -> NoReturn:
        """Refuse now, because nothing further can be read."""
        raise InvalidFiles([*self.faults, FileFault(cause, file, **more)])

    def raise_any(self) -> None:
        if self.faults:
            raise InvalidFiles(self.faults)

    @property
    def most_rows(self) -> int:
        return max(self.limits.nodes, self.limits.links, self.limits.demands)

    @property
    def cells_left(self) -> int:
        return _CELLS_PER_ROW * (self.limits.nodes + self.limits.links + self.limits.demands) - self._cells

    @property
    def room(self) -> dict[str, int]:
        """What a reader in another process may still take."""
        return {"rows": self.most_rows, "cells": self.cells_left, "characters": self.limits.file_bytes}

    def count_cells(self, cells: int, file: str) -> None:
        """Call before the cells are made: a few bytes each on disk, they take far more in memory."""
        self._cells += cells
        if self.cells_left < 0:
            most = self._cells + self.cells_left
            self.stop(
                f"the tables are past the limit of {most:,} cells: drop unused rows and columns",
                file,
                code="past_limit",
            )


def _append(lines: list[str], text: str) -> None:
    if len(lines) <= _MOST_LINES and text not in lines:
        lines.append(printable(text) if len(lines) < _MOST_LINES else "More are left out.")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listed(names: Iterable[str]) -> str:
    every = list(names)
    rest = f" and {len(every) - _MOST_LISTED:,} more" if len(every) > _MOST_LISTED else ""
    return ", ".join(map(quoted, every[:_MOST_LISTED])) + rest


def rounded(distance: float) -> str:
    return f"{distance:,.0f}" if distance >= 1000 else f"{round(distance, 9):.4g}"


def rounded_up(distance: float) -> float:
    """The next number of two digits, for advice that must reach this far."""
    step: float = 10 ** (math.floor(math.log10(distance or 1)) - 1)
    return (distance * (1 + 1e-6) // step + 1) * step


def typed(name: str) -> str:
    """A name as it follows `=` in advice: one word, so that a reader can tell where it ends."""
    return name if re.fullmatch(r"\w{1,60}", name) else "NAME"
