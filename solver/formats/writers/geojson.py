"""A design as GeoJSON: RFC 7946 for longitude and latitude, and the same structure otherwise."""

import json
import math
from itertools import pairwise
from typing import Any

import numpy as np

from solver.formats.writers.design import Design, LinkRow

Position = list[float]


def write_geojson(design: Design) -> str:
    features = [_link_feature(design, link) for link in design.links]
    features += [_node_feature(design, node) for node in range(len(design.nodes.ids))]
    placed = any(feature["geometry"] for feature in features)
    members = {
        "name": design.instance.name,
        "coordinate_system": "lonlat" if design.nodes.geographic else "plane" if placed else "none",
        "metadata": design.instance.metadata,
        "result": design.summary,
    }
    collection = {"type": "FeatureCollection", **_present(members), "features": features}
    return json.dumps(collection, ensure_ascii=False, allow_nan=False) + "\n"


def _link_feature(design: Design, link: LinkRow) -> dict[str, Any]:
    ends = design.nodes.position[[link.tail, link.head]]
    line = link.geometry or (None if np.isnan(ends).any() else ends.tolist())
    geometry: dict[str, Any] | None = None
    if line:
        parts = cut_at_antimeridian(line) if design.nodes.geographic else [line]
        geometry = {"type": "LineString", "coordinates": parts[0]}
        if len(parts) > 1:
            geometry = {"type": "MultiLineString", "coordinates": parts}
    return _feature(geometry, {"kind": "link", **link.values}, link.metadata)


def _node_feature(design: Design, node: int) -> dict[str, Any]:
    nodes, position = design.nodes, design.nodes.position[node]
    geometry = None if np.isnan(position).any() else {"type": "Point", "coordinates": position.tolist()}
    properties = {"kind": "node", "id": nodes.ids[node], "through": bool(nodes.through[node])}
    return _feature(
        geometry, properties, design.instance.nodes[node].metadata if design.instance.nodes else None
    )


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
