"""The ends of lines that lead nowhere, and the other lines that lie near them."""

from typing import NamedTuple

import numpy as np

from solver.formats.maps.components import Components
from solver.formats.maps.feet import Journeys
from solver.formats.maps.levels import Levels
from solver.formats.maps.lines import Lines, course_of
from solver.formats.tables.link import DraftLink
from solver.formats.tables.places import Places
from solver.network.dtypes import Floats, Ints, Mask

# A hand-drawn end misses by a few metres, and by more on a long line, which was drawn on a coarser map.
_LEAST_REACH, _MOST_REACH, _REACH_PER_LENGTH = 5, 50, 0.02
# Without a unit, five may be the size of the whole map.
_LEAST_PER_USUAL_LENGTH = 0.05
_MOST_LINES_AT_AN_END = 8


class Miss(NamedTuple):
    distance: float
    node: str
    own_line: int
    line: int
    """The one that is missed, and the nearest `mark` on it."""
    mark: float


def find_misses(
    links: list[DraftLink], journeys: Journeys, places: Places, tolerance: float | None
) -> tuple[Lines, list[Miss]]:
    """Each loose end with every line within the `tolerance`, or else with one that it seems meant for.

    An end is loose if it is a dead end, or if its part of the network is not the largest. Ends that a table
    names are not: their ids say what they join. The nearest come first.
    """
    if all("from" in table.columns for table in {link.table for link in links}):
        return Lines([], places), []
    ends = _LooseEnds([k for k in links if k.is_usable and course_of(k, places.positions)])
    if not len(ends.nodes):
        return Lines([], places), []
    lines = Lines(ends.links, places)
    return lines, sorted(ends.misses(lines, journeys, tolerance))


class _LooseEnds:
    def __init__(self, links: list[DraftLink]) -> None:
        self.links, self._parts = links, (parts := Components(links))
        is_drawn = np.array(["from" not in link.table.columns for link in links], np.bool_)
        is_dead_end = parts.dead_ends()
        is_loose = is_dead_end | (parts.of_node != np.bincount(parts.of_link, minlength=1).argmax())
        loose = np.flatnonzero(is_drawn[:, None] & is_loose[parts.ends])
        self.nodes, first = np.unique(parts.ends.ravel()[loose], return_index=True)
        self._line, self._is_head = np.divmod(loose[first], 2)
        self._is_dead_end = is_dead_end[self.nodes]

    def misses(self, lines: Lines, journeys: Journeys, tolerance: float | None) -> list[Miss]:
        frame, parts, levels = lines.frame, self._parts, Levels(lines)
        metres, names = frame.metres or 1, list(parts.index)
        vertices = np.where(self._is_head, lines.last[self._line], lines.first[self._line])
        lengths = np.array(lines.lengths) * metres
        reach = (
            _reach(lengths, bool(frame.metres))[self._line]
            if tolerance is None
            else np.full(len(vertices), tolerance)
        )
        # Within one part, a stub lies near the line that it hangs from, and a house near the next one's pipe.
        has_demand = np.array([names[node] in journeys.sites for node in self.nodes.tolist()])
        within_part = np.where(has_demand, 0, np.minimum(reach, lengths[self._line] / 2))
        reach, within_part = (np.maximum(own, frame.near_metres) for own in (reach, within_part))

        found = []
        radii = 1.1 * reach / frame.metres_per_step(lines.points[vertices])
        for end, segment, share in lines.feet_within(lines.flat[vertices], radii):
            line, node, is_dead_end = lines.owner[segment], self.nodes[end], self._is_dead_end[end]
            distance = metres * frame.distances(
                lines.points[vertices[end]], lines.points_along(segment, share)
            )
            is_apart = parts.of_link[line] != parts.of_node[node]
            counts = np.where(is_apart, distance <= reach[end], is_dead_end & (distance <= within_part[end]))
            counts &= (parts.ends[line] != node[:, None]).all(axis=1)
            counts &= levels.reach(vertices[end], is_dead_end, segment, share)
            rows = _nearest(end, line, distance, counts, 1 if tolerance is None else _MOST_LINES_AT_AN_END)
            feet = zip(rows.tolist(), lines.marks(segment[rows], share[rows]), strict=True)
            found += [
                Miss(float(distance[k]), names[node[k]], int(self._line[end[k]]), *foot) for k, foot in feet
            ]
        return found


def _reach(lengths: Floats, are_metres: bool) -> Floats:
    least = (
        _LEAST_REACH if are_metres else min(_LEAST_REACH, _LEAST_PER_USUAL_LENGTH * float(np.median(lengths)))
    )
    return np.asarray((_REACH_PER_LENGTH * lengths).clip(least, _MOST_REACH))


def _nearest(end: Ints, line: Ints, distance: Floats, counts: Mask, most: int) -> Ints:
    """Of the rows that count, each end's `most` nearest lines, each at its nearest point."""
    rows = np.flatnonzero(counts)
    rows = rows[np.lexsort((distance[rows], end[rows]))]
    rows = rows[np.sort(np.unique(end[rows] * (line.max(initial=0) + 1) + line[rows], return_index=True)[1])]
    return rows[np.arange(len(rows)) - np.searchsorted(end[rows], end[rows]) < most]
