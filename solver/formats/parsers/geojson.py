"""GeoJSON: points make a table of nodes, and lines a table of links, with their properties as columns."""

import json
import re
from collections import defaultdict
from typing import Any

from solver.formats.report import FileFault, Report, counted
from solver.formats.settings import Coordinates
from solver.formats.table import Cell, Shape, Table, clean_text
from solver.formats.tables.geometry import joined_parts, positions
from solver.formats.unpacking import File

# WGS 84, and the datums that agree with it to a few metres: NAD83, ETRS89, GDA, JGD and SIRGAS.
_GEOGRAPHIC = re.compile(r"CRS:?84|\b(4326|4979|4269|4258|4283|7844|4612|6668|4674)\b", re.IGNORECASE)
Feature = tuple[int, dict[str, Any], Shape]


def is_geojson(document: Any) -> bool:
    return isinstance(document, dict) and document.get("type") in ("FeatureCollection", "Feature")


def coordinates_of(crs: Any) -> Coordinates:
    return "lonlat" if _GEOGRAPHIC.search(json.dumps(crs)) else "plane"


def parse_geojson(file: File, document: dict[str, Any], report: Report) -> list[Table]:
    features = [document] if document["type"] == "Feature" else document.get("features")
    if not isinstance(features, list) or not features:
        report.stop("`features` must be a list of points or lines, with at least one", file.name)
    groups: dict[str, list[Feature]] = defaultdict(list)
    for number, feature in enumerate(features, 1):
        try:
            group, shape = _shape_of(feature)
            groups[group].append((number, _properties(feature), shape))
        except ValueError as error:
            report.add(FileFault(str(error), file.name, number, row_word="feature"))
    report.raise_any()
    if areas := groups.pop("other", None):
        report.warn(f"{file.name}: skipped {counted(len(areas), 'feature')} neither a point nor a line.")
    # A feature without a geometry goes with those whose properties it shares.
    for bare in groups.pop("bare", []):
        kin = [group for group, members in groups.items() if members[0][1].keys() == bare[1].keys()]
        groups[kin[0] if kin else "bare"].append(bare)

    tables = [_table(file, group, members, report) for group, members in groups.items()]
    for table in tables:
        table.coordinates = coordinates_of(document.get("crs") or "CRS84")
    return tables


def _shape_of(feature: Any) -> tuple[str, Shape]:
    if not isinstance(feature, dict) or not isinstance(feature.get("geometry"), dict | None):
        raise ValueError("a feature is an object with a `geometry` and `properties`")
    geometry = feature.get("geometry") or {}
    kind, coordinates = geometry.get("type"), geometry.get("coordinates")
    if not geometry or coordinates == []:
        return "bare", []
    if kind == "Point":
        return "points", positions([coordinates], 1)
    if kind == "MultiPoint" and isinstance(coordinates, list) and len(coordinates) == 1:
        return "points", positions(coordinates, 1)
    if kind == "LineString":
        return "lines", positions(coordinates, 2)
    if kind == "MultiLineString" and isinstance(coordinates, list):
        return "lines", joined_parts([positions(part, 2) for part in coordinates])
    return "other", []


def _properties(feature: dict[str, Any]) -> dict[str, Any]:
    properties = feature.get("properties") or {}
    if not isinstance(properties, dict):
        raise ValueError("`properties` must be an object")
    has_id = any(key.lower() == "id" for key in properties)
    return properties if has_id or feature.get("id") is None else {**properties, "id": feature["id"]}


def _table(file: File, group: str, features: list[Feature], report: Report) -> Table:
    header = list(dict.fromkeys(key for _, properties, _ in features for key in properties))
    report.count_cells(len(features) * (len(header) + 1), file.name)
    rows = [[_cell(properties.get(key)) for key in header] for _, properties, _ in features]
    lines = [number for number, _, _ in features]
    table = Table(file.name, file.stem, "GeoJSON", rows, lines, header, row_word="feature")
    table.shapes = None if group == "bare" else [shape for _, _, shape in features]
    table.kind = "nodes" if group == "points" else None
    return table


def _cell(value: Any) -> Cell:
    return "" if value is None else clean_text(value) if isinstance(value, str) else value
