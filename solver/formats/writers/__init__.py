"""A result as a file: JSON, GeoJSON, CSV or an SVG map."""

import json
from typing import Any, Literal, NamedTuple, get_args

from solver.formats.writers.design import describe_design
from solver.formats.writers.geojson import write_geojson
from solver.formats.writers.svg import write_svg
from solver.formats.writers.table import write_csv
from solver.network.instance import Instance

Format = Literal["json", "geojson", "csv", "svg"]
FORMATS: tuple[Format, ...] = get_args(Format)

_WRITERS = {
    "geojson": (write_geojson, "application/geo+json"),
    "csv": (write_csv, "text/csv; charset=utf-8"),
    "svg": (write_svg, "image/svg+xml"),
}


class Export(NamedTuple):
    content: bytes
    media_type: str
    extension: str
    """Without the dot."""


def export(instance: Instance, result: dict[str, Any], format: Format) -> Export:
    """Write a result of this instance, given as decoded JSON."""
    if format == "json":
        text = json.dumps(result, ensure_ascii=False, allow_nan=False, indent=2) + "\n"
        return Export(text.encode(), "application/json", format)
    write, media_type = _WRITERS[format]
    return Export(write(describe_design(instance, result)).encode(), media_type, format)
