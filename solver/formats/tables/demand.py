"""A table of demand: a list of pairs, or a matrix with labels."""

from collections.abc import Iterator
from typing import NamedTuple

from solver.formats.report import counted
from solver.formats.settings import Role
from solver.formats.table import cell_text
from solver.formats.tables.cells import Cells
from solver.formats.tables.columns import ask_for_column, unused_columns
from solver.formats.tables.numbers import looks_numeric
from solver.formats.tables.places import Places
from solver.formats.tables.recognition import loose_label
from solver.formats.tables.vocabulary import TOTALS, squeezed
from solver.formats.tables.zones import nodes_by_label
from solver.model.faults import quoted
from solver.model.limits import past_limit


class Trip(NamedTuple):
    origin: str
    destination: str
    amount: float
    row: int
    column: int
    """The column that names the destination."""


def read_demand(cells: Cells, places: Places, zoned: bool) -> list[Trip]:
    """Return the positive amounts, between nodes. `zoned` says that the network's demand is by zone."""
    table, report = cells.table, cells.report
    trips = []
    for trip in _matrix(cells, places) if table.is_matrix else _list(cells):
        trips.append(trip)
        if len(trips) > report.limits.demands:
            report.stop("at least " + past_limit(len(trips), "demands", report.limits.demands), table.source)
    if not trips:
        report.warn(f"{table.source} holds no demand, so nothing needs to be built.")
    if not places.ids:
        return trips
    first_seen: dict[str, tuple[int, int]] = {}
    for trip in trips:
        first_seen.setdefault(trip.origin, (trip.row, table.columns.get("origin", 0)))
        first_seen.setdefault(trip.destination, (trip.row, trip.column))
    node = nodes_by_label(cells, first_seen, places, zoned)
    if all(label == node[label] for label in node):
        return trips
    return [trip._replace(origin=node[trip.origin], destination=node[trip.destination]) for trip in trips]


def _list(cells: Cells) -> Iterator[Trip]:
    table = cells.table
    spare = [k for k in unused_columns(table) if all(map(looks_numeric, table.cells(k)[:5]))]
    has_ends = table.columns.keys() >= {"origin", "destination"}
    if (
        has_ends
        and "amount" not in table.columns
        and "amount" not in cells.settings.column
        and len(spare) == 1
    ):
        table.columns["amount"] = spare[0]
    roles: tuple[Role, ...] = ("origin", "destination", "amount")
    missing = [role for role in roles if role not in table.columns]
    for role in (role for role in missing if not cells.settings.column.get(role)):
        cells.report.add(ask_for_column(table, role, f"no column is known to hold each demand's {role}"))
    if missing:
        return
    amounts, column = cells.numbers("amount"), table.columns["destination"]
    cells.require("amount", amounts, [True] * len(amounts), "give the amount, or 0")
    rows = zip(cells.ids("origin"), cells.ids("destination"), amounts, strict=True)
    for row, (origin, destination, amount) in enumerate(rows):
        if amount and origin and destination:
            yield Trip(origin, destination, amount, row, column)


def _matrix(cells: Cells, places: Places) -> list[Trip]:
    table, report = cells.table, cells.report
    width = max(k for k, label in enumerate(table.header) if label or not k) + 1
    origins = _labels(cells, [cell_text(row[0]) for row in table.rows], places, across=False)
    destinations = _labels(cells, _restyled(table.header[:width], places), places, across=True)
    for column in [k for k, label in destinations.items() if label not in places.ids]:
        if not any(map(looks_numeric, table.cells(column))):
            report.warn(f"{table.source}: skipped the column {quoted(destinations.pop(column))}: no amounts.")
    for row in origins:
        count = len(table.rows[row])
        if count < width or any(cell != "" for cell in table.rows[row][width : len(table.header)]):
            cause = (
                f"this row has {counted(count - 1, 'amount')}, but the header {counted(width - 1, 'label')}"
            )
            report.add(table.fault(cause, row))

    trips, blanks = [], 0
    for column, destination in destinations.items():
        amounts, raw = cells.numbers_at(column), table.cells(column)
        for row, origin in origins.items():
            if amount := amounts[row]:
                trips.append(Trip(origin, destination, amount, row, column))
            elif amount is None and origin != destination:
                blanks += 1
                if raw[row] not in ("", "-"):
                    report.add(
                        table.fault(f"{quoted(raw[row])} is not a number: give one, or 0", row, column)
                    )
        if len(trips) > report.limits.demands:
            break
    if blanks:
        report.warn(f"{table.source}: read {counted(blanks, 'blank cell')} of the matrix as no demand.")
    return sorted(trips, key=lambda trip: trip.row)


def _restyled(header: list[str], places: Places) -> list[str]:
    """A label that is no node stands for the only node that differs from it in style alone."""
    alike: dict[str, list[str]] = {}
    for node in places.ids:
        alike.setdefault(loose_label(node), []).append(node)
    found = [alike.get(loose_label(label), []) for label in header]
    return [nodes[0] if len(nodes) == 1 else label for label, nodes in zip(header, found, strict=True)]


def _labels(cells: Cells, labels: list[str], places: Places, across: bool) -> dict[int, str]:
    """The labels along one side of a matrix, by position, less the totals."""
    table, kept, seen = cells.table, {}, set()
    for at, label in list(enumerate(labels))[across:]:
        row, column = (None, at) if across else (at, None)
        if squeezed(label) in TOTALS and label not in places.ids:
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
