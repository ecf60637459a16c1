"""Points, lines and polygons from GeoJSON or WKT, checked and made into shapes."""

import json
import re
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np

from solver.formats.maps.crs import transformed
from solver.formats.table import Shape
from solver.model.fields import LARGEST_NUMBER
from solver.network.dtypes import Floats

_WKT = re.compile(r"(?:SRID=(\d+);)?\s*((?:MULTI)?(?:POINT|LINESTRING|POLYGON)[^\0]*)", re.IGNORECASE)
_NUMBERS = (float, int)
_NO_POSITION = "a position is two or three finite numbers, such as [lon, lat]"
_GROUPS = {"Point": "points", "LineString": "lines", "Polygon": "areas"}


class BrokenLine(list[list[float]]):
    """Parts that do not meet, one after another. Each of `gaps` is the last position of a part."""

    gaps: tuple[int, ...] = ()


def shape_of(geometry: dict[str, Any] | None) -> tuple[str, Shape]:
    """What a GeoJSON geometry is, and its line, its point or its centre; or raise `ValueError`."""
    if not geometry or geometry.get("coordinates") == []:
        return "bare", []
    kind, parts = str(geometry.get("type")), geometry.get("coordinates")
    group = _GROUPS.get(kind.removeprefix("Multi"))
    parts = parts if kind.startswith("Multi") else [parts]
    if group is None or not isinstance(parts, list) or (group == "points" and len(parts) > 1):
        return "other", []
    if group == "points":
        return group, _positions(parts, 1)
    if group == "lines":
        return group, _joined([_positions(part, 2) for part in parts])
    return group, [_centre(parts)]


def parse_wkt(text: str) -> tuple[str, Shape, str | None]:
    """As `shape_of`, and the EPSG code that the text starts with, if any."""
    import shapely

    match = _WKT.fullmatch(text)
    with np.errstate(all="ignore"):
        geometry = shapely.from_wkt(match[2], on_invalid="ignore") if match else None
    if match is None or geometry is None:
        raise ValueError("this is not a WKT point, line or polygon (to ignore it, give --column geometry=)")
    return *shape_of(None if geometry.is_empty else json.loads(shapely.to_geojson(geometry))), match[1]


def _positions(value: Any, fewest: int) -> Shape:
    if not isinstance(value, list) or len(value) < fewest:
        raise ValueError("a line needs a list of at least two positions")
    for position in value:
        if type(position) is not list or len(position) < 2:
            raise ValueError(_NO_POSITION)
        for number in position:
            if type(number) not in _NUMBERS or not -LARGEST_NUMBER <= number <= LARGEST_NUMBER:
                raise ValueError(_NO_POSITION)
        del position[3:]
    return value


def _joined(parts: list[Shape]) -> Shape:
    line, gaps = parts[0], []
    for part in parts[1:]:
        if line[-1] in (part[0], part[-1]):
            line += (part if part[0] == line[-1] else part[::-1])[1:]
        else:
            gaps.append(len(line) - 1)
            line += part
    if not gaps:
        return line
    broken = BrokenLine(line)
    broken.gaps = tuple(gaps)
    return broken


def _centre(polygons: list[Any]) -> list[float]:
    import shapely

    if not all(isinstance(rings, list) and rings for rings in polygons):
        raise ValueError("a polygon is a list of rings")
    rings = [[[position[:2] for position in _positions(ring, 3)] for ring in rings] for rings in polygons]
    centre = shapely.MultiPolygon([(shell, holes) for shell, *holes in rings]).centroid
    return [centre.x, centre.y]


def as_array(shapes: Sequence[Shape]) -> Floats:
    """Every position of every shape, without heights."""
    numbers = np.fromiter(chain.from_iterable(chain.from_iterable(shapes)), np.float64)
    if len(numbers) > 2 * sum(map(len, shapes)):
        numbers = np.array([position[:2] for shape in shapes for position in shape], np.float64)
    return numbers.reshape(-1, 2)


def moved(shapes: Sequence[Shape | None], source: str, target: str) -> list[Shape | None] | None:
    """The shapes in another coordinate system, with their heights; None if some have no place there."""
    points = transformed(as_array([shape for shape in shapes if shape]), source, target)
    if not np.isfinite(points).all():
        return None
    positions = iter(points.tolist())
    return [shape and [next(positions) + position[2:] for position in shape] for shape in shapes]


def off_the_globe(lon: float, lat: float) -> str | None:
    if abs(lat) > 90:
        advice = "are longitude and latitude swapped? For a plane, give --crs or --coordinates plane"
        return f"latitude {lat:.10g} is outside -90 to 90: {advice}"
    if abs(lon) > 180:
        return f"longitude {lon:.10g} is outside -180 to 180: for a plane, give --crs or --coordinates plane"
    return None


def fit_the_globe(points: Floats) -> bool:
    return bool((np.abs(points) <= (180, 90)).all())


def could_be_degrees(points: Floats) -> bool:
    return (
        len(points) > 1 and fit_the_globe(points) and np.abs(points).max() > 10 and bool((points % 1).any())
    )


def look_like_degrees(points: Floats) -> bool:
    """A small patch well away from (0, 0), within range and finely given: seldom true of a plane."""
    if not could_be_degrees(points):
        return False
    extent, distance = np.ptp(points, axis=0).max(), np.abs(points).min(axis=0).max()
    return bool(extent < 10 and distance > max(10, 4 * extent) and (points != points.round(2)).any())
