"""Loads at sites, fed by plants.

Where there is a choice of plant, or one has a cost to open or a capacity, every load starts at one added
node, with a one-way link to each plant. That link has the plant's cost and capacity.
"""

from typing import NamedTuple

from solver.formats.reconciling.quantities import Quantities, Values
from solver.formats.report import Report, counted, listed, typed
from solver.formats.settings import ReadSettings
from solver.formats.sources.titles import texts_of
from solver.formats.table import Table, Way
from solver.formats.tables.cells import Cells
from solver.formats.tables.choosing import called
from solver.formats.tables.demand import Trip
from solver.formats.tables.link import DraftLink
from solver.formats.tables.places import Places
from solver.formats.tables.vocabulary import SURE_OPEN_COSTS, holds_plants, plain_title
from solver.model.faults import quoted

_PLANT_TYPES = ("plant", "source", "supply", "depot", "producer")


class Supply(NamedTuple):
    loads: list[Trip]
    plants: list[str]
    openings: list[DraftLink]
    """The link to each plant, unless the loads start at the only one."""
    connections: list[DraftLink]
    """The link to each load that has a cost to connect."""


def read_supply(
    nodes: dict[Cells, list[str]],
    places: Places,
    quantities: Quantities,
    settings: ReadSettings,
    report: Report,
) -> Supply:
    """`nodes` gives the node of each row of each table."""
    loaded = [cells.table for cells in nodes if "load" in cells.table.columns]
    if not loaded:
        if settings.plant:
            report.stop(
                "no table of nodes has loads for the plants: give --column load=NAME", setting="plant"
            )
        return Supply([], [], [], [])
    named = _named_plants([cells.table for cells in nodes], places, settings, report)
    plants = {node: DraftLink(loaded[0], 0, "", node, []) for node in named}
    for cells, ids in nodes.items():
        plants |= _plants(cells, ids, named, quantities)
    if not plants:
        cause = "these loads need a plant to feed them: give --plant, with a node's id or a table's name"
        report.stop(cause, loaded[0].source, setting="plant")

    source = next(iter(plants))
    if len(plants) > 1 or plants[source].build_cost or "capacity" in plants[source].table.columns:
        source = "supply" if "supply" not in places.ids else places.make("supply", [])
        places.add(source)
    for node, link in plants.items():
        link.tail, link.id, link.way, link.unit_cost, link.length = source, f"open {node}", Way.FORWARD, 0, 0
        link.status = None if link.build_cost else "existing"

    trips, connections = [], []
    for cells, ids in ((cells, ids) for cells, ids in nodes.items() if cells.table in loaded):
        fees = quantities.costs(cells, "connection_cost").values
        for row, (node, fee, load, cost) in enumerate(
            zip(ids, fees, *quantities.amounts(cells, "load"), strict=True)
        ):
            if load and fee:
                connections.append(_connection(cells.table, row, node, fee, places))
            if load:
                trips.append(
                    Trip(source, connections[-1].head if fee else node, load, cells.table, row, None, cost)
                )
    total = f"{counted(len(trips), 'load')}, of {sum(trip.amount for trip in trips):,.10g} in all"
    how = "" if source in plants else f" The link from the added node {quoted(source)} to a plant opens it."
    report.note(f"{total}, can be fed by {listed(plants)}.{how}")
    return Supply(trips, list(plants), [] if source in plants else list(plants.values()), connections)


def _connection(table: Table, row: int, site: str, cost: float, places: Places) -> DraftLink:
    """The load moves behind a link of its own, so the cost is paid only if it is served."""
    places.add(served := f"{site} connected", places.positions.get(site))
    return DraftLink(
        table, row, site, served, [], f"connect {site}", Way.FORWARD, cost, unit_cost=0, length=0
    )


def _named_plants(tables: list[Table], places: Places, settings: ReadSettings, report: Report) -> list[str]:
    nodes = []
    for name in settings.plant:
        if (node := places.aliases.get(name, name)) in places.ids:
            nodes.append(node)
            for table in called(tables, name):
                table.holds_plants = False
        elif not any(table.holds_plants for table in called(tables, name)):
            report.stop(f"--plant: there is no node or table {quoted(name)}", setting="plant")
    return nodes


def _plants(cells: Cells, ids: list[str], named: list[str], quantities: Quantities) -> dict[str, DraftLink]:
    """What the user names replaces what the tables mark."""
    table, costs = cells.table, quantities.costs(cells, "open_cost").values
    has_costs = "open_cost" in table.columns
    loads: Values = (
        quantities.amounts(cells, "load").values
        if has_costs and "load" in table.columns
        else [None] * len(ids)
    )
    if table.columns.get("open_cost") == table.columns.get("connection_cost"):
        costs = [None if load else cost for cost, load in zip(costs, loads, strict=True)]
    if cells.settings.plant:
        marked = [table.holds_plants or node in named for node in ids]
    else:
        is_sure = has_costs and (
            "open_cost" in cells.settings.column or plain_title(table.title("open_cost")) in SURE_OPEN_COSTS
        )
        is_all = holds_plants(table.name) and "load" not in table.columns
        kinds = texts_of(table, "type", "kind", "role", "nodetype")
        marked = [
            flag or kind.lower() in _PLANT_TYPES
            for flag, kind in zip(cells.flags("plant"), kinds, strict=True)
        ]
        if is_all or not any(marked):
            marked = [
                is_all or (is_sure and c is not None and bool(c or not load))
                for c, load in zip(costs, loads, strict=True)
            ]
            if both := [node for node, load, mark in zip(ids, loads, marked, strict=True) if load and mark]:
                cells.report.warn(
                    f"{table.source}: {listed(both)} can be opened as plants, though they have loads. "
                    "If the cost is that of connecting them, "
                    f"give --column connection_cost={typed(table.title('open_cost'))}."
                )
    if has_costs and not any(marked):
        del table.columns["open_cost"]
    return {
        node: DraftLink(table, row, "", node, [], build_cost=cost or None)
        for row, (node, cost) in enumerate(zip(ids, costs, strict=True))
        if marked[row]
    }
