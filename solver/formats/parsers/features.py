"""Features of any GIS format: points and polygons make tables of nodes, and lines a table of links."""

import datetime
import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from solver.formats.maps.geometry import shape_of
from solver.formats.report import Report, counted
from solver.formats.table import Cell, Shape, Table, clean_text, clock_text

Feature = tuple[int, dict[str, Any], Shape]


def layer_tables(blank: Table, titles: list[str], layer: dict[str, Any], report: Report) -> list[Table]:
    """For a layer as the native readers give it: its count of `rows`, its `columns` and its `shapes`."""
    rows = zip(*layer["columns"].values(), strict=True) if titles else [()] * layer["rows"]
    properties = (dict(zip(titles, row, strict=True)) for row in rows)
    return feature_tables(
        blank, zip(layer["shapes"] or [None] * layer["rows"], properties, strict=True), report
    )


def feature_tables(blank: Table, features: Iterable[tuple[Any, Any]], report: Report) -> list[Table]:
    """Sort (GeoJSON geometry, properties) pairs into copies of the table `blank`."""
    groups: dict[str, list[Feature]] = defaultdict(list)
    for number, (geometry, properties) in enumerate(features, 1):
        try:
            if not isinstance(geometry, dict | None) or not isinstance(properties, dict):
                raise ValueError("a feature is an object with a `geometry` and `properties`")
            group, shape = shape_of(geometry)
            groups[group].append((number, properties, shape))
        except ValueError as error:
            report.add(replace(blank.fault(str(error)), row=number))
    report.raise_any()
    if others := groups.pop("other", None):
        report.warn(f"{blank.source}: skipped {counted(len(others), 'feature')} of mixed or unknown shape.")
    # A feature without a geometry goes with those whose properties it shares.
    for bare in groups.pop("bare", []):
        kin = [group for group, members in groups.items() if members[0][1].keys() == bare[1].keys()]
        groups[kin[0] if kin else "bare"].append(bare)
    return [_table(blank, group, members, report) for group, members in groups.items()]


def _table(blank: Table, group: str, features: list[Feature], report: Report) -> Table:
    header = list(dict.fromkeys(key for _, properties, _ in features for key in properties))
    report.count_cells(len(features) * (len(header) + 1), blank.source)
    return replace(
        blank,
        header=header,
        rows=[[_cell(properties.get(key)) for key in header] for _, properties, _ in features],
        lines=[number for number, _, _ in features],
        columns={},
        heeded=set(),
        units={},
        clock_columns=set(),
        shapes=None if group == "bare" else [shape for _, _, shape in features],
        kind="nodes" if group in ("points", "areas") else None,
        holds_areas=group == "areas",
    )


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return clean_text(value)
    if isinstance(value, float) and not math.isfinite(value):
        return "" if math.isnan(value) else str(value)
    if isinstance(value, datetime.timedelta):
        return clock_text(value)
    if isinstance(value, int | float | list | dict):
        return value
    return "" if value is None or isinstance(value, bytes) else str(value)
