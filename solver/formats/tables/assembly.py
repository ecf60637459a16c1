"""From the prepared tables to an instance document, remembering the row that each part came from."""

from dataclasses import dataclass, field
from typing import Any

from solver.formats.capacities.reading import read_link_capacities, read_plant_capacities
from solver.formats.capacities.soft import read_soft_capacities
from solver.formats.capacities.uneven import split_uneven
from solver.formats.maps.aligning import align
from solver.formats.maps.feet import Journeys
from solver.formats.maps.frame import Frame
from solver.formats.maps.gaps import close_gaps
from solver.formats.maps.junctions import join_lines
from solver.formats.maps.snapping import connect_sites
from solver.formats.maps.trip_ends import place_trip_ends
from solver.formats.reconciling.ends import reconcile_ends
from solver.formats.reconciling.lengths import read_stated_lengths
from solver.formats.reconciling.quantities import Quantities
from solver.formats.reconciling.unit_columns import read_unit_columns
from solver.formats.report import Report
from solver.formats.settings import ReadSettings
from solver.formats.sources.gmns import GMNS
from solver.formats.table import Chosen, Origin, Table
from solver.formats.tables.cells import Cells
from solver.formats.tables.completing import (
    base_places,
    close_zones,
    every_pair,
    give_distinct_ids,
    uniform_trips,
)
from solver.formats.tables.costs import read_costs, warn_of_idle_rates
from solver.formats.tables.demand import Trip, read_demand, settle_amounts
from solver.formats.tables.directions import apply_directions
from solver.formats.tables.link import DraftLink
from solver.formats.tables.links import add_ends, read_links
from solver.formats.tables.nodes import read_nodes
from solver.formats.tables.places import Places
from solver.formats.tables.shapes import read_shapes
from solver.formats.tables.summary import describe
from solver.formats.tables.supply import read_supply
from solver.formats.tables.units import Scales, Unit
from solver.formats.tables.unused import warn_of_unused_columns


@dataclass
class Assembly:
    scales: Scales
    places: Places = field(default_factory=lambda: Places(Frame()))
    parts: dict[str, Any] = field(default_factory=dict)
    origins: dict[str, list[Origin]] = field(default_factory=dict)
    """For each entry of `nodes`, `links` and `demands`."""
    is_uniform: bool = False
    """Whether the `demands` are those that `uniform_demand` asks for."""
    length: Unit | None = None
    """The links' unit of length."""


def assemble(chosen: Chosen, base: dict[str, Any], settings: ReadSettings, report: Report) -> Assembly:
    """`base` is a JSON instance that gives the other parts, or empty."""
    tables = [*chosen["links"], *chosen["nodes"], *chosen["demand"]]
    cells = {table: Cells(table, settings, report) for table in tables}
    for own in cells.values():
        read_shapes(own)
    places = base_places(base)
    sets_lengths = not chosen["links"] or not all("length" in table.columns for table in chosen["links"])
    places.frame = align(tables, places.frame if places.positions else None, sets_lengths, settings, report)
    for table in chosen["links"]:
        reconcile_ends(cells[table], chosen, places.frame)
    for table in chosen["demand"]:
        settle_amounts(cells[table])
    for own in cells.values():
        read_unit_columns(own)
    quantities = Quantities(chosen, places.frame, settings, report)
    ruler, scales = quantities.ruler, quantities.scales

    rows = {table: read_links(cells[table]) for table in chosen["links"]}
    links = [link for own in rows.values() for link in own]
    nodes = {
        cells[t]: read_nodes(cells[t], places, links, len(chosen["nodes"]) == 1) for t in chosen["nodes"]
    }
    listing = _listing(links, places)
    for table, own_links in rows.items():
        add_ends(cells[table], own_links, places, listing)
        places.filtered_out |= table.filtered_ends
        close_zones(table, places, report)
    for table, own_links in rows.items():
        read_stated_lengths(cells[table], own_links, places, ruler, scales)
    for table, own_links in rows.items():
        read_costs(cells[table], own_links, places, quantities)

    supply = read_supply(nodes, places, quantities, settings, report)
    trips, openings = list(supply.loads), supply.openings + supply.connections
    zoned = any(table.convention is GMNS for table in chosen["links"])
    for table in chosen["demand"]:
        trips += read_demand(cells[table], places, place_trip_ends(cells[table], places), zoned, quantities)
    is_uniform = settings.snap is not None and bool(chosen["nodes"]) and not trips
    if is_uniform := is_uniform and bool(settings.uniform_demand):
        trips = uniform_trips(places, settings.uniform_demand or 0, report)
    if settings.capacities:
        for table, own_links in rows.items():
            read_link_capacities(cells[table], own_links, quantities.flows)
        for own, ids in nodes.items():
            read_plant_capacities(own, ids, supply.openings, quantities.flows)
    else:
        read_soft_capacities(rows, nodes, supply.openings, quantities.of_demand, settings, report)
    report.raise_any()
    for own in cells.values():
        warn_of_unused_columns(own)

    if rows:
        journeys = Journeys(trips[len(supply.loads) :], supply)
        links = join_lines(links, places, settings.split or "vertices", report)
        links = _with_directions(close_gaps(links, journeys, places, settings, report), cells, chosen)
        links = connect_sites(links, journeys, places, ruler, settings, report)
        warn_of_idle_rates(links, settings, report)
        links = split_uneven(links, report)
    elif "links" not in base and chosen["nodes"]:
        links = every_pair(chosen["nodes"][0], places, openings, base, settings, report)
    report.raise_any()
    report.notes[:0] = [line for kind in chosen for table in chosen[kind] for line in describe(table)]
    return _written(
        Assembly(scales, places, is_uniform=is_uniform, length=ruler.unit),
        links + openings,
        trips,
        chosen,
        base,
    )


def _listing(links: list[DraftLink], places: Places) -> str | None:
    """The table that should hold every node that a link names. A table of sites need not."""
    tables = [table for table in places.tables if "load" not in table.columns and not table.holds_plants]
    ends = {node for link in links if link.tail for node in (link.tail, link.head)}
    has_most = 2 * len(ends & places.ids.keys()) > len(ends)
    is_drawn = any(link.line for link in links)
    return (
        tables[0].source if tables and (has_most or not is_drawn) and tables[0] is places.tables[0] else None
    )


def _with_directions(links: list[DraftLink], cells: dict[Table, Cells], chosen: Chosen) -> list[DraftLink]:
    by_table: dict[Table, list[DraftLink]] = {}
    for link in links:
        by_table.setdefault(link.table, []).append(link)
    demand = chosen["demand"] + [table for table in chosen["nodes"] if "load" in table.columns]
    return [link for table, own in by_table.items() for link in apply_directions(cells[table], own, demand)]


def _written(
    assembly: Assembly, links: list[DraftLink], trips: list[Trip], chosen: Chosen, base: dict[str, Any]
) -> Assembly:
    places, parts = assembly.places, assembly.parts
    if places.frame.system:
        parts["crs"] = places.frame.system
    if isinstance(listed := base.get("nodes"), list):
        added = [node for node in places.ids if places.is_made(node)]
        known = {str(node.get("id")) for node in listed if isinstance(node, dict)} if added else set()
        parts["nodes"] = listed + [places.as_node(node) for node in added if node not in known]
    elif places.tables or places.positions or places.closed or _has_cut_off_demand(links, trips, places):
        parts["nodes"], assembly.origins["nodes"] = (
            list(map(places.as_node, places.ids)),
            list(places.ids.values()),
        )
    if links or chosen["links"]:
        give_distinct_ids(links)
        parts["links"] = [link.entry() for link in links]
        assembly.origins["links"] = [(link.table, link.row) for link in links]
    if trips or chosen["demand"] or any("load" in table.columns for table in chosen["nodes"]):
        parts["demands"] = [trip.entry() for trip in trips]
        assembly.origins["demands"] = [(trip.table, trip.row) for trip in trips]
    return assembly


def _has_cut_off_demand(links: list[DraftLink], trips: list[Trip], places: Places) -> bool:
    """A node whose links are all closed is in the instance only if the nodes are listed."""
    unlinked = places.ids.keys() - {node for link in links for node in (link.tail, link.head)}
    return bool(unlinked) and any(trip.origin in unlinked or trip.destination in unlinked for trip in trips)
