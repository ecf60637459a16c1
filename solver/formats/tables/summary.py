"""How a table was read: in words, and for a program that offers to read it another way."""

from dataclasses import dataclass

from solver.formats.report import FoundTable, counted, listed
from solver.formats.table import Table
from solver.formats.tables.columns import unused_columns
from solver.model.faults import quoted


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
    roles: dict[str, str] = {role: table.header[column] for role, column in table.columns.items()}
    return TableSummary(table.source, table.name, table.kind or "", len(table.rows), _titles(table), roles)


def found_tables(tables: list[Table]) -> list[FoundTable]:
    """Where two tables share a name, all go by their place."""
    are_distinct = len({table.name for table in tables}) == len(tables)
    return [FoundTable(t.name if are_distinct else t.source, t.kind, _titles(t)) for t in tables]


def _titles(table: Table) -> list[str]:
    return [] if table.is_matrix else [title for title in table.header if title]


def not_used(table: Table) -> str:
    columns = () if table.is_matrix else unused_columns(table)
    return listed(table.header[column] for column in columns if column not in table.heeded)


def describe(table: Table) -> list[str]:
    rows = counted(len(table.rows), "feature" if table.row_word == "feature" else "row")
    kind = f"{table.status} links" if table.status else table.kind
    opening = f"Read {kind} from {table.source} ({table.format}, {rows})"
    if table.is_matrix:
        return [f"{opening}: a matrix, with origins down the side and destinations across."]
    roles = [f"{role} = {quoted(table.header[column])}" for role, column in table.columns.items()]
    unused = not_used(table)
    lines = [f"{opening}: {', '.join(roles) or 'its geometry'}." + f" Not used: {unused}." * bool(unused)]
    tool = table.convention
    return [*lines, f"{table.source} is read as from {tool.name}: {tool.meaning}."] if tool else lines
