"""Matrices of distances, times or costs, as a table of links."""

from collections.abc import Collection, Iterator

from solver.formats.reconciling.clock import read_clock_times
from solver.formats.report import Report, counted, listed
from solver.formats.settings import ReadSettings
from solver.formats.sources.models import is_infinite
from solver.formats.table import PAIR_LISTS, Cell, Table, cell_text
from solver.formats.tables.cells import Cells
from solver.formats.tables.matrices import matrix_cells
from solver.formats.tables.rows import tidy_rows
from solver.formats.tables.units import MINUTE, Unit, unit_in
from solver.formats.tables.vocabulary import kind_named
from solver.model.limits import past_limit


def find_distances(tables: list[Table], told: Collection[Table], report: Report) -> None:
    """With no other links, the matrices that are no demand give them."""
    if any(table.kind == "links" for table in tables):
        return
    found = [table for table in tables if table.measure not in (None, "skim") and table not in told]
    demand = [table for table in tables if table.kind == "demand"]
    unnamed = [
        t
        for t in demand
        if t.is_matrix and t not in told and kind_named(t.name.replace("matrix", "")) is None
    ]
    if not found and len(unnamed) == 1 < len(demand):
        found = unnamed
        report.warn(
            f"{found[0].source}: took this matrix as the lengths of links. "
            "If it is demand, give --table links=."
        )
    for table in found:
        table.kind = "links"


def as_links(tables: list[Table], settings: ReadSettings, report: Report) -> list[Table]:
    """The matrices among these become one table, with a column for each."""
    matrices = [table for table in tables if table.is_matrix or table.format in PAIR_LISTS]
    matrices.sort(key=lambda table: table.measure == "capacity")
    if not matrices:
        return tables
    first, titles = (
        matrices[0],
        ["time" if table.measure == "skim" else table.measure or "length" for table in matrices],
    )
    if len(set(titles)) < len(titles):
        names = tuple(table.name for table in matrices)
        cause = (
            f"several matrices measure the same: choose with --table links=NAME (on offer: {listed(names)})"
        )
        report.stop(cause, setting="table", role="links", choices=names)
    units = [_tidied_unit(table, report) for table in matrices]
    header = [f"{title} ({unit.text})" if unit else title for title, unit in zip(titles, units, strict=True)]
    if titles[-1] == "capacity":
        header[-1] = f"capacity ({matrices[-1].name})"
    links = Table(first.source, first.name, "matrix", [], [], ["from", "to", *header], "links")
    links.status = first.status
    rows: dict[tuple[str, str], list[Cell]] = {}
    strays = 0
    for column, table in enumerate(matrices, 2):
        for tail, head, value, line in _entries(table, settings, report):
            if (tail, head) not in rows:
                if table.measure == "capacity" and (table is not first or not value):
                    strays += bool(value)
                    continue
                rows[tail, head] = [tail, head, *[""] * len(matrices)]
                links.lines.append(line)
            rows[tail, head][column] = value
        if len(rows) > 2 * report.limits.links:
            report.stop(
                past_limit(len(rows) // 2, "links", report.limits.links), table.source, code="past_limit"
            )
        report.note(
            f"{table.source}: each cell is the {titles[column - 2]} of a link from its row to its column."
        )
    if strays:
        report.warn(f"{matrices[-1].source}: ignored {counted(strays, 'cell')} for which there is no link.")
    links.rows = list(rows.values())
    return [*(table for table in tables if table not in matrices), links]


def _tidied_unit(matrix: Table, report: Report) -> Unit | None:
    tidy_rows(matrix, report)
    title = f"{matrix.name} {matrix.header[0]}".strip()
    if matrix.is_matrix and read_clock_times(matrix, range(1, len(matrix.header)), title, report):
        return MINUTE
    return unit_in(matrix.name) or unit_in(matrix.header[0])


def _entries(table: Table, settings: ReadSettings, report: Report) -> Iterator[tuple[str, str, Cell, int]]:
    if not table.is_matrix:
        rows = zip(table.rows, table.lines, strict=True)
        yield from ((a, b, value, line) for (a, b, value), line in rows if a != b and value != "inf")
        return
    table.rows = [[row[0], *("" if is_infinite(cell_text(c)) else c for c in row[1:])] for row in table.rows]
    cells = sorted(matrix_cells(Cells(table, settings, report), {}), key=lambda cell: cell.row)
    apart = [cell for cell in cells if cell.origin != cell.destination]
    keeps_zeros = table.measure == "capacity"
    if zeros := sum(cell.value == 0 and not keeps_zeros for cell in apart):
        report.warn(f"{table.source}: read {counted(zeros, 'cell')} of 0 between two places as no link.")
    kept = (cell for cell in apart if cell.value or (keeps_zeros and cell.value == 0))
    yield from ((cell.origin, cell.destination, cell.value, table.lines[cell.row]) for cell in kept)
