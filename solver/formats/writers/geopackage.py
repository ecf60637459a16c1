"""A design as a GeoPackage, in the input's coordinate system, with metadata as plain columns."""

import errno
import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

from solver.formats.maps.crs import WGS84, known_system
from solver.formats.maps.geometry import moved
from solver.formats.native import NativeFailure, run_apart
from solver.formats.table import Shape
from solver.formats.writers.design import DesignView
from solver.formats.writers.table import MOST_METADATA_COLUMNS
from solver.model.limits import Limits

Rows = Sequence[Mapping[str, Any]]
_TEXTS = ("id", "from", "to", "status", "project", "origin", "destination", "name")
_FLAGS = ("directed", "required", "through", "essential")


def write_geopackage(design: DesignView) -> bytes:
    links, unserved, nodes = design.links, design.unserved, design.node_values()
    shapes: list[Shape | None] = [design.line_of(link) for link in links]
    shapes += [None if math.isnan(position[0]) else [position] for position in design.nodes.position.tolist()]
    shapes += [design.line_between(demand.origin, demand.destination) for demand in unserved]
    system = known_system(design.instance.crs or "")
    if design.nodes.geographic:
        in_own = moved(shapes, WGS84, system) if system and system != WGS84 else None
        shapes, system = (in_own, system) if in_own else (shapes, WGS84)

    tables = {
        "links": _columns(design.columns, [k.values for k in links], [k.metadata or {} for k in links]),
        "nodes": _columns(list(nodes[0]), nodes, [metadata or {} for metadata in design.node_metadata()]),
    }
    if unserved:
        tables["unserved"] = _columns(list(unserved[0].values), [demand.values for demand in unserved], [])
    layers = []
    for (name, columns), count in zip(tables.items(), (len(links), len(nodes), len(unserved)), strict=False):
        own, shapes = shapes[:count], shapes[count:]
        kind = "Point" if name == "nodes" else "LineString"
        layers.append({"name": name, "type": kind, "shapes": own, "columns": columns})
    about = {"result": json.dumps(design.result_values()), "name": json.dumps(design.instance.name)}
    try:
        content: bytes = run_apart(
            "gdal", Limits().file_bytes, task="write", layers=layers, crs=system, about=about
        )
    except NativeFailure as failure:
        raise OSError(errno.EIO, "the process that writes GeoPackages failed or was stopped") from failure
    return content


def _columns(titles: Sequence[str], rows: Rows, metadata: Rows) -> dict[str, tuple[str, list[Any]]]:
    """Each column's NumPy type and its cells."""
    kinds = {
        title: "object" if title in _TEXTS else "bool" if title in _FLAGS else "float64" for title in titles
    }
    columns = {
        title: (kinds[title], [_text(row[title]) if title in _TEXTS else row[title] for row in rows])
        for title in titles
    }
    keys = list(dict.fromkeys(key for own in metadata for key in own))
    if len(keys) > MOST_METADATA_COLUMNS:
        return columns | {"metadata": ("object", [_text(own) for own in metadata])}
    # SQLite's names ignore case.
    taken = {"fid", "geom", *titles}
    for key in keys:
        title = (_text(key) or "unnamed")[:200]
        while title.casefold() in taken:
            title = f"input_{title}"
        taken.add(title.casefold())
        columns[title] = _typed([own.get(key) for own in metadata])
    return columns


def _typed(cells: list[Any]) -> tuple[str, list[Any]]:
    given = [cell for cell in cells if cell is not None]
    types = set(map(type, given))
    if types == {bool}:
        return "bool", cells
    if types and types <= {int, float} and all(isinstance(n, float) or abs(n) < 2**63 for n in given):
        return "int64" if types == {int} else "float64", cells
    return "object", [_text(cell) for cell in cells]


def _text(value: Any) -> str | None:
    if value is None:
        return None
    return (value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)).replace(
        "\0", "\ufffd"
    )
