"""A sweep's frontier as a file: JSON, CSV, or an SVG of the curve."""

import json
from typing import Any

from solver.analysis.frontier import Frontier
from solver.analysis.measures import measures_of
from solver.formats.writers import Format
from solver.formats.writers.curve import draw_curve
from solver.formats.writers.sheet import sheet_text
from solver.formats.writers.table import csv_text
from solver.model.document import Document

FRONTIER_FORMATS: tuple[Format, ...] = ("json", "csv", "svg")

_COLUMNS = (
    *("status", "lower_bound", "upper_bound", "gap", "optimal"),
    *("build_cost", "routing_cost", "unserved_cost", "unserved_amount", "job_id", "error"),
)
# A spreadsheet's cell holds 32,767 characters.
_LONGEST_CELL = 32_000


def export_frontier(frontier: Frontier, format: Format, study: Document) -> bytes:
    """`study` gives the name and the units."""
    if format == "json":
        return (
            json.dumps(frontier.model_dump(), ensure_ascii=False, allow_nan=False, indent=2) + "\n"
        ).encode()
    return (
        _write_csv(frontier, study) if format == "csv" else sheet_text(draw_curve(frontier, study))
    ).encode()


def _write_csv(frontier: Frontier, study: Document) -> str:
    measures = dict(measures_of(study))
    units = {
        f"{key}_unit": unit for key in ("build_cost", "total_cost", "amount") if (unit := measures[key].unit)
    }
    rows: list[list[Any]] = [[frontier.vary, *_COLUMNS, "projects", "links", *units]]
    for index, point in enumerate(frontier.points):
        built = [choice for choice in frontier.choices if index in choice.points]
        ids = (
            _listed([choice.id for choice in built if choice.kind == kind]) for kind in ("project", "link")
        )
        rows.append([point.value, *(getattr(point, column) for column in _COLUMNS), *ids, *units.values()])
    return csv_text(rows)


def _listed(ids: list[str]) -> str:
    """As JSON, since an id may hold any separator, and a spreadsheet would read 1,234 as one number."""
    text = json.dumps(ids, ensure_ascii=False)
    return text if len(text) <= _LONGEST_CELL else f"{len(ids)}, too many for a cell: see the JSON"
