"""The lines of many links in one array, to be measured, searched and cut."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from solver.formats.maps.geometry import BrokenLine, as_array
from solver.formats.table import Shape
from solver.formats.tables.link import DraftLink
from solver.formats.tables.places import Places
from solver.network.dtypes import Floats, Ints

Marks = Mapping[float, str]
"""Where to cut a line, and the node there or "". 2.25 is a quarter of the way from vertex 2 to the next."""
_PAIRS_AT_A_TIME = 500_000
# With fewer boxes than this for each segment, most segments can be ruled out before they are indexed.
_FEW = 0.01
_MOST_PAIRS, _USUAL_PAIRS_EACH = 20_000_000, 20


class TooTangled(Exception):
    """Far more pairs of segments lie side by side than on any real map."""


def course_of(link: DraftLink, positions: Mapping[str, list[float]]) -> Shape:
    """Its line, or else the straight one between its ends, or else none."""
    if link.line or link.tail not in positions or link.head not in positions:
        return link.line
    return [positions[link.tail], positions[link.head]]


def point_at(course: Shape, mark: float) -> list[float]:
    vertex, share = int(mark), mark % 1
    if not share:
        return course[vertex]
    return [a + share * (b - a) for a, b in zip(course[vertex], course[vertex + 1], strict=False)]


class Lines:
    """A segment goes by the index of its first vertex."""

    def __init__(self, links: Sequence[DraftLink], places: Places) -> None:
        self.links, self.frame = links, places.frame
        self.courses = [link.line or course_of(link, places.positions) for link in links]
        self.points = as_array(self.courses)
        self.flat = self.frame.flat(self.points)
        sizes = np.array([len(course) for course in self.courses], np.int64)
        self.first, self.last = np.cumsum(sizes) - sizes, np.cumsum(sizes) - 1
        self.owner = np.repeat(np.arange(len(links)), sizes)
        has_next = np.ones(len(self.points), np.bool_)
        has_next[self.last] = False
        for line, course in enumerate(self.courses):
            if isinstance(course, BrokenLine):
                has_next[self.first[line] + np.array(course.gaps)] = False
        self.segments = np.flatnonzero(has_next)

    @cached_property
    def steps(self) -> Floats:
        """The length from each vertex to the next of its line."""
        steps = np.zeros(len(self.points))
        steps[self.segments] = self.frame.distances(
            self.points[self.segments], self.points[self.segments + 1]
        )
        return steps

    @cached_property
    def lengths(self) -> list[float]:
        lengths: list[float] = np.bincount(self.owner, self.steps, len(self.links)).tolist()
        return lengths

    @cached_property
    def tree(self) -> Any:
        """Of the segments, in the order of `segments`."""
        return self._tree_of(self.segments)

    def _tree_of(self, segments: Ints) -> Any:
        import shapely

        return shapely.STRtree(
            shapely.linestrings(np.stack([self.flat[segments], self.flat[segments + 1]], axis=1))
        )

    def segments_in(self, lows: Floats, highs: Floats, boxes: Any = None) -> Iterator[tuple[Ints, Ints]]:
        """Pairs of a box and a segment whose bounds meet it, in batches of bounded size that split no box.

        `boxes` are shapes with these bounds, if the caller has them already.
        """
        import shapely

        starts, ends = self.flat[self.segments], self.flat[self.segments + 1]
        own_lows, own_highs = np.minimum(starts, ends), np.maximum(starts, ends)
        segments = self.segments
        if len(lows) < _FEW * len(segments):
            segments = segments[_most_overlaps(own_lows, own_highs, lows, highs) > 0]
        tree = self.tree if segments is self.segments else self._tree_of(segments)
        batch = np.cumsum(_most_overlaps(lows, highs, own_lows, own_highs)) // _PAIRS_AT_A_TIME
        boxes = shapely.linestrings(np.stack([lows, highs], axis=1)) if boxes is None else boxes
        pairs_left = _MOST_PAIRS + _USUAL_PAIRS_EACH * len(lows)
        for asked in np.split(np.arange(len(lows)), np.flatnonzero(np.diff(batch)) + 1):
            box, hit = tree.query(boxes[asked])
            if (pairs_left := pairs_left - len(hit)) < 0:
                raise TooTangled
            yield asked[box], segments[hit]

    def feet_within(self, flat_points: Floats, radii: Floats) -> Iterator[tuple[Ints, Ints, Floats]]:
        """Batches of a point, a segment within its radius, and how far along that the nearest point lies."""
        for point, segment in self.segments_in(flat_points - radii[:, None], flat_points + radii[:, None]):
            share = self.shares_nearest(segment, flat_points[point])
            offset = self.frame.flat(self.points_along(segment, share)) - flat_points[point]
            is_near = np.hypot(*offset.T) <= radii[point]
            yield point[is_near], segment[is_near], share[is_near]

    def points_along(self, segments: Ints, shares: Floats) -> Floats:
        starts = self.points[segments]
        return np.asarray(starts + shares[:, None] * (self.points[segments + 1] - starts))

    def shares_nearest(self, segments: Ints, flat_points: Floats) -> Floats:
        """How far along each segment its nearest point to the given one lies."""
        start, run = self.flat[segments], self.flat[segments + 1] - self.flat[segments]
        along = ((flat_points - start) * run).sum(axis=1) / np.maximum((run**2).sum(axis=1), 1e-300)
        return np.asarray(along.clip(0, 1))

    def marks(self, segments: Ints, shares: Floats | float = 0) -> list[tuple[int, float]]:
        """Each as its line, and its mark on that."""
        lines = self.owner[segments]
        return list(zip(lines.tolist(), (segments - self.first[lines] + shares).tolist(), strict=True))

    def cut(self, marks: Mapping[int, Marks]) -> dict[DraftLink, list[DraftLink]]:
        """The pieces of each marked link. They share its length and its costs by their own lengths."""
        steps = self.steps.tolist() if marks else []
        return {
            self.links[line]: _pieces(
                self.links[line], self.courses[line], steps[self.first[line] : self.last[line] + 1], own
            )
            for line, own in marks.items()
        }


def _most_overlaps(lows: Floats, highs: Floats, other_lows: Floats, other_highs: Floats) -> Ints:
    """No more of the other boxes meet each box than overlap it along either axis."""
    along = (
        np.searchsorted(np.sort(other_lows[:, k]), highs[:, k], "right")
        - np.searchsorted(np.sort(other_highs[:, k]), lows[:, k])
        for k in (0, 1)
    )
    return np.asarray(np.minimum(*along))


def _pieces(link: DraftLink, course: Shape, steps: list[float], marks: Marks) -> list[DraftLink]:
    along = [0.0]
    for step in steps:
        along.append(along[-1] + step)
    last = len(course) - 1
    stops = sorted({**marks, 0: link.tail, last: link.head}.items())
    gaps, pieces = getattr(course, "gaps", ()), list[DraftLink]()
    for (start, tail), (end, head) in pairwise(stops):
        if start in gaps and end == start + 1 and not link.tail:
            continue
        from_, to = (along[int(mark)] + mark % 1 * steps[int(mark)] for mark in (start, end))
        share = (to - from_) / along[-1] if along[-1] else 1 / (len(stops) - 1)
        inner = course[int(start) + 1 : int(end) + bool(end % 1)]
        line = [point_at(course, start), *inner, point_at(course, end)] if link.line else []
        pieces.append(link.piece(len(pieces) + 1, tail, head, line, share, (start / last, end / last)))
    if len(pieces) == 1:
        pieces[0].id = link.id
    return pieces


def with_pieces(links: Sequence[DraftLink], pieces: Mapping[DraftLink, list[DraftLink]]) -> list[DraftLink]:
    return [piece for link in links for piece in pieces.get(link, (link,))]
