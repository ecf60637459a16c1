"""The parts of an instance that no row gives."""

from itertools import combinations, permutations
from typing import Any

from solver.formats.maps.crs import known_system
from solver.formats.maps.frame import Frame, frame_of
from solver.formats.maps.geometry import as_array
from solver.formats.maps.lines import Lines
from solver.formats.report import FileFault, Report, counted
from solver.formats.settings import Coordinates, ReadSettings
from solver.formats.table import Table
from solver.formats.tables.demand import Trip
from solver.formats.tables.link import DraftLink
from solver.formats.tables.places import Places
from solver.model.fields import LARGEST_NUMBER
from solver.model.limits import past_limit


def base_places(base: dict[str, Any]) -> Places:
    """The nodes that a JSON instance lists. Their faults are found when it is validated."""
    places, nodes = Places(Frame()), base.get("nodes")
    coordinates: Coordinates = "plane"
    for node in (node for node in nodes if isinstance(node, dict)) if isinstance(nodes, list) else ():
        values = [node.get(axis) for axis in ("x", "y", "lon", "lat")]
        position = [v for v in values if isinstance(v, int | float) and abs(v) <= LARGEST_NUMBER]
        places.add(str(node.get("id")), position if len(position) == 2 else None)
        coordinates = "lonlat" if node.get("lon") is not None else coordinates
    system = (
        known_system(base["crs"]) if isinstance(base.get("crs"), str) and coordinates == "plane" else None
    )
    places.frame = frame_of(as_array([list(places.positions.values())]), coordinates, system, False)
    return places


def close_zones(links: Table, places: Places, report: Report) -> None:
    if (first := links.first_through_node or 1) > 1:
        zones = {node for node in places.ids if node.isdecimal() and len(node) < 19 and int(node) < first}
        places.closed |= zones
        report.note(
            f"{links.source}: routes may start and end at the {counted(len(zones), 'node')} "
            f"below FIRST THRU NODE {first}, but not pass through them."
        )


def every_pair(
    nodes: Table,
    places: Places,
    others: list[DraftLink],
    base: dict[str, Any],
    settings: ReadSettings,
    report: Report,
) -> list[DraftLink]:
    """The document implies these links, unless there are `others` or the map is not true to scale."""
    report.note(
        "With no table of links, every pair of nodes is a candidate, "
        f"with its length in {places.frame.measure}."
    )
    if len(places.ids) > 1 and not places.positions:
        cause = "these nodes have no coordinates: add them, or a table of links"
        report.add(nodes.fault(f"{cause}; or give --column x=NAME and --column y=NAME"))
    elif settings.build_per_length is None and "costs" not in base:
        cause = "every pair of nodes is a candidate: give --build-per-length, or add a table of links"
        report.add(FileFault(cause, setting="build_per_length", code="no_build_cost"))
    if not others and not places.frame.is_distorted:
        return []
    behind = {link.head for link in others if link.tail in places.positions}
    ends = [node for node in places.positions if node not in behind]
    if (count := len(ends) * (len(ends) - 1) // 2) > report.limits.links:
        report.stop(past_limit(count, "links", report.limits.links), nodes.source, code="past_limit")
    links = [DraftLink(nodes, 0, tail, head, []) for tail, head in combinations(ends, 2)]
    for link, length in zip(links, Lines(links, places).lengths, strict=True):
        link.length = length
    return links


def uniform_trips(places: Places, amount: float, report: Report) -> list[Trip]:
    """Between the sites alone, since junctions are yet to be added."""
    sites = {node: origin for node, origin in places.ids.items() if origin}
    if (count := len(sites) * (len(sites) - 1)) > report.limits.demands:
        report.stop(
            past_limit(count, "demands", report.limits.demands), setting="uniform_demand", code="past_limit"
        )
    report.note(f"--uniform-demand is between the {counted(len(sites), 'node')} of the tables of nodes.")
    return [
        Trip(origin, destination, amount, *sites[origin]) for origin, destination in permutations(sites, 2)
    ]


def give_distinct_ids(links: list[DraftLink]) -> None:
    """An id that an earlier table has too gets its table's name. Repeats within a table are the user's."""
    owners: dict[str, Table] = {}
    for link in links:
        if link.id and owners.setdefault(link.id, link.table) is not link.table:
            link.id = f"{link.table.name} {link.id}"
    # A link without an id takes its position.
    for position, link in enumerate(links, 1):
        if not link.id and owners.get(str(position), link.table) is not link.table:
            link.id = f"{link.table.name} {position}"
