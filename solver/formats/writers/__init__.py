"""A result as a file: JSON, GeoJSON, GeoPackage, CSV, an SVG map, a workbook or a report."""

import json
from collections.abc import Callable
from typing import Literal, NamedTuple, get_args

from solver.formats.writers.design import Annexes, DesignView
from solver.formats.writers.document import write_report
from solver.formats.writers.geojson import write_geojson
from solver.formats.writers.geopackage import write_geopackage
from solver.formats.writers.listings.questions import failures_asked_or_quick
from solver.formats.writers.svg import write_svg
from solver.formats.writers.table import write_csv
from solver.formats.writers.workbook import write_workbook
from solver.model.result import Result
from solver.network.instance import Instance

Format = Literal["json", "geojson", "csv", "svg", "gpkg", "xlsx", "html"]
FORMATS: tuple[Format, ...] = get_args(Format)

MEDIA_TYPES: dict[Format, str] = {
    "geojson": "application/geo+json",
    "gpkg": "application/geopackage+sqlite3",
    "csv": "text/csv",
    "svg": "image/svg+xml",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "html": "text/html",
}
ALWAYS_APPRAISED = ("xlsx", "html")
_WRITERS: dict[Format, Callable[[DesignView], str | bytes]] = {
    "geojson": write_geojson,
    "gpkg": write_geopackage,
    "csv": write_csv,
    "svg": write_svg,
    "xlsx": write_workbook,
    "html": write_report,
}


class Export(NamedTuple):
    content: bytes
    media_type: str
    extension: str
    """Without the dot."""


def export(
    instance: Instance,
    result: Result,
    format: Format,
    appraisal: bool = False,
    sunk_cost: float = 0.0,
    annexes: Annexes | None = None,
) -> Export:
    """Write a result of this instance. `sunk_cost` is the price of the links that scenarios made existing."""
    if format == "json":
        text = json.dumps(result.model_dump(), ensure_ascii=False, allow_nan=False, indent=2) + "\n"
        return Export(text.encode(), "application/json", format)
    appraised = appraisal or format in ALWAYS_APPRAISED
    design = DesignView(instance, result, appraised=appraised, sunk_cost=sunk_cost, annexes=annexes)
    if format in ALWAYS_APPRAISED:  # Before the appraisal, which takes all the time that is left.
        design.annexes = design.annexes._replace(failures=failures_asked_or_quick(design))
    content = _WRITERS[format](design)
    return Export(content.encode() if isinstance(content, str) else content, media_type_of(format), format)


def media_type_of(format: Format) -> str:
    media_type = MEDIA_TYPES.get(format, "application/json")
    return media_type + "; charset=utf-8" * media_type.startswith("text/")
