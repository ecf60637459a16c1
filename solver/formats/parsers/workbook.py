"""Workbooks: one table for each sheet."""

import datetime
import io
import zipfile
from typing import Any
from xml.parsers.expat import ExpatError

from solver.formats.native import run_apart
from solver.formats.parsers.workbook_survey import SheetSurvey, survey_sheets
from solver.formats.report import Report
from solver.formats.table import Cell, Table, clean_text
from solver.formats.unpacking import ARCHIVE_ERRORS, File
from solver.model.faults import quoted

Grid = list[list[Any]]
_USUAL_PACKING = 16
_DAMAGED = "this workbook is damaged: open it and save it again as .xlsx or CSV"


def parse_workbook(file: File, format: str, wanted: list[str], report: Report) -> list[Table]:
    """Hidden sheets are left out, unless `wanted` names them."""
    grids = _xlsx_grids(file, wanted, report) if format == "xlsx" else _other_grids(file, wanted, report)
    for name in (name for name, grid in grids.items() if grid is None):
        report.warn(f"Skipped {_source(file, name)}, which is hidden.")
    return [_table(file, format, name, grid) for name, grid in grids.items() if grid is not None]


def _other_grids(file: File, wanted: list[str], report: Report) -> dict[str, Grid | None]:
    """These cannot be surveyed first, so they are read where memory is limited."""
    most_bytes = min(report.limits.file_bytes, _USUAL_PACKING * len(file.data))
    limits = {"most_cells": report.cells_left, "most_characters": report.limits.file_bytes}
    grids: dict[str, Grid | None] = run_apart(
        "calamine", most_bytes, name=file.name, data=file.data, wanted=wanted, **limits
    )
    report.count_cells(sum(len(row) for grid in grids.values() for row in grid or ()), file.name)
    return grids


def _xlsx_grids(file: File, wanted: list[str], report: Report) -> dict[str, Grid | None]:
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
    return {s.name: _marked(grids[s.name], surveys[s.name]) if s.name in grids else None for s in sheets}


def _source(file: File, sheet: str) -> str:
    return f"{file.name}, sheet {quoted(sheet)}"


def _marked(grid: Grid, survey: SheetSurvey) -> Grid:
    if survey.unreadable:
        grid += [[] for _ in range(survey.rows - len(grid))]
        grid = [row + [""] * (survey.columns - len(row)) for row in grid]
        for (row, column), text in survey.unreadable.items():
            grid[row - 1][column - 1] = text
    return grid


def _table(file: File, format: str, name: str, grid: Grid) -> Table:
    table = Table(_source(file, name), name, format, [], [])
    for line, cells in enumerate(grid, 1):
        values = [_cell(cell) for cell in cells]
        if values.count("") < len(values):
            table.rows.append(values)
            table.lines.append(line)
    return table


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return clean_text(value)
    return str(value) if isinstance(value, datetime.date | datetime.time | datetime.timedelta) else value
