"""The rows under a header that are not data: units, comments, totals, footnotes and the header again."""

from solver.formats.report import Report
from solver.formats.table import GRIDS, Cell, Table, cell_text
from solver.formats.tables.numbers import looks_numeric
from solver.formats.tables.vocabulary import TOTALS, squeezed
from solver.model.faults import quoted

_ENDS = ("from", "to", "origin", "destination")


def tidy_rows(table: Table, report: Report) -> None:
    if table.format not in GRIDS:
        return
    width, end = len(table.header), _end_of_data(table)
    kept = []
    for at, row in enumerate(table.rows):
        if at == 0 and _has_units_row(table):
            report.warn(f"{table.source}: skipped row {table.lines[at]} as a row of units.")
            table.units |= {role: cell_text(row[k]) for role, k in table.columns.items() if k < len(row)}
        elif at >= end:
            shown = quoted(cell_text(_filled(row)[0]))
            report.warn(f"{table.source}: skipped row {table.lines[at]} ({shown}) as a total or a footnote.")
        elif row != table.header and not _is_comment(row):
            kept.append(at)
            if len(row) > width and _filled(row[width:]):
                hint = ": put quotes around a cell that holds a comma" * (table.delimiter == ",")
                report.add(table.fault(f"this row has {len(row)} cells, but the header {width}{hint}", at))
    table.keep(kept)


def _filled(row: list[Cell]) -> list[Cell]:
    return [cell for cell in row if cell != ""]


def _has_units_row(table: Table) -> bool:
    """A row under the header with no id, and words where the next row has numbers."""
    if len(table.rows) < 2:
        return False
    first, second = table.rows[:2]
    ids = [k for role, k in table.columns.items() if role in (*_ENDS, "node_id")] or [0]
    has_no_id = all(k >= len(first) or first[k] in ("", "-") for k in ids)
    return has_no_id and not any(map(looks_numeric, first)) and any(map(looks_numeric, second))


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
