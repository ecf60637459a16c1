"""Numbers as people write them: 1234.5, 1,234.5, 1.234,5, 1 234,5, $1,234."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from solver.formats.settings import Decimal
from solver.formats.table import Cell

_CURRENCY = re.compile(r"^[$€£¥₹₩] ?| ?[$€£¥₹₩円]$")
_UNIT = re.compile(
    r"(?<=\d) ?((?:[$€£]|EUR|USD|GBP|min)?/k?m|"
    r"km/h|mph|km|m|mi|miles|ft|min|mins|h|s|t|kg|EUR|USD|GBP|JPY|[kM]Wh?|°)$"
)
CLOCK_TIME = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?", re.ASCII)
_LONGEST = 400


def _grammar(mark: str, grouping: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{grouping} '’])(?:\d{{2,3}}(?P=gap))*\d{{3}}(?:{mark}\d*)?"
    return re.compile(rf"[+-]?(?:(?:\d+(?:{mark}\d*)?|{mark}\d+)(?:[eE][+-]?\d+)?|{grouped})", re.ASCII)


_WITH_POINT, _WITH_COMMA = _grammar(r"\.", ","), _grammar(",", ".")
_PLAINLY_WITH_POINT = re.compile(r"\d+\.(\d{1,2}|\d{4,})", re.ASCII)
_POINT_TO_PLAIN, _COMMA_TO_PLAIN = str.maketrans("", "", ", '’"), str.maketrans(",", ".", ". '’")


class Readings(NamedTuple):
    """What a text means under each decimal mark; None where it is no number."""

    point: float | None
    comma: float | None

    @property
    def is_ambiguous(self) -> bool:
        return self.point is not None and self.comma is not None and self.point != self.comma


def readings_of(text: str) -> Readings:
    if len(text) > _LONGEST:
        return Readings(None, None)
    if _PLAINLY_WITH_POINT.fullmatch(text):
        return Readings(float(text), None)
    if not text.isascii():
        text = unicodedata.normalize("NFKC", re.sub("[²³¹]", "?", text)).replace("−", "-")
    text = _CURRENCY.sub("", text)
    return Readings(
        float(text.translate(_POINT_TO_PLAIN)) if _WITH_POINT.fullmatch(text) else None,
        float(text.translate(_COMMA_TO_PLAIN)) if _WITH_COMMA.fullmatch(text) else None,
    )


def unit_of_cells(cells: Iterable[Cell]) -> str | None:
    first = next((cell for cell in cells if cell != ""), None)
    return match[1] if isinstance(first, str) and (match := _UNIT.search(first)) else None


def without_shared_unit(cells: list[Cell]) -> list[Cell]:
    """Drop the `km` of `12 km`, but only if every cell has that unit."""
    if not (unit := unit_of_cells(cells)):
        return cells
    if not all(isinstance(cell, str) and (not cell or cell.endswith(unit)) for cell in cells):
        return cells
    return [cell.removesuffix(unit).rstrip() or cell for cell in cells]


def marks_shown(readings: Iterable[Readings]) -> set[Decimal]:
    """The decimal marks of the numbers that can be read only one way."""
    sides = {(point is None, comma is None) for point, comma in readings}
    marks: dict[tuple[bool, bool], Decimal] = {(False, True): "point", (True, False): "comma"}
    return {marks[side] for side in sides if side in marks}


def looks_numeric(cell: Cell) -> bool:
    if isinstance(cell, str):
        return readings_of(cell) != (None, None)
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def tidy(number: float) -> float:
    """Whole numbers are written without a point."""
    return int(number) if math.isfinite(number) and number == int(number) and abs(number) < 2**53 else number
