"""A table's cells as ids, numbers and choices. A cell that is none is reported with its place."""

import math
import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, TypeVar

from solver.formats.report import Report
from solver.formats.settings import Decimal, ReadSettings, Role
from solver.formats.table import PAIR_LISTS, Cell, Table, cell_text
from solver.formats.tables.columns import flag_for, unused_columns
from solver.formats.tables.keywords import FLAGS, NO_VALUE, keyword
from solver.formats.tables.numbers import (
    CLOCK_TIME,
    Readings,
    looks_numeric,
    marks_shown,
    readings_of,
    tidy,
    without_shared_unit,
)
from solver.formats.tables.vocabulary import LEVELS, squeezed
from solver.model.faults import quoted
from solver.model.fields import LARGEST_NUMBER

T = TypeVar("T")
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14}|[1-9][0-9]{0,2}([., ][0-9]{3}){1,4})([.,][0-9]{1,17})?")


class Cells:
    def __init__(self, table: Table, settings: ReadSettings, report: Report) -> None:
        self.table, self.settings, self.report = table, settings, report

    def fault(self, cause: str, row: int, role: Role | None = None, **more: Any) -> None:
        self.report.add(self.table.fault(cause, row, self.table.columns.get(role) if role else None, **more))

    def raw(self, role: Role) -> list[Cell]:
        table = self.table
        return table.cells(table.columns[role]) if role in table.columns else [""] * len(table.rows)

    def ids(self, role: Role) -> list[str]:
        ids = [cell_text(cell) for cell in self.raw(role)]
        for row in (row for row, text in enumerate(ids) if not text):
            self.fault("this id is blank: fill it in, or remove the row", row, role)
        return ids

    def choices(self, role: Role, meanings: Mapping[str, T], expected: str) -> list[T | None]:
        if role not in self.table.columns:
            return [None] * len(self.table.rows)
        texts = self.table.texts(self.table.columns[role])
        meant = {text: meanings.get(keyword(text)) for text in set(texts)}
        for row in (row for row, text in enumerate(texts) if meant[text] is None and text not in NO_VALUE):
            advice = f"write {expected}, or ignore the column with --column {role}="
            self.fault(f"{quoted(texts[row])} is not understood: {advice}", row, role)
        return [meant[text] for text in texts]

    def flags(self, role: Role) -> list[bool | None]:
        return self.choices(role, FLAGS, "true or false")

    def numbers(self, role: Role, *, signed: bool = False) -> list[float | None]:
        """None for a blank, and NaN for a cell that has been reported."""
        column = self.table.columns.get(role)
        return [None] * len(self.table.rows) if column is None else self.numbers_at(column, signed, role)

    def is_refused(self, role: Role) -> bool:
        """Whether a fault already asks for this role's column."""
        asked = ("cost_column", None) if role == "unit_cost" else ("column", role)
        return any((fault.setting, fault.role) == asked for fault in self.report.faults)

    def numbers_at(self, column: int, signed: bool = False, role: Role | None = None) -> list[float | None]:
        return self.numbers_in(self.table.cells(column), column, signed, role)

    def numbers_in(
        self, cells: list[Cell], column: int, signed: bool = False, role: Role | None = None
    ) -> list[float | None]:
        """`cells` stand for those of the column."""
        cells, tool = without_shared_unit(cells), self.table.convention
        if tool and tool.closes and role in ("unit_cost", "reverse_unit_cost", "length"):
            cells = ["" if tool.closes(cell_text(cell)) else cell for cell in cells]
        readings = {text: readings_of(text) for text in {cell for cell in cells if isinstance(cell, str)}}
        mark = self._decimal_mark(column, cells, readings, is_angle=role in ("lon", "lat"))
        is_words = not any(map(looks_numeric, cells))
        other_column = f". If this is the wrong column, give {flag_for(role)}" if role and is_words else ""
        values: list[float | None] = []
        for row, cell in enumerate(cells):
            value = getattr(readings[cell], mark) if isinstance(cell, str) else cell
            if type(value) in (int, float) and (-LARGEST_NUMBER if signed else 0) <= value <= LARGEST_NUMBER:
                values.append(tidy(value))
            elif cell in NO_VALUE:
                values.append(None)
            else:
                self.report.add(self.table.fault(_why_not(cell, value, mark) + other_column, row, column))
                values.append(math.nan)
        return values

    def require(
        self, role: Role, values: Sequence[float | None], needed: Sequence[bool], advice: str
    ) -> None:
        cells = self.raw(role)
        for row in (row for row, value in enumerate(values) if value is None and needed[row]):
            found = f"{quoted(cells[row])} is not a number" if cells[row] else "this cell is blank"
            self.fault(f"{found}: {advice}", row, role)

    def metadata(self) -> list[dict[str, Any]]:
        """The columns that play no role, and levels. Text that is plainly a number becomes one."""
        table = self.table
        rows: list[dict[str, Any]] = [{} for _ in table.rows]
        levels = [table.columns[role] for role in LEVELS if role in table.columns]
        for column in (
            sorted(unused_columns(table) + levels) if table.format not in ("TNTP", "Canad", "SNDlib") else ()
        ):
            cells = table.cells(column)
            if table.format in ("CSV", "GraphML") and all(
                _PLAIN_NUMBER.fullmatch(cell) for cell in cells if cell
            ):
                cells = self._plain_numbers(cells)
            for row, cell in zip(rows, cells, strict=True):
                if cell != "":
                    row.setdefault(table.header[column], tidy(cell) if isinstance(cell, float) else cell)
        return rows

    def _plain_numbers(self, cells: list[str]) -> list[Cell]:
        readings = {cell: readings_of(cell) for cell in set(cells)}
        marks = marks_shown(readings.values()) or self._marks_of_table
        if len(marks) != 1 and any(reading.is_ambiguous for reading in readings.values()):
            marks = {"point"} if self.table.delimiter == "," else set()
            if not marks:
                return cells
        numbers = [getattr(readings[cell], min(marks, default="point")) for cell in cells]
        return [cell if number is None else number for cell, number in zip(cells, numbers, strict=True)]

    @cached_property
    def _marks_of_table(self) -> set[Decimal]:
        labels = {k for role, k in self.table.columns.items() if role in LABELS}
        texts = {
            c for row in self.table.rows for k, c in enumerate(row) if isinstance(c, str) and k not in labels
        }
        return marks_shown(readings_of(text) for text in texts if "." in text or "," in text)

    def _decimal_mark(
        self, column: int, cells: list[Cell], readings: dict[str, Readings], is_angle: bool
    ) -> Decimal:
        """The column's own numbers decide, then the setting, then the rest of the table."""
        if self.table.format in ("TNTP", "Canad", "Steiner", "SNDlib", "GraphML", "Visum", *PAIR_LISTS):
            return "point"
        if len(shown := marks_shown(readings.values())) == 1:
            return min(shown)
        if shown or (self.settings.decimal and not is_angle):
            return self.settings.decimal or ("comma" if self.table.delimiter == ";" else "point")
        doubtful = {text for text, reading in readings.items() if reading.is_ambiguous}
        if not doubtful:
            return "point"
        row = next(row for row, cell in enumerate(cells) if isinstance(cell, str) and cell in doubtful)
        written: Decimal = "comma" if "," in cells[row] else "point"
        if is_angle or (
            written == "point" and self.table.delimiter == "," and "comma" not in self._marks_of_table
        ):
            return written
        if len(self._marks_of_table) == 1:
            return min(self._marks_of_table)
        return self._settle(row, column, written, readings[cells[row]])

    def _settle(self, row: int, column: int, written: Decimal, reading: Readings) -> Decimal:
        """Nothing in the table says whether 1,234 is about one or about a thousand."""
        table, text = self.table, quoted(self.table.rows[row][column])
        usual: Decimal | None = None
        if table.delimiter == "," or (table.delimiter != ";" and written == "point"):
            usual = "point"
        elif table.delimiter == ";" and written == "comma":
            usual = "comma"
        if usual is None:
            cause = f"{text} could be {reading.point:g} or {reading.comma:g}: give --decimal point or comma"
            self.report.add(table.fault(cause, row, column, setting="decimal", choices=("point", "comma")))
        else:
            value = getattr(reading, usual)
            doubt = f"{table.source}: read {text} as {value:g}. If that is wrong, give --decimal."
            self.report.warn(doubt, topic=("decimal", table.source))
        return usual or "point"


LABELS: tuple[Role, ...] = ("node_id", "link_id", "from", "to", "origin", "destination", "zone")


def _why_not(cell: Cell, value: Any, mark: Decimal) -> str:
    shown = quoted(cell_text(cell))
    if type(value) in (int, float):
        return f"{shown} is negative: it must be 0 or more" if -1e30 <= value < 0 else f"{shown} is too large"
    if squeezed(cell_text(cell)) in ("inf", "infinity", "nan") or cell == "∞":
        return f"{shown} is not a finite number: give one, or leave the row out with --where"
    if CLOCK_TIME.fullmatch(cell_text(cell)):
        return f"{shown} is a time: write a whole column of times either as h:mm or in minutes"
    if isinstance(cell, str) and readings_of(cell) != (None, None):
        return f"{shown} is not a number when the decimal mark is a {mark}: use one mark throughout"
    return f"{shown} is not a number"
