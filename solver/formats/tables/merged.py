"""A merged cell holds for its whole range: in a header of two rows, down a column, and along a row."""

from solver.formats.report import Report, listed
from solver.formats.settings import Role
from solver.formats.table import Cell, Covered, Table, cell_text
from solver.formats.tables.numbers import looks_numeric
from solver.formats.tables.vocabulary import is_known_title

_SUMMED: tuple[Role, ...] = ("build_cost", "open_cost", "connection_cost", "amount", "load", "length")


def titles_at(table: Table, at: int) -> tuple[list[str], int]:
    """The row as a header, and how many rows that takes: two, if some of its cells reach into the next."""
    row = table.rows[at]
    if table.merged_columns is None:
        return [cell_text(cell) for cell in row], 1
    upper = [cell_text(cell.value if _is_under(cell) else cell) for cell in row]
    below = table.rows[at + 1] if at + 1 < len(table.rows) else []
    if not any(map(_is_under, below)) or any(map(looks_numeric, below)):
        return upper, 1
    groups = [
        cell_text(cell.value) if isinstance(cell, Covered) else text
        for cell, text in zip(row, upper, strict=True)
    ]
    lower = [cell_text(cell) for cell in below] + [""] * len(row)
    return [_title(*parts) if parts[1] else own for own, *parts in zip(upper, groups, lower, strict=False)], 2


def _title(upper: str, lower: str) -> str:
    """`Cost` over `Build` is a build cost, and `Length` over `km` a length."""
    readings = (f"{lower} {upper}", f"{upper} {lower}", lower, f"{upper} ({lower.strip('()[]')})")
    return next(filter(is_known_title, readings), readings[1]).strip()


def _is_under(cell: Cell) -> bool:
    return isinstance(cell, Covered) and cell.is_below and not cell.is_beside


def fill_down(table: Table) -> None:
    if table.merged_columns is not None:
        for row in table.rows:
            for column in (column for column, cell in enumerate(row) if _is_under(cell)):
                row[column] = row[column].value
                table.merged_columns.add(column)


def fill_across(table: Table, report: Report) -> None:
    """After totals and footnotes have gone, since those are often merged across a table."""
    if table.merged_columns is None:
        return
    titled = [k for k, title in enumerate(table.header) if title]
    for row in table.rows:
        for column in (k for k in titled if k < len(row) and isinstance(row[k], Covered)):
            row[column] = row[column].value
    columns = [table.columns[role] for role in _SUMMED if table.columns.get(role) in table.merged_columns]
    if columns:
        report.warn(
            f"{table.source}: a merged cell in {listed(table.header[k] for k in columns)} counts in full for "
            "each of its rows. If it is their sum, give each row its share."
        )
