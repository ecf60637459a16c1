"""The rows under a header that are not data: comments, totals, footnotes and the header again."""

from solver.formats.report import Report
from solver.formats.table import Cell, Table, cell_text
from solver.formats.tables.vocabulary import TOTALS, squeezed
from solver.model.faults import quoted


def tidy_rows(table: Table, report: Report) -> None:
    if table.format not in ("CSV", "xlsx"):
        return
    width, end = len(table.header), _end_of_data(table)
    kept = []
    for at, row in enumerate(table.rows):
        if at >= end:
            shown = quoted(cell_text(_filled(row)[0]))
            report.warn(f"{table.source}: skipped row {table.lines[at]} ({shown}) as a total or a footnote.")
        elif row != table.header and not _is_comment(row):
            kept.append(at)
            if len(row) > width and _filled(row[width:]):
                hint = ": put quotes around a cell that holds a comma" * (table.delimiter == ",")
                report.add(table.fault(f"this row has {len(row)} cells, but the header {width}{hint}", at))
    table.rows, table.lines = [table.rows[at] for at in kept], [table.lines[at] for at in kept]


def _filled(row: list[Cell]) -> list[Cell]:
    return [cell for cell in row if cell != ""]


def _is_comment(row: list[Cell]) -> bool:
    """`#1` may be an id, so a comment is alone in its row or has a space after the mark."""
    first = row[0]
    if not (isinstance(first, str) and first.startswith("#")):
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
    # A place may be called Total; its rows have both their ends, or both their coordinates.
    roles = [role for role in ("from", "to", "origin", "destination") if role in table.columns]
    needed = [k for role, k in table.columns.items() if role in (roles or ("x", "y", "lon", "lat"))]
    return any(k >= len(row) or row[k] == "" for k in needed)
