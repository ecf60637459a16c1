"""A design as GeoJSON: RFC 7946 for longitude and latitude, and the same structure otherwise."""

import json
import math
from itertools import pairwise
from typing import Any

from solver.formats.maps.crs import WGS84, known_system
from solver.formats.maps.geometry import moved
from solver.formats.writers.design import DesignView

Position = list[float]


def write_geojson(design: DesignView) -> str:
    lines = [design.line_of(link) for link in design.links]
    lines += [design.line_between(demand.origin, demand.destination) for demand in design.unserved]
    points = [None if math.isnan(position[0]) else [position] for position in design.nodes.position.tolist()]
    shapes, is_lonlat = [*lines, *points], design.nodes.geographic
    system = None if is_lonlat else known_system(design.instance.crs or "")
    if system and (in_degrees := moved(shapes, system, WGS84)):
        shapes, is_lonlat = in_degrees, True

    geometries = iter([_geometry(shape, is_lonlat) for shape in shapes])
    links = [_feature(next(geometries), {"kind": "link", **k.values}, k.metadata) for k in design.links]
    unserved = [_feature(next(geometries), {"kind": "unserved", **k.values}, None) for k in design.unserved]
    rows = zip(geometries, design.node_values(), design.node_metadata(), strict=True)
    nodes = [_feature(geometry, {"kind": "node", **values}, metadata) for geometry, values, metadata in rows]
    members = {
        "name": design.instance.name,
        "coordinate_system": "lonlat" if is_lonlat else "plane" if any(shapes) else "none",
        "metadata": design.instance.metadata,
        "result": design.result_values(),
    }
    collection = {"type": "FeatureCollection", **_present(members), "features": links + nodes + unserved}
    return json.dumps(collection, ensure_ascii=False, allow_nan=False) + "\n"


def _geometry(shape: list[Position] | None, is_lonlat: bool) -> dict[str, Any] | None:
    if not shape:
        return None
    if len(shape) == 1:
        return {"type": "Point", "coordinates": shape[0]}
    parts = cut_at_antimeridian(shape) if is_lonlat else [shape]
    if len(parts) > 1:
        return {"type": "MultiLineString", "coordinates": parts}
    return {"type": "LineString", "coordinates": parts[0]}


def _feature(geometry: Any, properties: dict[str, Any], metadata: dict[str, Any] | None) -> dict[str, Any]:
    return {
        "type": "Feature",
        "geometry": geometry,
        "properties": properties | _present({"metadata": metadata}),
    }


def _present(members: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in members.items() if value is not None}


def cut_at_antimeridian(line: list[Position]) -> list[list[Position]]:
    """Split a line so that no part crosses 180° (RFC 7946, 3.1.9). Each step goes the short way round."""
    line = [[math.remainder(lon, 360), *rest] for lon, *rest in line]
    parts = [[line[0]]]
    for start, end in pairwise(line):
        if abs(end[0] - start[0]) > 180:
            edge = math.copysign(180, start[0])
            span = end[0] + 2 * edge - start[0]
            share = (edge - start[0]) / span if span else 0
            crossing = [a + share * (b - a) for a, b in zip(start[1:], end[1:], strict=False)]
            if start[0] != edge:
                parts[-1].append([edge, *crossing])
            parts.append([] if span and end[0] == -edge else [[-edge, *crossing]])
        parts[-1].append(end)
    # An end that only touches the antimeridian leaves a part of one position.
    return [part for part in parts if len(part) > 1]
