"""From the chosen tables to an instance document, remembering the row that each part came from."""

from dataclasses import dataclass, field
from typing import Any

from solver.formats.report import FileFault, Report, counted, listed
from solver.formats.settings import Kind, ReadSettings
from solver.formats.table import Table
from solver.formats.tables.cells import Cells
from solver.formats.tables.columns import unused_columns
from solver.formats.tables.demand import read_demand
from solver.formats.tables.links import is_gmns, read_links
from solver.formats.tables.nodes import prefer_ids_in_use, read_nodes
from solver.formats.tables.places import Places
from solver.model.faults import quoted
from solver.model.limits import past_limit


@dataclass
class Assembly:
    parts: dict[str, Any] = field(default_factory=dict)
    origins: dict[str, tuple[Table, list[int | None]]] = field(default_factory=dict)
    """For `nodes`, `links` and `demands`: the table, and the row of each entry."""


def assemble(
    tables: dict[Kind, Table], base: dict[str, Any], settings: ReadSettings, report: Report
) -> Assembly:
    """`base` is a JSON instance that gives the other parts, or empty."""
    cells = {kind: Cells(table, settings, report) for kind, table in tables.items()}
    _check_sizes(tables, report)
    assembly, links = Assembly(), tables.get("links")
    places = _places_of(base)
    if "nodes" in cells:
        if "node_id" not in settings.column:
            prefer_ids_in_use(tables["nodes"], links or tables.get("demand"))
        places = read_nodes(cells["nodes"], sets_lengths=not (links and "length" in links.columns))
    if links:
        by_row = read_links(cells["links"], places)
        _close_zones(links, places, report)
        assembly.parts["links"] = list(by_row.values())
        assembly.origins["links"] = links, list(by_row)
    elif "links" not in base and "nodes" in tables:
        _every_pair(tables["nodes"], places, base, settings, report)
    if "nodes" not in base and (places.table or places.positions or places.closed):
        assembly.parts = {"nodes": places.as_nodes(), **assembly.parts}
        if places.table:
            assembly.origins["nodes"] = places.table, list(places.ids.values())
    if "demand" in cells:
        trips = read_demand(cells["demand"], places, zoned=bool(links and is_gmns(links)))
        assembly.parts["demands"] = [
            {"origin": trip.origin, "destination": trip.destination, "amount": trip.amount} for trip in trips
        ]
        assembly.origins["demands"] = tables["demand"], [trip.row for trip in trips]
    report.raise_any()
    report.notes[:0] = [_description(tables[kind]) for kind in ("nodes", "links", "demand") if kind in tables]
    return assembly


def _check_sizes(tables: dict[Kind, Table], report: Report) -> None:
    limits = report.limits
    if (nodes := tables.get("nodes")) and len(nodes.rows) > limits.nodes:
        report.stop(past_limit(len(nodes.rows), "nodes", limits.nodes), nodes.source)
    # Two rows may yet be joined into one link.
    if (links := tables.get("links")) and len(links.rows) > 2 * limits.links:
        report.stop(past_limit(len(links.rows), "links", limits.links), links.source)


def _places_of(base: dict[str, Any]) -> Places:
    """The nodes that a JSON instance lists. Their faults are found when it is validated."""
    places, nodes = Places(), base.get("nodes")
    for node in nodes if isinstance(nodes, list) else ():
        if isinstance(node, dict):
            position = [
                node[axis] for axis in ("x", "y", "lon", "lat") if type(node.get(axis)) in (int, float)
            ]
            places.add(str(node.get("id")), position if len(position) == 2 else None)
            places.coordinates = "lonlat" if node.get("lon") is not None else places.coordinates
    return places


def _close_zones(links: Table, places: Places, report: Report) -> None:
    if (first := links.first_through_node or 1) > 1:
        zones = {node for node in places.ids if node.isdecimal() and len(node) < 19 and int(node) < first}
        places.closed |= zones
        report.note(
            f"{links.source}: routes may start and end at the {counted(len(zones), 'node')} "
            f"below FIRST THRU NODE {first}, but not pass through them."
        )


def _every_pair(
    nodes: Table, places: Places, base: dict[str, Any], settings: ReadSettings, report: Report
) -> None:
    measure = "great-circle km" if places.coordinates == "lonlat" else "the coordinates' units"
    report.note(f"With no table of links, every pair of nodes is a candidate, with its length in {measure}.")
    if len(places.ids) > 1 and not places.positions:
        report.add(nodes.fault("these nodes have no coordinates: add them, or a table of links"))
    elif settings.build_per_length is None and "costs" not in base:
        cause = "every pair of nodes is a candidate: give --build-per-length, or add a table of links"
        report.add(FileFault(cause, setting="build_per_length"))


def _description(table: Table) -> str:
    rows = counted(len(table.rows), "feature" if table.format == "GeoJSON" else "row")
    opening = f"Read {table.kind} from {table.source} ({'GMNS' if is_gmns(table) else table.format}, {rows})"
    if table.is_matrix:
        return f"{opening}: a matrix, with origins down the side and destinations across."
    roles = [f"{role} = {quoted(table.header[column])}" for role, column in table.columns.items()]
    unused = listed(table.header[column] for column in unused_columns(table))
    return f"{opening}: {', '.join(roles) or 'its geometry'}." + f" Not used: {unused}." * bool(unused)
