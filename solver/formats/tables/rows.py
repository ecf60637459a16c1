"""The rows under a header that are not data: units, comments, totals, footnotes and the header again."""

import re

from solver.formats.report import Report
from solver.formats.table import GRIDS, UNCALCULATED, Cell, Table, cell_text
from solver.formats.tables.flow_units import flow_unit
from solver.formats.tables.merged import fill_across
from solver.formats.tables.numbers import CLOCK_TIME, looks_numeric
from solver.formats.tables.units import unit_in
from solver.formats.tables.vocabulary import TOTALS, squeezed
from solver.model.faults import quoted

_ENDS = ("from", "to", "origin", "destination")
_MOST_UNITS_ROWS = 3
_TYPE = re.compile(
    r"(?i)^[<(\[]?(u?int(eger)?|long|short|bigint|float|double|real|decimal|num(ber|eric)?|str(ing)?|text|"
    r"(var)?char|chr|dbl|bool(ean)?|date(time)?|object|category|id|wkt)(\d+|\(\d+(, ?\d+)?\))?\b[>)\]]?"
)
_COUNTS = ("trips", "count", "units", "no.", "%", "deg", "degrees", "°", "h:mm", "hh:mm", "mm:ss")


def tidy_rows(table: Table, report: Report) -> None:
    if table.format not in GRIDS:
        return
    width, end = len(table.header), _end_of_data(table)
    kept, start = [], _skip_units_rows(table, report)
    for at, row in enumerate(table.rows):
        if at < start:
            continue
        if at >= end:
            shown = quoted(cell_text(_filled(row)[0]))
            report.warn(f"{table.source}: skipped row {table.lines[at]} ({shown}) as a total or a footnote.")
        elif row != table.header and not _is_comment(row):
            kept.append(at)
            if len(row) > width and _filled(row[width:]):
                hint = ": put quotes around a cell that holds a comma" * (table.delimiter == ",")
                report.add(table.fault(f"this row has {len(row)} cells, but the header {width}{hint}", at))
    table.keep(kept)
    fill_across(table, report)
    _refuse_uncalculated(table, report)


def _filled(row: list[Cell]) -> list[Cell]:
    return [cell for cell in row if cell != ""]


def _skip_units_rows(table: Table, report: Report) -> int:
    """Keep the units that the rows under the header give, and return how many such rows there are."""
    count = 0
    while count < min(_MOST_UNITS_ROWS, len(table.rows) - 1) and _is_units_row(table, count):
        row = table.rows[count]
        report.warn(f"{table.source}: skipped row {table.lines[count]} as a row of units or types.")
        for role, k in table.columns.items():
            if k < len(row) and (text := _TYPE.sub("", cell_text(row[k])).strip()):
                table.units[role] = f"{table.units.get(role, '')} {text}".strip()
        count += 1
    return count


def _is_units_row(table: Table, at: int) -> bool:
    """It has words where the rows below have numbers; and no id, or words that are units and types."""
    texts, below = (
        [cell_text(cell) for cell in table.rows[at]],
        table.rows[at + 1 : at + 1 + _MOST_UNITS_ROWS],
    )
    if any(map(looks_numeric, texts)):
        return False
    numeric = {
        k
        for row in below
        for k, cell in enumerate(row)
        if looks_numeric(cell) or CLOCK_TIME.fullmatch(str(cell))
    }
    ids = [k for role, k in table.columns.items() if role in (*_ENDS, "node_id")] or [0]
    if numeric and all(k >= len(texts) or texts[k] in ("", "-") for k in ids):
        return True
    if table.is_matrix:
        return False
    filled = {k: text for k, text in enumerate(texts) if text not in ("", "-")}
    types = [k for k, text in filled.items() if _is_type(text)]
    units = [k for k, text in filled.items() if k in numeric and _is_unit(text)]
    # Over a column of numbers one such word is enough, since it could be no value.
    return bool(units or numeric.intersection(types)) or len(types) == len(filled) > 1


def _is_type(text: str) -> bool:
    rest = _TYPE.sub("", text).strip()
    return rest != text and (not rest or _is_unit(rest))


def _is_unit(text: str) -> bool:
    if re.match(r"\W*(?!1?[,']?000s?\b)[0-9]", text):  # `12 km` is a value, but `1000 t` may be a unit.
        return False
    return (
        text[0] + text[-1] in ("()", "[]") or text in _COUNTS or bool(unit_in(text) or any(flow_unit(text)))
    )


def _refuse_uncalculated(table: Table, report: Report) -> None:
    if table.format == "CSV":
        return
    columns = range(len(table.header)) if table.is_matrix else set(table.columns.values())
    for column in (k for k in columns if UNCALCULATED in table.cells(k)):
        rows = [row for row, cell in enumerate(table.cells(column)) if cell == UNCALCULATED]
        others = f" (like {len(rows) - 1:,} more in this column)" * (len(rows) > 1)
        cause = f"this is a formula without a saved value{others}, as it was never calculated"
        advice = "open the workbook in a spreadsheet, recalculate it and save it"
        report.add(table.fault(f"{cause}: {advice}", rows[0], column))
        report.raise_any()


def _is_comment(row: list[Cell]) -> bool:
    """`#1` may be an id, so a comment is alone in its row or has a space after the mark."""
    first = row[0]
    if not (isinstance(first, str) and first.startswith(("#", "```"))):
        return False
    return first.startswith("# ") or len(_filled(row)) == 1


def _end_of_data(table: Table) -> int:
    end = len(table.rows)
    notes = end
    while notes > 1 and len(table.header) > 1 and len(_filled(table.rows[notes - 1])) == 1:
        notes -= 1
    for at in range(notes, end):
        text = cell_text(_filled(table.rows[at])[0])
        set_apart = table.lines[at] > table.lines[at - 1] + 1
        if (set_apart and " " in text) or ": " in text or text.startswith("*"):
            end = at
            break
    return end - 1 if end > 1 and _is_total(table, table.rows[end - 1]) else end


def _is_total(table: Table, row: list[Cell]) -> bool:
    label = cell_text(_filled(row)[0])
    if table.is_matrix or squeezed(label) not in TOTALS:
        return False
    # A link or demand of a place called Total has both its ends.
    ends = [k for role, k in table.columns.items() if role in _ENDS]
    is_place = any(k < len(row) and row[k] == label for k in ends)
    return not is_place or any(k >= len(row) or row[k] == "" for k in ends)
