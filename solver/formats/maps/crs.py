"""Coordinate systems, by pyproj. PROJ is given no text that could name a file, and no network."""

import re
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from solver.network.dtypes import Floats

if TYPE_CHECKING:
    from pyproj import CRS

WGS84 = "EPSG:4326"
NAMES_A_FILE = re.compile(r"(?i)(proj|init|grids|file)\s*=|PROJ4|PARAMETERFILE|GEOIDMODEL")
"""A PROJ string, alone or within WKT, and WKT's own references to grids."""

_CODE = re.compile(
    r"(?:urn:ogc:def:crs:|https?://www\.opengis\.net/def/crs/|\+init=)?"
    r"(?:(EPSG|ESRI|IGNF|OGC|CRS)(?:[:/][\d.]*(?=[:/]))?[:/ ]?)?(\d{2,7}|(?<=:)\w{1,20}|CRS84)",
    re.IGNORECASE,
)
_WKT = re.compile(r"[A-Z_]{6,16}\s*\[", re.IGNORECASE)
_OWN_CODE = re.compile(r'(?:AUTHORITY|ID)\["(EPSG|ESRI)",\s*"?(\d{4,6})"?\]\s*\]$')
_PLAIN_PROJ_STRING = re.compile(
    r"(\+(proj|zone|south|ellps|datum|units|towgs84|no_defs|type|[abkR]|rf|k_0|pm|[xy]_0|l(at|on)_\w{1,2})"
    r"(=[\w.,+-]+)?(\s+|$))+"
)
_LONGEST = 10_000


@lru_cache(maxsize=32)
def known_system(text: str) -> str | None:
    """The system's code, or else the text. None if it is unknown, not on the Earth, or refers to a file."""
    text = text.strip()
    if len(text) > _LONGEST:
        return None
    if code := _CODE.fullmatch(text) or (NAMES_A_FILE.search(text) and _OWN_CODE.search(text)) or None:
        text = f"{(code[1] or 'EPSG').upper()}:{code[2].upper()}"
        if text == WGS84 or text.endswith((":CRS84", "CRS:84")):
            return WGS84
    elif not (_PLAIN_PROJ_STRING.fullmatch(text) or (_WKT.match(text) and not NAMES_A_FILE.search(text))):
        return None
    pyproj = _pyproj()
    try:
        crs = pyproj.CRS(text)
        crs = crs.sub_crs_list[0] if crs.is_compound else crs
        if not (crs.is_projected or crs.is_geographic) or crs.name.lower().startswith("undefined"):
            return None
        authority = crs.to_authority(min_confidence=90)
        name = ":".join(authority) if authority else text
        _transformer(name, WGS84)
    except (pyproj.exceptions.ProjError, UnicodeError):
        return None
    return WGS84 if name == "OGC:CRS84" else name


def coded_system(text: str) -> str | None:
    """As `known_system`, but only for a code, so that PROJ reads none of the user's own text."""
    return known_system(text) if _CODE.fullmatch(text.strip()) else None


def is_geographic(system: str) -> bool:
    return system == WGS84 or bool(_crs(system).is_geographic)


def title_of(system: str) -> str:
    return "WGS 84" if system == WGS84 else _crs(system).name[:80]


def unit_of(system: str) -> tuple[str, float]:
    """A projected system's unit, and its size in metres."""
    axis = _crs(system).axis_info[0]
    return axis.unit_name[:40], axis.unit_conversion_factor


def transformed(points: Floats, source: str, target: str) -> Floats:
    """Always x or longitude first. A point that has no place in `target` becomes infinite."""
    if source == target or not len(points):
        return points
    return np.column_stack(_transformer(source, target).transform(*points.T.tolist()))


def true_metres(starts: Floats, ends: Floats, system: str) -> Floats:
    if not len(starts):
        return np.zeros(0)
    ends_in_degrees = np.hstack([transformed(points, system, WGS84) for points in (starts, ends)])
    return np.array(_pyproj().Geod(ellps="WGS84").inv(*ends_in_degrees.T.tolist())[2])


@lru_cache(maxsize=32)
def _crs(system: str) -> "CRS":
    crs: CRS = _pyproj().CRS(system)
    return crs


@lru_cache(maxsize=32)
def _transformer(source: str, target: str) -> Any:
    return _pyproj().Transformer.from_crs(source, target, always_xy=True)


def _pyproj() -> Any:
    import pyproj  # Slow to import, and most files need none of it.

    pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]
    return pyproj
