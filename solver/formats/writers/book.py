"""An xlsx file of plain tables, in which text is never taken for a formula, a link or markup."""

import io
import json
import math
from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import cache
from typing import Any, NamedTuple

from solver.formats.writers.sheet import INK, shortened, xml_safe

LONGEST_TEXT = 30_000
_FRONT_WIDTHS, _LINE_HEIGHT = (48, 20, 32), 15
_HEADING: dict[str, Any] = {"bold": True, "font_color": "#ffffff", "bg_color": INK, "valign": "vcenter"}
_SAMPLE_ROWS = 200


class Column(NamedTuple):
    title: str
    number_format: str = ""
    widest: int = 40


class Book:
    def __init__(self, title: str) -> None:
        import xlsxwriter

        self.title, self._file = title, io.BytesIO()
        self._book = xlsxwriter.Workbook(self._file, {"in_memory": True})
        # With a fixed date, one result always gives the same bytes.
        self._book.set_properties({"title": xml_safe(title), "created": datetime(2000, 1, 1)})
        self._style = cache(lambda **properties: self._book.add_format(properties))

    def front_sheet(self, name: str, lead: Iterable[str], figures: Iterable[tuple[str, Any, str]]) -> "Front":
        front = Front(self, self._book.add_worksheet(name))
        front.paragraph(self.title, bold=True, font_size=16)
        for paragraph in lead:
            front.paragraph(paragraph)
        front.figures(figures)
        return front

    def table(self, name: str, columns: Sequence[Column], rows: Sequence[Sequence[Any]]) -> None:
        sheet = self._book.add_worksheet(name)
        for k, column in enumerate(columns):
            sample = [row[k] for row in rows[:_SAMPLE_ROWS]]
            width = max([len(column.title) + 4, *map(_width, sample)])
            sheet.set_column(k, k, min(width, column.widest))
            self.write(sheet, 0, k, column.title, **_HEADING)
            style = {"text_wrap": True} if width > column.widest > Column("").widest else {}
            number_format = column.number_format or _number_format(row[k] for row in rows)
            for position, row in enumerate(rows, 1):
                self.write(sheet, position, k, row[k], number_format, **style)
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, len(rows), len(columns) - 1)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)

    def write(
        self, sheet: Any, row: int, column: int, value: Any, number_format: str = "", **style: Any
    ) -> None:
        if value is None:
            return
        if isinstance(value, bool):
            sheet.write_boolean(row, column, value)
        elif _is_number(value):
            sheet.write_number(row, column, value, self._style(num_format=number_format, **style))
        else:
            text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
            self._write_text(sheet, row, column, xml_safe(shortened(text, LONGEST_TEXT)), style)

    def _write_text(self, sheet: Any, row: int, column: int, text: str, style: dict[str, Any]) -> None:
        # The prefix keeps it text even when someone edits the cell.
        own = self._style(quote_prefix=text.startswith(("=", "+", "-", "@")), **style)
        if text.startswith("<r>"):  # XlsxWriter would pass it on as its own markup.
            sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], own)
        else:
            sheet.write_string(row, column, text, own)

    def content(self) -> bytes:
        self._book.close()
        return self._file.getvalue()


class Front:
    """A sheet to be read from top to bottom."""

    def __init__(self, book: Book, sheet: Any) -> None:
        self._book, self._sheet, self._row = book, sheet, 0
        sheet.hide_gridlines(2)
        sheet.fit_to_pages(1, 0)
        for k, width in enumerate(_FRONT_WIDTHS):
            sheet.set_column(k, k, width)

    def paragraph(self, text: str, **style: Any) -> None:
        scale = style.get("font_size", 11) / 11
        lines = math.ceil(len(text) * scale / sum(_FRONT_WIDTHS)) or 1
        self._sheet.set_row(self._row, lines * scale * _LINE_HEIGHT + 6)
        self._sheet.merge_range(self._row, 0, self._row, len(_FRONT_WIDTHS) - 1, "")
        self._book.write(self._sheet, self._row, 0, text, text_wrap=True, valign="top", **style)
        self._row += 1

    def figures(self, figures: Iterable[tuple[str, Any, str]]) -> None:
        rule: dict[str, Any] = {"bottom": 1, "bottom_color": "#d8dde3"}
        for label, value, number_format in figures:
            self._row += 1
            self._book.write(self._sheet, self._row, 0, label, **rule)
            own = number_format or _number_format([value])
            self._book.write(self._sheet, self._row, 1, value, own, align="right", **rule)
        self._row += 2

    def notes(self, texts: Iterable[str]) -> None:
        self.paragraph("How to read this", bold=True)
        for text in texts:
            self.paragraph(text)


def _is_number(value: Any) -> bool:
    """A longer whole number, such as an id, would lose digits."""
    return isinstance(value, float) or (type(value) is int and abs(value) < 10**15)


def _number_format(values: Iterable[Any]) -> str:
    sizes = [abs(value) for value in values if isinstance(value, float) and value]
    if not sizes or not 1 <= max(sizes) < 1e15:
        return "General"
    return "#,##0" if min(sizes) >= 1000 or all(size.is_integer() for size in sizes) else "#,##0.00"


def _width(value: Any) -> int:
    return len(f"{value:,.2f}" if isinstance(value, float) else str(value or "")) + 2
