"""A result as a file: JSON, GeoJSON, GeoPackage, CSV or an SVG map."""

import json
from typing import Any, Literal, NamedTuple, get_args

from solver.formats.writers.design import Design
from solver.formats.writers.geojson import write_geojson
from solver.formats.writers.geopackage import write_geopackage
from solver.formats.writers.svg import write_svg
from solver.formats.writers.table import write_csv
from solver.network.instance import Instance

Format = Literal["json", "geojson", "csv", "svg", "gpkg"]
FORMATS: tuple[Format, ...] = get_args(Format)

MEDIA_TYPES: dict[Format, str] = {
    "geojson": "application/geo+json",
    "gpkg": "application/geopackage+sqlite3",
    "csv": "text/csv",
    "svg": "image/svg+xml",
}
_TEXT_WRITERS = {"geojson": write_geojson, "csv": write_csv, "svg": write_svg}


class Export(NamedTuple):
    content: bytes
    media_type: str
    extension: str
    """Without the dot."""


def export(instance: Instance, result: dict[str, Any], format: Format, appraisal: bool = False) -> Export:
    """Write a result of this instance, given as decoded JSON."""
    if format == "json":
        text = json.dumps(result, ensure_ascii=False, allow_nan=False, indent=2) + "\n"
        return Export(text.encode(), "application/json", format)
    design = Design(instance, result, appraised=appraisal)
    content = write_geopackage(design) if format == "gpkg" else _TEXT_WRITERS[format](design).encode()
    return Export(content, MEDIA_TYPES[format] + "; charset=utf-8" * (format == "csv"), format)
