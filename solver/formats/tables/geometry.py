"""Points and lines: checking, joining and measuring them, and reading them from WKT."""

import re
from typing import Any

import numpy as np

from solver.formats.settings import Coordinates
from solver.formats.table import Shape
from solver.model.fields import LARGEST_NUMBER
from solver.network.nodes import EARTH_RADIUS_KM

_WKT = re.compile(
    r"(?:SRID=\d+;)?\s*(POINT|LINESTRING|MULTILINESTRING)\s*+(?:ZM|Z|M)?\s*+(\(.*\)|EMPTY)", re.I | re.S
)


def positions(value: Any, fewest: int) -> Shape:
    """Check a list of positions, or raise `ValueError`."""
    if not isinstance(value, list) or len(value) < fewest:
        raise ValueError("a line needs a list of at least two positions")
    for position in value:
        numbers = position if isinstance(position, list) else []
        if len(numbers) < 2 or not all(type(n) in (int, float) and abs(n) <= LARGEST_NUMBER for n in numbers):
            raise ValueError("a position is two or three finite numbers, such as [lon, lat]")
    return [position[:3] for position in value]


def joined_parts(parts: list[Shape]) -> Shape:
    line = list(parts[0])
    for part in parts[1:]:
        if line[-1] not in (part[0], part[-1]):
            raise ValueError("the parts of this line do not join end to end: split it into single lines")
        line += (part if part[0] == line[-1] else part[::-1])[1:]
    return line


def parse_wkt(text: str) -> Shape:
    if not (match := _WKT.fullmatch(text)):
        raise ValueError(
            "this is not a WKT POINT or LINESTRING (to ignore the column, give --column geometry=)"
        )
    if match[2].upper() == "EMPTY":
        return []
    try:
        parts = [
            [[float(number) for number in point.split()] for point in part.split(",")]
            for part in re.findall(r"\(([^()]*)\)", match[2])
        ]
    except ValueError:
        raise ValueError("this WKT holds a coordinate that is not a number") from None
    return joined_parts([positions(part, 1 if match[1].upper() == "POINT" else 2) for part in parts or [[]]])


def length_along(line: Shape, coordinates: Coordinates) -> float:
    """In the plane's units, or in great-circle km."""
    points = np.array([position[:2] for position in line], np.float64)
    if coordinates == "plane":
        return float(np.hypot(*np.diff(points, axis=0).T).sum())
    lon, lat = np.radians(points).T
    haversine = (
        np.sin(np.diff(lat) / 2) ** 2 + np.cos(lat[:-1]) * np.cos(lat[1:]) * np.sin(np.diff(lon) / 2) ** 2
    )
    return float(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine.clip(0, 1))).sum())


def off_the_globe(lon: float, lat: float) -> str | None:
    if abs(lat) > 90:
        advice = "are longitude and latitude swapped? For a plane, give --coordinates plane"
        return f"latitude {lat:.10g} is outside -90 to 90: {advice}"
    if abs(lon) > 180:
        return f"longitude {lon:.10g} is outside -180 to 180: for a plane, give --coordinates plane"
    return None


def look_like_degrees(points: list[list[float]]) -> bool:
    """A small patch well away from (0, 0), within range and finely given: seldom true of a plane."""
    if len(points) < 2:
        return False
    xy = np.array([point[:2] for point in points], np.float64)
    in_range = (np.abs(xy) <= (180, 90)).all()
    extent, distance = np.ptp(xy, axis=0).max(), np.abs(xy).min(axis=0).max()
    return bool(in_range and extent < 10 and distance > max(10, 4 * extent) and (xy != xy.round(2)).any())
