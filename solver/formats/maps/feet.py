"""The point of the network at which each site is best joined."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.formats.maps.components import Components
from solver.formats.maps.geometry import as_array
from solver.formats.maps.lines import Lines
from solver.formats.tables.demand import Trip
from solver.formats.tables.link import DraftLink
from solver.formats.tables.places import Places
from solver.formats.tables.supply import Supply
from solver.network.dtypes import Ints

# A part of the network with less than this share of the largest one's length is a stray path.
_STRAY = 0.1
_MOST_PARTS = 8


class Foot(NamedTuple):
    line: int
    mark: float
    site: str
    distance: float


class Journeys:
    """The places on the map between which the demand has to travel."""

    def __init__(self, trips: Sequence[Trip], supply: Supply) -> None:
        """`trips` are those besides the supply's loads."""
        behind = {link.head: link.tail for link in supply.connections}
        self.trips, self.plants = trips, supply.plants
        self.loads = [behind.get(load.destination, load.destination) for load in supply.loads]

    @cached_property
    def sites(self) -> dict[str, None]:
        ends = [node for trip in self.trips for node in (trip.origin, trip.destination)]
        return dict.fromkeys(self.plants + self.loads + ends)

    def parted(self, part: dict[str, int]) -> set[int]:
        """The parts that hold only one end of some journey, if each site is in the given one."""
        fed, loaded = ({part[node] for node in nodes if node in part} for nodes in (self.plants, self.loads))
        pairs = {(part.get(trip.origin, -1), part.get(trip.destination, -1)) for trip in self.trips}
        return (fed ^ loaded) | {
            own for pair in pairs if pair[0] != pair[1] and -1 not in pair for own in pair
        }


def choose_feet(
    lines: Lines,
    sites: list[str],
    links: list[DraftLink],
    journeys: Journeys,
    places: Places,
    snap: float | None,
) -> Iterable[Foot]:
    """The nearest point, unless that leads nowhere or is off the ground, and a better one is within `snap`.

    `lines` are those of `links` that can be joined.
    """
    metres, reach = places.frame.metres or 1, -1 if snap is None else snap
    feet = {foot.site: foot for foot in _nearest(lines, None, sites, places)}

    def move(sites: list[str], among: Ints) -> list[Foot]:
        """Returns the feet that are out of reach."""
        found = _nearest(lines, among, sites, places) if sites and len(among) else []
        feet.update({foot.site: foot for foot in found if foot.distance * metres <= reach})
        return [foot for foot in found if foot.distance * metres > reach]

    is_raised = np.array([bool(link.levels and all(link.levels)) for link in lines.links])
    near = places.frame.near_metres
    move(
        [f.site for f in feet.values() if is_raised[f.line] and f.distance * metres > near],
        np.flatnonzero(~is_raised),
    )

    parts = Components([link for link in links if link.is_usable])
    if parts.of_node.any():
        of_line = parts.of_node[[parts.index[link.tail] for link in lines.links]]
        part = {node: int(parts.of_node[parts.index[node]]) for node in journeys.sites if node in parts.index}
        parted = journeys.parted(part | {site: int(of_line[foot.line]) for site, foot in feet.items()})
        size = np.bincount(of_line, lines.lengths)
        lost = [site for site, foot in feet.items() if of_line[foot.line] in parted]
        for larger in np.argsort(-size, kind="stable")[:_MOST_PARTS]:
            lost = [site for site in lost if size[of_line[feet[site].line]] < size[larger]]
            for foot in move(lost, np.flatnonzero(of_line == larger)):
                if size[of_line[feet[foot.site].line]] < _STRAY * size[larger]:
                    places.off_the_lines.setdefault(foot.site, foot.distance * metres)
    return feet.values()


def _nearest(lines: Lines, among: Ints | None, sites: list[str], places: Places) -> list[Foot]:
    import shapely

    own = lines if among is None else Lines([lines.links[line] for line in among.tolist()], places)
    points = as_array([[places.positions[site] for site in sites]])
    flat = places.frame.flat(points)
    segments = own.segments[own.tree.nearest(shapely.points(flat))]
    shares = own.shares_nearest(segments, flat)
    distances = places.frame.distances(points, own.points_along(segments, shares)).tolist()
    return [
        Foot(line if among is None else int(among[line]), mark, site, distance)
        for (line, mark), site, distance in zip(own.marks(segments, shares), sites, distances, strict=True)
    ]
