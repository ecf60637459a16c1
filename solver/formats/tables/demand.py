"""A table of demand: a list of pairs or of single trips, or a matrix with labels."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from solver.formats.reconciling.quantities import Quantities
from solver.formats.report import counted, listed
from solver.formats.settings import Role
from solver.formats.table import Table
from solver.formats.tables.cells import Cells
from solver.formats.tables.columns import ask_for_column, unused_columns
from solver.formats.tables.flow_units import demand_heading
from solver.formats.tables.matrices import matrix_cells
from solver.formats.tables.numbers import looks_numeric
from solver.formats.tables.places import Places
from solver.formats.tables.vocabulary import words_of
from solver.formats.tables.zones import nodes_by_label
from solver.model.faults import quoted
from solver.model.limits import past_limit

_NO_AMOUNT = re.compile(
    r"\w*id|no|nr|number|index|key|code|\w*time|timestamp|date|year|month|day|hour|minutes?|duration|"
    r"dist(ance)?|length|km|age|mode|purpose|period|fare|cost|price|speed|unnamed"
)
Ends = tuple[list[str], list[str]]


class Trip(NamedTuple):
    origin: str
    destination: str
    amount: float
    table: Table
    row: int
    column: int | None = None
    """The column that names the destination."""
    unserved_cost: float | None = None

    def entry(self) -> dict[str, Any]:
        entry = {"origin": self.origin, "destination": self.destination, "amount": self.amount}
        return entry if self.unserved_cost is None else entry | {"unserved_cost": self.unserved_cost}


def read_demand(
    cells: Cells, places: Places, ends: Ends | None, zoned: bool, quantities: Quantities
) -> list[Trip]:
    """Return the positive amounts, between nodes.

    `ends` are the nodes at the rows' coordinates. `zoned` says that the network's demand is by zone.
    """
    table, report = cells.table, cells.report
    trips = []
    for trip in _matrix(cells, places, quantities) if table.is_matrix else _list(cells, ends, quantities):
        trips.append(trip)
        if len(trips) > report.limits.demands:
            report.stop(
                "at least " + past_limit(len(trips), "demands", report.limits.demands),
                table.source,
                code="past_limit",
            )
    if not trips:
        report.warn(f"{table.source} holds no demand, so nothing needs to be built.")
    if table.is_matrix:
        trips.sort(key=lambda trip: trip.row)
    if ends or not places.ids:
        return trips
    first_seen: dict[str, tuple[int, int | None]] = {}
    for trip in trips:
        first_seen.setdefault(trip.origin, (trip.row, table.columns.get("origin", 0)))
        first_seen.setdefault(trip.destination, (trip.row, trip.column))
    node = nodes_by_label(cells, first_seen, places, zoned)
    if all(label == node[label] for label in node):
        return trips
    return [trip._replace(origin=node[trip.origin], destination=node[trip.destination]) for trip in trips]


def _list(cells: Cells, ends: Ends | None, quantities: Quantities) -> Iterator[Trip]:
    table = cells.table
    roles: tuple[Role, ...] = ("origin", "destination")
    missing = [] if ends else [role for role in roles if role not in table.columns]
    for role in (role for role in missing if not cells.is_refused(role)):
        cells.report.add(ask_for_column(table, role, f"no column is known to hold each demand's {role}"))
    if missing or cells.is_refused("amount"):
        return
    amounts, column = quantities.amounts(cells, "amount"), table.columns.get("destination")
    origins, destinations = ends or map(cells.ids, roles)
    rows = zip(origins, destinations, *amounts, strict=True)
    for row, (origin, destination, amount, unserved) in enumerate(rows):
        if amount and origin and destination:
            yield Trip(origin, destination, amount, table, row, column, unserved)


def settle_amounts(cells: Cells) -> None:
    """Find the column of a list of demand whose title is not known."""
    table, report = cells.table, cells.report
    is_whole = table.columns.keys() >= {"origin", "destination"} or table.shapes
    if (
        is_whole
        and not cells.is_refused("amount")
        and "amount" not in table.columns
        and cells.settings.column.get("amount") != ""
    ):
        numeric = [k for k in unused_columns(table) if all(map(looks_numeric, table.cells(k)[:5]))]
        spare = [k for k in numeric if not any(map(_NO_AMOUNT.fullmatch, words_of(table.header[k])[-1:]))]
        if len(spare) > 1:
            cause = "no column is known to hold each demand's amount"
            report.add(ask_for_column(table, "amount", cause, ", or no name if each row is one trip"))
        elif spare:
            table.columns["amount"] = spare[0]
            report.warn(
                f"{table.source}: took {quoted(table.title('amount'))} as the amount. "
                "If each row is one trip, give --column amount=."
            )
        elif table.rows:
            unused = f", not {listed(table.header[k] for k in numeric)}" * bool(numeric)
            report.warn(
                f"{table.source}: each row counts as an amount of 1{unused}. "
                "If a column holds the amounts, give --column amount=NAME."
            )


def _matrix(cells: Cells, places: Places, quantities: Quantities) -> Iterator[Trip]:
    blanks, factor = 0, quantities.flows.amount_factor(demand_heading(cells.table), cells.table)
    for origin, destination, amount, row, column in matrix_cells(cells, places.ids.keys() | places.aliases):
        if amount:
            yield Trip(
                origin, destination, amount if factor == 1 else amount * factor, cells.table, row, column
            )
        blanks += amount is None and origin != destination
    if blanks:
        cells.report.warn(
            f"{cells.table.source}: read {counted(blanks, 'blank cell')} of the matrix as no demand."
        )
