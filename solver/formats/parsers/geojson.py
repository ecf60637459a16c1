"""GeoJSON, with the `crs` member that it had before RFC 7946."""

from typing import Any

from solver.formats.parsers.features import feature_tables
from solver.formats.report import Report
from solver.formats.table import Table
from solver.formats.unpacking import File


def is_geojson(document: Any) -> bool:
    return isinstance(document, dict) and document.get("type") in ("FeatureCollection", "Feature")


def parse_geojson(file: File, document: dict[str, Any], report: Report) -> list[Table]:
    features = [document] if document["type"] == "Feature" else document.get("features")
    if not isinstance(features, list) or not features:
        report.stop("`features` must be a list of points or lines, with at least one", file.name)
    blank = Table(file.name, file.stem, "GeoJSON", [], [], row_word="feature")
    if crs := document.get("crs"):
        blank.crs = _crs_name(crs)
    else:
        blank.coordinates = "lonlat"
    return feature_tables(blank, map(_parts, features), report)


def _crs_name(crs: Any) -> str:
    about = crs.get("properties") if isinstance(crs, dict) else None
    if not isinstance(about, dict):
        return str(crs)
    return f"EPSG:{about['code']}" if "code" in about else str(about.get("name") or about.get("href"))


def _parts(feature: Any) -> tuple[Any, Any]:
    if not isinstance(feature, dict):
        return None, None
    properties = feature.get("properties") or {}
    if isinstance(properties, dict) and feature.get("id") is not None:
        has_id = any(key.lower() == "id" for key in properties)
        properties = properties if has_id else {**properties, "id": feature["id"]}
    return feature.get("geometry"), properties
