"""Parquet and GeoParquet."""

from collections.abc import Sequence

from solver.formats.native import run_apart
from solver.formats.parsers.features import layer_tables
from solver.formats.report import Report
from solver.formats.table import Table
from solver.formats.unpacking import File


def is_parquet(file: File) -> bool:
    return file.data.startswith(b"PAR1\x15") or file.data[:4] == file.data[-4:] == b"PAR1"


def parse_parquet(files: Sequence[File], report: Report) -> list[Table]:
    if not files:
        return []
    given = [(file.name, file.data) for file in files]
    layers = run_apart("parquet", report.limits.file_bytes, files=given, most=report.room)
    tables = []
    for file, layer in zip(files, layers, strict=True):
        if not layer["rows"]:
            report.warn(f"Skipped {file.name}, which has no rows.")
        blank = Table(file.name, file.stem, "Parquet", [], [], crs=layer["crs"])
        tables += layer_tables(blank, list(layer["columns"]), layer, report)
    return tables
