"""GeoPackage, SpatiaLite, shapefiles and FlatGeobuf: tables for each layer."""

import re
from collections.abc import Sequence
from typing import Any

from solver.formats.maps.crs import NAMES_A_FILE
from solver.formats.native import run_apart
from solver.formats.parsers.features import feature_tables
from solver.formats.report import Report
from solver.formats.table import Table
from solver.formats.unpacking import SHAPEFILE_PARTS, File
from solver.model.faults import quoted

_SIDE_FILE = re.compile(r"\.(qix|sb[nx]|qpj|qmd|qml|fix|shp\.xml|(gpkg|sqlite)-(shm|wal))$", re.IGNORECASE)
_FORMATS = {
    ".gpkg": "GeoPackage",
    ".sqlite": "SQLite",
    ".fgb": "FlatGeobuf",
    ".shp": "shapefile",
    ".dbf": "dBase",
}
# A shapefile cuts the names of its columns to ten letters.
_WHOLE_TITLES = {
    title[:10]: title
    for title in (
        *("from_node_id", "reverse_cost", "travel_time", "journey_time", "free_flow_time", "destination"),
        *("construction_cost", "capital_cost", "variable_cost", "unserved_cost", "is_centroid"),
        *("bidirectional", "opening_cost", "heat_demand", "allowed_uses", "reverse_unit_cost"),
    )
}


def is_layer_file(file: File) -> bool:
    is_part = file.suffix in SHAPEFILE_PARTS or bool(_SIDE_FILE.search(file.name))
    return is_part or _own_suffix(file) is not None


def _own_suffix(file: File) -> str | None:
    if file.data.startswith(b"SQLite format 3\0"):
        return ".gpkg" if file.data[68:70] == b"GP" or file.suffix == ".gpkg" else ".sqlite"
    if file.data.startswith(b"fgb\x03fgb"):
        return ".fgb"
    return ".shp" if file.data.startswith(b"\0\0\x27\x0a") and file.suffix != ".shx" else None


def parse_layers(files: Sequence[File], encoding: str | None, report: Report) -> list[Table]:
    datasets = _datasets(files, report)
    if not datasets:
        return []
    requests = [_request(file, parts, encoding, report) for file, parts in datasets]
    most = {"rows": report.most_rows, "cells": report.cells_left, "characters": report.limits.file_bytes}
    arguments = {"datasets": requests, "reference": NAMES_A_FILE.pattern, "most": most}
    answers = run_apart("gdal", report.limits.file_bytes, task="read", **arguments)
    tables = []
    for (file, parts), layers in zip(datasets, answers, strict=True):
        found = [table for layer in layers for table in _tables(file, parts, layer, report)]
        if not found:
            report.warn(f"Skipped {file.name}, which has no layer with rows.")
        tables += found
    return tables


def _datasets(files: Sequence[File], report: Report) -> list[tuple[File, dict[str, bytes]]]:
    """Each file to open, and its parts by suffix, its own first."""
    sides = {(f.name.lower().removesuffix(f.suffix), f.suffix): f for f in files if not _own_suffix(f)}
    datasets = []
    for file in files:
        if suffix := _own_suffix(file):
            stem = file.name.lower().removesuffix(file.suffix)
            own = [sides.pop((stem, s)) for s in SHAPEFILE_PARTS if suffix == ".shp" and (stem, s) in sides]
            datasets.append((file, {suffix: file.data} | {side.suffix: side.data for side in own}))
    for (stem, suffix), file in sides.items():
        if suffix == ".shp":
            report.stop("this is not the .shp file of a shapefile: export it again", file.name)
        elif suffix == ".dbf":
            page = sides.get((stem, ".cpg"))
            datasets.append((file, {".dbf": file.data} | ({".cpg": page.data} if page else {})))
        elif suffix in (".shx", ".prj"):
            report.stop("this is a part of a shapefile: add its .shp file", file.name)
        elif suffix.endswith("-wal") and file.data:
            report.warn(f"{file.name} holds edits that are not read: close the layer in your GIS first.")
    return datasets


def _request(file: File, parts: dict[str, bytes], encoding: str | None, report: Report) -> dict[str, Any]:
    suffix = next(iter(parts))
    if suffix == ".shp" and ".dbf" not in parts:
        report.warn(f"{file.name} came without its .dbf file, so it has no columns.")
    if suffix == ".fgb":
        header = file.data[: 12 + int.from_bytes(file.data[8:12], "little")]
        if NAMES_A_FILE.search(header.decode("latin-1")):
            report.stop("its coordinate system refers to other files: save it with an EPSG code", file.name)
    if ".dbf" not in parts or ".cpg" in parts:
        encoding = None
    elif not encoding:
        encoding = _dbase_encoding(file, parts[".dbf"], report)
    given = {suffix: data for suffix, data in parts.items() if suffix != ".prj"}
    is_database = suffix in (".gpkg", ".sqlite")
    return {"name": file.name, "parts": given, "encoding": encoding, "is_database": is_database}


def _dbase_encoding(file: File, data: bytes, report: Report) -> str | None:
    try:
        data[int.from_bytes(data[8:10], "little") :].decode()
    except UnicodeDecodeError:
        report.warn(
            f"{file.name} has no .cpg file to name its encoding. If text is garbled, give --encoding."
        )
        return None
    return "UTF-8"


def _tables(file: File, parts: dict[str, bytes], layer: dict[str, Any], report: Report) -> list[Table]:
    if "view" in layer:
        report.warn(f"Skipped {file.name}, layer {quoted(layer['view'])}: save a view as a layer of its own.")
        return []
    suffix = next(iter(parts))
    blank = Table(file.name, file.stem, _FORMATS[suffix], [], [], row_word="feature", crs=layer["crs"])
    if suffix in (".gpkg", ".sqlite"):
        blank.source, blank.name = f"{file.name}, layer {quoted(layer['name'])}", layer["name"]
    if ".prj" in parts:
        blank.crs = parts[".prj"].decode("utf-8-sig", "replace").strip() or None
    titles = [_WHOLE_TITLES.get(t.lower(), t) if ".dbf" in parts else t for t in layer["columns"]]
    rows = zip(*layer["columns"].values(), strict=True) if titles else [()] * layer["rows"]
    shapes = layer["shapes"] or [None] * layer["rows"]
    properties = (dict(zip(titles, row, strict=True)) for row in rows)
    return feature_tables(blank, zip(shapes, properties, strict=True), report)
