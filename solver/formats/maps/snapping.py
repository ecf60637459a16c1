"""Joining sites to the nearest line, each by a connector that is priced like a link."""

import math
from collections import defaultdict
from collections.abc import Iterable

from solver.formats.maps.geometry import as_array
from solver.formats.maps.junctions import say_cut
from solver.formats.maps.lines import Lines, course_of, point_at, with_pieces
from solver.formats.report import Report, counted
from solver.formats.settings import ReadSettings
from solver.formats.table import Way
from solver.formats.tables.lengths import Ruler
from solver.formats.tables.link import DraftLink
from solver.formats.tables.places import Places


def connect_sites(
    links: list[DraftLink],
    wanted: Iterable[str],
    places: Places,
    ruler: Ruler,
    settings: ReadSettings,
    report: Report,
) -> list[DraftLink]:
    """Join those of the `wanted` nodes that no link reaches. One that stands on a line needs no `snap`."""
    reached = {node for link in links if link.is_usable for node in (link.tail, link.head)}
    sites = [node for node in wanted if node not in reached and node in places.positions]
    zones = places.centroids | places.closed
    streets = (
        [k for k in links if k.is_usable and k.tail not in zones and k.head not in zones] if sites else []
    )
    lines = Lines([link for link in streets if course_of(link, places.positions)], places)
    if not lines.links:
        if settings.snap is not None:
            report.warn("--snap has no effect: no site with demand lies off a line.")
        return links

    cuts, connectors, farthest = _Cuts(lines, places), [], 0.0
    for line, mark, site, distance in sorted(_feet(lines, sites, places)):
        street, metres = lines.links[line], distance * (places.frame.metres or 1)
        stands_on_it = bool(street.line) and cuts.are_one(places.positions[site], point_at(street.line, mark))
        if not stands_on_it and (settings.snap is None or metres > settings.snap):
            places.off_the_lines[site] = metres
        elif (node := cuts.node_at(line, mark, site if stands_on_it else None)) != site:
            course = [places.positions[site], point_at(lines.courses[line], mark)[:2]]
            connector = DraftLink(street.table, street.row, site, node, course, f"connector {site}", Way.BOTH)
            _price(connector, street, 0 if stands_on_it else distance, lines.lengths[line], ruler, settings)
            connectors.append(connector)
            farthest = max(farthest, metres)
    say_cut(pieces := lines.cut(cuts.with_twins()), report)
    _say_connected(connectors, farthest, places, ruler, report)
    return with_pieces(links, pieces) + connectors


def _feet(lines: Lines, sites: list[str], places: Places) -> list[tuple[int, float, str, float]]:
    """The nearest line to each site, the mark on it, the site and its distance."""
    import shapely

    points = as_array([[places.positions[site] for site in sites]])
    flat = places.frame.flat(points)
    segments = lines.segments[lines.tree.nearest(shapely.points(flat))]
    shares = lines.shares_nearest(segments, flat)
    feet = lines.points[segments] + shares[:, None] * (lines.points[segments + 1] - lines.points[segments])
    rows = zip(
        lines.marks(segments, shares), sites, places.frame.distances(points, feet).tolist(), strict=True
    )
    return [(line, mark, site, distance) for (line, mark), site, distance in rows]


class _Cuts:
    """Takes each line's marks in ascending order, and makes one node of those at one place."""

    def __init__(self, lines: Lines, places: Places) -> None:
        self._lines, self._places = lines, places
        self._marks: dict[int, dict[float, str]] = defaultdict(dict)

    def are_one(self, point: list[float], other: list[float]) -> bool:
        return math.dist(point[:2], other[:2]) <= self._places.frame.near

    def node_at(self, line: int, mark: float, site: str | None) -> str:
        link, course = self._lines.links[line], self._lines.courses[line]
        foot, earlier = point_at(course, mark), self._marks.get(line, {})
        for other, node in (
            (0, link.tail),
            (len(course) - 1, link.head),
            *[next(reversed(earlier.items()), (0, link.tail))],
        ):
            if self.are_one(foot, point_at(course, other)):
                return node
        self._marks[line][mark] = site or self._places.make("junction", foot)
        return self._marks[line][mark]

    def with_twins(self) -> dict[int, dict[float, str]]:
        """Links on one course, such as a street's two directions or a lane along it, are cut alike."""
        between, courses = defaultdict(list), self._lines.courses
        for line, link in enumerate(self._lines.links):
            between[frozenset((link.tail, link.head))].append(line)
        marks: dict[int, dict[float, str]] = defaultdict(dict)
        for line, own in self._marks.items():
            link, last = self._lines.links[line], len(courses[line]) - 1
            for twin in between[frozenset((link.tail, link.head))]:
                if courses[twin] == courses[line]:
                    marks[twin] |= own
                elif courses[twin] == courses[line][::-1]:
                    marks[twin] |= {last - mark: node for mark, node in own.items()}
        return marks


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
