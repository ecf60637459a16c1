"""Joining sites to the nearest line, each by a connector that is priced like a link."""

from solver.formats.maps.cuts import LineCuts
from solver.formats.maps.feet import Journeys, choose_feet
from solver.formats.maps.junctions import say_cut
from solver.formats.maps.lines import Lines, course_of, point_at, with_pieces
from solver.formats.reconciling.lengths import Ruler
from solver.formats.report import Report, counted
from solver.formats.settings import ReadSettings
from solver.formats.table import Way
from solver.formats.tables.link import DraftLink
from solver.formats.tables.places import Places


def connect_sites(
    links: list[DraftLink],
    journeys: Journeys,
    places: Places,
    ruler: Ruler,
    settings: ReadSettings,
    report: Report,
) -> list[DraftLink]:
    """Join the ends of the `journeys` that no link reaches. One that stands on a line needs no `snap`."""
    reached = {node for link in links if link.is_usable for node in (link.tail, link.head)}
    sites = [node for node in journeys.sites if node not in reached and node in places.positions]
    zones = places.centroids | places.closed
    streets = (
        [k for k in links if k.is_usable and k.tail not in zones and k.head not in zones] if sites else []
    )
    lines = Lines([link for link in streets if course_of(link, places.positions)], places)
    if not lines.links:
        if settings.snap is not None:
            report.warn("--snap has no effect: no site with demand lies off a line.")
        return links

    cuts, connectors, farthest = LineCuts(lines, places, places.frame.near), [], 0.0
    for line, mark, site, distance in sorted(
        choose_feet(lines, sites, links, journeys, places, settings.snap)
    ):
        street, metres = lines.links[line], distance * (places.frame.metres or 1)
        stands_on_it = bool(street.line) and cuts.are_one(places.positions[site], point_at(street.line, mark))
        if not stands_on_it and (settings.snap is None or metres > settings.snap):
            places.off_the_lines.setdefault(site, metres)
        elif (node := cuts.node_at(line, mark, site if stands_on_it else None)) != site:
            course = [places.positions[site], point_at(lines.courses[line], mark)[:2]]
            connector = DraftLink(street.table, street.row, site, node, course, f"connector {site}", Way.BOTH)
            _price(connector, street, 0 if stands_on_it else distance, lines.lengths[line], ruler, settings)
            connectors.append(connector)
            farthest = max(farthest, metres)
    say_cut(pieces := lines.cut(cuts.with_twins()), report)
    _say_connected(connectors, farthest, places, ruler, report)
    return with_pieces(links, pieces) + connectors


def _price(
    connector: DraftLink,
    street: DraftLink,
    distance: float,
    street_length: float,
    ruler: Ruler,
    settings: ReadSettings,
) -> None:
    """By the rates; or, where the street has costs of its own, at the street's cost per length."""
    share = distance / street_length if street_length else 0
    is_time = street.length and street.length == street.unit_cost and "length" not in street.table.columns
    connector.length = share * (street.length or 0) if is_time else distance * ruler.factor
    if street.unit_cost is not None:
        connector.unit_cost = share * street.unit_cost
    if settings.build_per_length is None and street.build_cost and street.status != "existing":
        connector.build_cost = share * street.build_cost
    elif settings.build_per_length is None or not distance:
        connector.status = "existing"


def _say_connected(
    connectors: list[DraftLink], farthest: float, places: Places, ruler: Ruler, report: Report
) -> None:
    if not farthest:
        return
    unit = " m" if places.frame.metres else ""
    report.note(
        f"Joined {counted(len(connectors), 'site')} to the nearest line, from up to {farthest:,.4g}{unit}."
    )
    if free := sum(bool(link.length) and link.status == "existing" for link in connectors):
        report.warn(
            f"{counted(free, 'connector')} cost nothing to build, like the lines that they join. "
            "To price them, give --build-per-length."
        )
    if ruler.doubt:
        report.warn(ruler.doubt)
