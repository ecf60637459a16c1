"""A JSON list of rows: objects with the columns as keys, or lists under a list of titles."""

from typing import Any

from solver.formats.parsers.features import feature_tables
from solver.formats.parsers.geojson import is_geojson, parse_geojson
from solver.formats.report import Report
from solver.formats.table import Table
from solver.formats.unpacking import File


def is_json_rows(document: Any) -> bool:
    if not isinstance(document, list) or not document:
        return False
    has_titles = (
        isinstance(document[0], list) and len(document) > 1 and all(type(t) is str for t in document[0])
    )
    return has_titles or isinstance(document[0], dict)


def parse_json_rows(file: File, rows: list[Any], report: Report) -> list[Table]:
    if is_geojson(rows[0]):
        return parse_geojson(file, {"type": "FeatureCollection", "features": rows}, report)
    titles = rows[0] if isinstance(rows[0], list) else None
    if titles and len(set(titles)) < len(titles):
        report.stop("two columns have one name: rename or remove one", file.name, row=1)
    for number, row in enumerate(rows, 1):
        if type(row) is not type(rows[0]) or (titles is not None and len(row) != len(titles)):
            like = "an object" if titles is None else f"a list of {len(titles)} cells"
            report.stop(f"each row must be {like}, as the first is", file.name, row=number)
    records = rows if titles is None else [dict(zip(titles, row, strict=True)) for row in rows[1:]]
    blank = Table(file.name, file.stem, "JSON", [], [])
    tables = feature_tables(blank, ((None, record) for record in records), report)
    for table in tables if titles is not None else ():
        table.lines = [line + 1 for line in table.lines]
    return tables
