"""Labels on the report's map, kept clear of one another."""

import math
from collections.abc import Iterable
from xml.etree.ElementTree import Element

from solver.formats.writers.document.markup import tag
from solver.formats.writers.sheet import shortened

_LETTER, _LINE, _LONGEST = 7.0, 15.0, 26
# Places ever further from a point, each turned by the golden angle from the last.
_SPIRAL = [(9 * k**0.5 * math.cos(2.4 * k), 9 * k**0.5 * math.sin(2.4 * k)) for k in range(400)]


class Labels:
    def __init__(self, svg: Element, width: float, height: float, margin: float) -> None:
        self._svg, self._taken = svg, list[tuple[float, float, float]]()
        self._left, self._right = 8 - margin, width - margin - 8
        self._top, self._bottom = _LINE - margin, height + margin - 8

    def add_if_free(self, kind: str, text: str, x: float, y: float, rises: Iterable[float]) -> None:
        text = shortened(text, _LONGEST)
        if place := self._first_free(text, ((x, y + rise) for rise in rises)):
            self._write(kind, text, *place)

    def add_surely(self, kind: str, text: str, x: float, y: float) -> None:
        """As near as it fits, with a line to its point if that is some way off."""
        text = shortened(text, _LONGEST)
        at_x, at_y = self._first_free(text, ((x + dx, y + 4 + dy) for dx, dy in _SPIRAL)) or (x, y + 4)
        if abs(at_x - x) > _LETTER * len(text) / 2 + 2 or abs(at_y - 4 - y) > 10:
            tag(self._svg, "path", "leader", d=f"M{x:.1f},{y:.1f} {at_x:.1f},{at_y - 4:.1f}")
        width = _LETTER * len(text) + 8
        tag(self._svg, "rect", kind, x=at_x - width / 2, y=at_y - 11.5, width=width, height=_LINE, rx=4)
        self._write(kind, text, at_x, at_y)

    def _first_free(self, text: str, places: Iterable[tuple[float, float]]) -> tuple[float, float] | None:
        half = _LETTER * len(text) / 2
        for x, y in places:
            x, y = min(max(x, self._left + half), self._right - half), min(max(y, self._top), self._bottom)
            if all(abs(x - a) > half + other + 8 or abs(y - b) > _LINE for a, b, other in self._taken):
                return x, y
        return None

    def _write(self, kind: str, text: str, x: float, y: float) -> None:
        self._taken.append((x, y, _LETTER * len(text) / 2))
        tag(self._svg, "text", kind, text, x=x, y=y)
