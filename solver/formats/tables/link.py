"""A link on its way from a row to the document."""

import math
from dataclasses import dataclass
from typing import Any

from solver.formats.table import Shape, Table, Way
from solver.formats.tables.numbers import tidy

_KEYS = ("build_cost", "unit_cost", "reverse_unit_cost", "length", "status", "project")


@dataclass(slots=True, eq=False)
class DraftLink:
    table: Table
    row: int
    tail: str
    head: str
    """Like `tail`, empty until the line's end has been given a node."""
    line: Shape
    id: str | None = None
    way: Way | None = None
    """None while nothing has settled it."""
    build_cost: float | None = None
    unit_cost: float | None = None
    reverse_unit_cost: float | None = None
    length: float | None = None
    status: str | None = None
    """None for a candidate."""
    project: str | None = None
    metadata: dict[str, Any] | None = None
    levels: tuple[float, float] | None = (0, 0)
    """At its two ends. Lines on different levels cross without meeting. None ignores heights too."""
    capacity: float = math.inf
    reverse_capacity: float | None = None
    """None if it is the same."""
    soft_capacity: float | None = None

    @property
    def name(self) -> str:
        """For a message."""
        return self.id or f"{self.table.row_word} {self.table.lines[self.row]}"

    @property
    def is_usable(self) -> bool:
        return self.status != "forbidden" and self.way is not Way.CLOSED

    def piece(
        self, number: int, tail: str, head: str, line: Shape, share: float, span: tuple[float, float]
    ) -> "DraftLink":
        """`share` is of its length, and `span` the shares of its vertices before the piece's ends."""
        wholes = self.build_cost, self.unit_cost, self.reverse_unit_cost, self.length
        build, unit, reverse, length = (whole and whole * share for whole in wholes)
        identity = self.table, self.row, tail, head, line, self.id and f"{self.id}.{number}", self.way
        levels = self.levels
        if levels and (rise := levels[1] - levels[0]):
            levels = levels[0] + span[0] * rise, levels[0] + span[1] * rise
        kept = self.status, self.project, self.metadata, levels, self.capacity, self.reverse_capacity
        return DraftLink(*identity, build, unit, reverse, length, *kept, self.soft_capacity)

    def entry(self) -> dict[str, Any]:
        entry: dict[str, Any] = {"id": self.id} if self.id else {}
        entry["from"], entry["to"] = self.tail, self.head
        for key in _KEYS:
            if (value := getattr(self, key)) is not None:
                entry[key] = value
        if self.capacity != math.inf:
            entry["capacity"] = tidy(self.capacity)
        if self.soft_capacity is not None:
            entry["soft_capacity"] = tidy(self.soft_capacity)
        if self.line:
            entry["geometry"] = list(self.line)
        if self.metadata:
            entry["metadata"] = self.metadata
        if self.way is Way.FORWARD:
            entry["directed"] = True
            entry.pop("reverse_unit_cost", None)
        return entry
