"""How a table was read, for a program that offers to read it another way."""

from dataclasses import dataclass

from solver.formats.table import Table


@dataclass(frozen=True)
class TableSummary:
    source: str
    """The file, or the sheet of a workbook."""
    name: str
    """What the `table` setting calls it."""
    kind: str
    rows: int
    columns: list[str]
    """Every column's name; none for a matrix."""
    roles: dict[str, str]
    """The column that was taken for each role."""


def summarise(table: Table) -> TableSummary:
    columns = [] if table.is_matrix else [title for title in table.header if title]
    roles: dict[str, str] = {role: table.header[column] for role, column in table.columns.items()}
    return TableSummary(table.source, table.name, table.kind or "", len(table.rows), columns, roles)
