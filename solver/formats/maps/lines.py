"""The lines of many links in one array, to be measured, searched and cut."""

from collections.abc import Mapping, Sequence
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
        self.courses = [course_of(link, places.positions) for link in links]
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
        import shapely

        ends = np.stack([self.flat[self.segments], self.flat[self.segments + 1]], axis=1)
        return shapely.STRtree(shapely.linestrings(ends))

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


def _pieces(link: DraftLink, course: Shape, steps: list[float], marks: Marks) -> list[DraftLink]:
    along = [0.0]
    for step in steps:
        along.append(along[-1] + step)
    stops = sorted({**marks, 0: link.tail, len(course) - 1: link.head}.items())
    gaps, pieces = getattr(course, "gaps", ()), list[DraftLink]()
    for (start, tail), (end, head) in pairwise(stops):
        if start in gaps and end == start + 1 and not link.tail:
            continue
        from_, to = (along[int(mark)] + mark % 1 * steps[int(mark)] for mark in (start, end))
        share = (to - from_) / along[-1] if along[-1] else 1 / (len(stops) - 1)
        inner = course[int(start) + 1 : int(end) + bool(end % 1)]
        line = [point_at(course, start), *inner, point_at(course, end)] if link.line else []
        pieces.append(link.piece(len(pieces) + 1, tail, head, line, share))
    if len(pieces) == 1:
        pieces[0].id = link.id
    return pieces


def with_pieces(links: Sequence[DraftLink], pieces: Mapping[DraftLink, list[DraftLink]]) -> list[DraftLink]:
    return [piece for link in links for piece in pieces.get(link, (link,))]
