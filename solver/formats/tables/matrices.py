"""The cells of a matrix with labels down its side and across its top."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from solver.formats.report import counted
from solver.formats.table import cell_text
from solver.formats.tables.cells import Cells
from solver.formats.tables.numbers import looks_numeric
from solver.formats.tables.recognition import loose_label
from solver.formats.tables.vocabulary import TOTALS, squeezed
from solver.model.faults import quoted


class MatrixCell(NamedTuple):
    origin: str
    destination: str
    value: float | None
    row: int
    column: int


def matrix_cells(cells: Cells, nodes: Collection[str]) -> Iterator[MatrixCell]:
    """Column by column, less the totals. `nodes` are the ids that are known already."""
    table, report = cells.table, cells.report
    width = max(k for k, label in enumerate(table.header) if label or not k) + 1
    sides = [cell_text(row[0]) for row in table.rows]
    origins = _labels(cells, sides, nodes, across=False)
    destinations = _labels(cells, _restyled(table.header[:width], nodes or sides), nodes, across=True)
    for column in [k for k, label in destinations.items() if label not in nodes and label not in sides]:
        if not any(map(looks_numeric, table.cells(column))):
            report.warn(f"{table.source}: skipped the column {quoted(destinations.pop(column))}: no amounts.")
    for row in origins:
        count = len(table.rows[row])
        if count < width or any(cell != "" for cell in table.rows[row][width : len(table.header)]):
            cause = (
                f"this row has {counted(count - 1, 'amount')}, but the header {counted(width - 1, 'label')}"
            )
            report.add(table.fault(cause, row))

    for column, destination in destinations.items():
        values, raw = cells.numbers_at(column), table.cells(column)
        for row, origin in origins.items():
            if values[row] is None and origin != destination and raw[row] not in ("", "-"):
                report.add(table.fault(f"{quoted(raw[row])} is not a number: give one, or 0", row, column))
            yield MatrixCell(origin, destination, values[row], row, column)


def _restyled(header: list[str], nodes: Collection[str]) -> list[str]:
    """A label that is no node stands for the only node that differs from it in style alone."""
    alike: dict[str, list[str]] = {}
    for node in nodes:
        alike.setdefault(loose_label(node), []).append(node)
    found = [alike.get(loose_label(label), []) for label in header]
    return [same[0] if len(same) == 1 else label for label, same in zip(header, found, strict=True)]


def _labels(cells: Cells, labels: list[str], nodes: Collection[str], across: bool) -> dict[int, str]:
    """The labels along one side of a matrix, by position, less the totals."""
    table, kept, seen = cells.table, {}, set()
    for at, label in list(enumerate(labels))[across:]:
        row, column = (None, at) if across else (at, None)
        if squeezed(label) in TOTALS and label not in nodes:
            cells.report.note(f"{table.source}: skipped the {'column' if across else 'row'} {quoted(label)}.")
        elif not label:
            if not across or any(cell != "" for cell in table.cells(at)):
                side = f"column {at + 1}" if across else "this row"
                cells.report.add(table.fault(f"{side} of the matrix has no label", row))
        elif label in seen:
            cells.report.add(table.fault(f"the label {quoted(label)} is given twice", row, column))
        else:
            kept[at] = label
        seen.add(label)
    return kept
