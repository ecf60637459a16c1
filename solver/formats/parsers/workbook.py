"""Workbooks: one table for each sheet."""

import datetime
import io
import zipfile
from itertools import product
from typing import Any, NamedTuple
from xml.parsers.expat import ExpatError

from solver.formats.native import run_apart
from solver.formats.parsers.workbook_survey import Range, survey_sheets
from solver.formats.report import Report
from solver.formats.table import UNCALCULATED, Cell, Covered, Table, clean_text, clock_text
from solver.formats.unpacking import ARCHIVE_ERRORS, File
from solver.model.faults import quoted

Grid = list[list[Any]]
_USUAL_PACKING = 16
_DAY_ZERO, _MOST_DAYS = datetime.datetime(1899, 12, 31), datetime.timedelta(days=59)
_DAMAGED = "this workbook is damaged: open it and save it again as .xlsx or CSV"


class _Sheet(NamedTuple):
    grid: Grid
    merged: list[Range]
    unreadable: dict[tuple[int, int], str]
    """What to show for a cell, by row and column from 1."""


def parse_workbook(file: File, format: str, wanted: list[str], report: Report) -> list[Table]:
    """Hidden sheets are left out, unless `wanted` names them."""
    sheets = _xlsx_sheets(file, wanted, report) if format == "xlsx" else _other_sheets(file, wanted, report)
    for name in (name for name, sheet in sheets.items() if sheet is None):
        report.warn(f"Skipped {_source(file, name)}, which is hidden.")
    return [_table(file, format, name, sheet, report) for name, sheet in sheets.items() if sheet]


def _other_sheets(file: File, wanted: list[str], report: Report) -> dict[str, _Sheet | None]:
    """These cannot be surveyed first, so they are read where memory is limited."""
    most_bytes = min(report.limits.file_bytes, _USUAL_PACKING * len(file.data))
    limits = {"most_cells": report.cells_left, "most_characters": report.limits.file_bytes}
    found = run_apart("calamine", most_bytes, name=file.name, data=file.data, wanted=wanted, **limits)
    sheets = {
        name: own and _Sheet(own["grid"], own["merged"], dict.fromkeys(own["uncalculated"], UNCALCULATED))
        for name, own in found.items()
    }
    for name, sheet in ((name, sheet) for name, sheet in sheets.items() if sheet):
        height, width = _size(sheet)
        report.count_cells(height * width, _source(file, name))
    return sheets


def _xlsx_sheets(file: File, wanted: list[str], report: Report) -> dict[str, _Sheet | None]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
            surveys = survey_sheets(archive)
    except (*ARCHIVE_ERRORS, ExpatError, LookupError):
        report.stop(_DAMAGED, file.name)
    for name, survey in surveys.items():
        report.count_cells(survey.rows * survey.columns, _source(file, name))
    if sum(survey.characters for survey in surveys.values()) > report.limits.file_bytes:
        report.stop(
            f"its cells are past the limit of {report.limits.file_bytes:,} characters",
            file.name,
            code="past_limit",
        )

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(file.data))
        sheets = [s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet and s.name in surveys]
        shown = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible or s.name in wanted]
        grids = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in shown}
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in calamine is not an `Exception`.
        report.stop(_DAMAGED, file.name)
    return {
        s.name: _Sheet(grids[s.name], surveys[s.name].merged, surveys[s.name].unreadable)
        if s.name in grids
        else None
        for s in sheets
    }


def _source(file: File, sheet: str) -> str:
    return f"{file.name}, sheet {quoted(sheet)}"


def _size(sheet: _Sheet) -> tuple[int, int]:
    corners = [(len(sheet.grid), max(map(len, sheet.grid), default=0)), *sheet.unreadable]
    return max(row for row, _ in corners), max(column for _, column in corners)


def _table(file: File, format: str, name: str, sheet: _Sheet, report: Report) -> Table:
    table = Table(_source(file, name), name, format, [], [], merged_columns=set() if sheet.merged else None)
    height, width = _size(sheet)
    rows = sheet.grid + [[]] * (height - len(sheet.grid))
    grid = [[*map(_cell, row), *[""] * (width - len(row))] for row in rows]
    for (row, column), text in sheet.unreadable.items():
        grid[row - 1][column - 1] = text
    room = height * width
    for (top, left), (bottom, right) in sheet.merged:
        down, across = range(top, min(bottom + 1, height)), range(left, min(right + 1, width))
        if (room := room - len(down) * len(across)) < 0:  # The ranges overlap.
            report.stop(_DAMAGED, file.name)
        for row, column in (
            list(product(down, across))[1:] if down and across and grid[top][left] != "" else ()
        ):
            covered = grid[row][column] = Covered()
            covered.value, covered.is_below, covered.is_beside = grid[top][left], row > top, column > left
    for line, cells in enumerate(grid, 1):
        if cells.count("") < len(cells):
            table.rows.append(cells)
            table.lines.append(line)
    return table


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return clean_text(value)
    # A time of 24 hours or more, under a clock's format, comes as a day at the start of the calendar.
    if isinstance(value, datetime.datetime) and _DAY_ZERO <= value < _DAY_ZERO + _MOST_DAYS:
        value -= _DAY_ZERO
    if isinstance(value, datetime.timedelta):
        return clock_text(value)
    return str(value) if isinstance(value, datetime.date | datetime.time) else value
