"""Bringing the shapes of every table into one frame: that of the links, if they have any."""

import numpy as np

from solver.formats.maps import crs
from solver.formats.maps.frame import Frame, frame_of
from solver.formats.maps.geometry import (
    as_array,
    could_be_degrees,
    fit_the_globe,
    look_like_degrees,
    moved,
    off_the_globe,
)
from solver.formats.report import Report
from solver.formats.settings import ReadSettings, Role
from solver.formats.table import Table
from solver.model.faults import quoted
from solver.network.dtypes import Floats

_PLANE = "plane"
"""In place of a system: coordinates that are not tied to the Earth."""


def align(
    tables: list[Table], base: Frame | None, sets_lengths: bool, settings: ReadSettings, report: Report
) -> Frame:
    """`base` is that of a JSON instance's nodes. `sets_lengths` says that costs may depend on coordinates."""
    points = {table: xy for table in tables if len(xy := as_array(table.shapes or []))}
    if not points:
        return base or Frame()
    systems = {table: _stated(table, points[table], settings, report) for table in points}
    stated = [system for system in systems.values() if system]
    if base:
        stated.insert(0, crs.WGS84 if base.coordinates == "lonlat" else base.system or _PLANE)
    target = next((system for system in stated if system != _PLANE), None) or next(iter(stated), None)
    target = target or _guessed(points, sets_lengths, report)
    is_lonlat = target != _PLANE and crs.is_geographic(target)
    held_in = crs.WGS84 if is_lonlat else target

    known = [points[table] for table in points if systems[table] == target]
    is_mixed = False
    for table in points:
        own = systems[table] or _like_the_others(table, points[table], target, known, report)
        if (own == _PLANE) != (target == _PLANE):
            cause = (
                "its coordinate system is not stated, and is not the others': give --crs, as in EPSG:27700"
            )
            report.stop(cause, table.source, setting="crs")
        if own == crs.WGS84:
            _check_degrees(table, points[table], settings, report)
        if own != held_in:
            points[table], is_mixed = _move(table, own, held_in, report), True

    system = None if target in (_PLANE, crs.WGS84) else target
    frame = frame_of(
        np.concatenate(list(points.values())), "lonlat" if is_lonlat else "plane", system, is_mixed
    )
    if system:
        scale = " It is not true to scale, so lengths are taken on the ground." * frame.is_distorted
        report.note(f"The coordinate system is {crs.title_of(system)}.{scale}")
    return frame


def _stated(table: Table, points: Floats, settings: ReadSettings, report: Report) -> str | None:
    system = crs.known_system(table.crs) if table.crs else None
    if system and settings.coordinates != "plane":
        return system
    if system:
        return _PLANE
    if settings.crs and not (table.coordinates == "lonlat" and fit_the_globe(points)):
        return crs.known_system(settings.crs)
    if table.crs and not settings.coordinates:
        report.warn(
            f"{table.source}: the coordinate system {quoted(table.crs)} is not known. Give --crs to name it."
        )
    coordinates = settings.coordinates or table.coordinates
    return coordinates and (crs.WGS84 if coordinates == "lonlat" else _PLANE)


def _guessed(points: dict[Table, Floats], sets_lengths: bool, report: Report) -> str:
    table = next((table for table in points if table.kind == "nodes"), next(iter(points)))
    if not all(map(fit_the_globe, points.values())):
        return _PLANE
    if look_like_degrees(points[table]) and (table.kind == "links" or not sets_lengths):
        say = report.warn if table.kind == "links" else report.note
        say(
            f"{table.source}: the coordinates look like longitude and latitude, and are read so. "
            "If they are not, give --coordinates plane."
        )
        return crs.WGS84
    if sets_lengths and could_be_degrees(points[table]):
        report.warn(
            f"{table.source}: the coordinates are read as a plane, but could be degrees. "
            "If they are, give --coordinates lonlat for lengths in km."
        )
    return _PLANE


def _like_the_others(table: Table, points: Floats, target: str, known: list[Floats], report: Report) -> str:
    """The system of a table that states none."""
    if target == _PLANE:
        return target
    if crs.is_geographic(target):
        return target if fit_the_globe(points) else _PLANE
    if fit_the_globe(points) and known and not any(map(fit_the_globe, known)):
        report.warn(
            f"{table.source}: read the coordinates as longitude and latitude. If they are not, give --crs."
        )
        return crs.WGS84
    return target


def _check_degrees(table: Table, points: Floats, settings: ReadSettings, report: Report) -> None:
    # A line drawn across the date line may run on past 180.
    turns = 2 if table.kind == "links" else 1
    for row, shape in enumerate([] if fit_the_globe(points) else table.shapes or []):
        causes = (off_the_globe(0 if abs(lon) <= 180 * turns else lon, lat) for lon, lat, *_ in shape)
        if cause := next(filter(None, causes), None):
            roles: tuple[Role, ...] = ("lat", "y", "geometry") if cause.startswith("lat") else ("lon", "x")
            report.add(
                table.fault(cause, row, next((table.columns[r] for r in roles if r in table.columns), None))
            )
    is_grid = len(points) > 3 and "lon" in table.columns and not (points % 1).any()
    if is_grid and not settings.coordinates:
        report.warn(
            f"{table.source}: every longitude and latitude is a whole number. "
            "If they are grid positions, give --coordinates plane."
        )


def _move(table: Table, source: str, target: str, report: Report) -> Floats:
    report.raise_any()
    shapes, titles = table.shapes or [], (crs.title_of(source), crs.title_of(target))
    if not (placed := moved(shapes, source, target)):
        cause = "not all of its coordinates in {} have a place in {}: check its coordinate system"
        cause += ", or --crs" * (not table.crs)
        report.stop(cause.format(*titles), table.source)
    for shape, positions in zip(shapes, placed, strict=True):
        shape[:] = positions or []
    report.note("{}: moved from {} into {}.".format(table.source, *titles))
    return as_array(shapes)
