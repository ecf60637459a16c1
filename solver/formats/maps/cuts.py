"""New nodes part of the way along lines."""

import math
from collections import defaultdict

from solver.formats.maps.lines import Lines, point_at
from solver.formats.tables.places import Places


class LineCuts:
    """Takes each line's marks in ascending order, and makes one node of those at one place."""

    def __init__(self, lines: Lines, places: Places, near: float) -> None:
        self._lines, self._places, self._near = lines, places, near
        self._marks: dict[int, dict[float, str]] = defaultdict(dict)

    def are_one(self, point: list[float], other: list[float]) -> bool:
        return math.dist(point[:2], other[:2]) <= self._near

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
