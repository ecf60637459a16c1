"""Which parser reads a file: its content decides, since names are often wrong."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from solver.formats.encodings import decode_files
from solver.formats.json_text import parse_json
from solver.formats.parsers.canad import is_canad, parse_canad
from solver.formats.parsers.delimited import parse_delimited
from solver.formats.parsers.geojson import is_geojson, parse_geojson
from solver.formats.parsers.steiner import is_steiner, parse_steiner
from solver.formats.parsers.tntp import is_tntp, parse_tntp
from solver.formats.parsers.workbook import parse_workbook
from solver.formats.report import FileFault, InvalidFiles, Report
from solver.formats.settings import ReadSettings
from solver.formats.table import Table
from solver.formats.unpacking import File
from solver.model.faults import InvalidInstance

MOST_COLUMNS = 20_000

_JSON_OPENING = re.compile(r"""\s*(\{\s*["'}]|\[\s*[\[{\]])""")
_GEOJSON_MARK = re.compile(r'"type"\s*:\s*"FeatureCollection"')


@dataclass
class Parsed:
    tables: list[Table] = field(default_factory=list)
    documents: list[tuple[File, Any]] = field(default_factory=list)
    """JSON other than GeoJSON."""


def parse_files(files: Sequence[File], settings: ReadSettings, report: Report) -> Parsed:
    parsed = Parsed()
    texts = [file for file in files if not file.data.startswith(b"PK\x03\x04")]
    for file, text in zip(texts, decode_files(texts, settings.encoding, report), strict=True):
        if not text or text.isspace():
            if file.folder is None:
                report.stop("this file is empty", file.name)
            report.warn(f"Skipped {file.name}, which is empty.")
        elif file.suffix in (".json", ".geojson") or _JSON_OPENING.match(text[:1000]):
            document = _json(file, text)
            if is_geojson(document):
                parsed.tables += parse_geojson(file, document, report)
            else:
                parsed.documents.append((file, document))
        else:
            parsed.tables += _text_tables(file, text, report)
    for file in files:
        if file.data.startswith(b"PK\x03\x04"):
            parsed.tables += parse_workbook(file, list(settings.table.values()), report)
    for table in parsed.tables:
        _check_width(table, report)
    return parsed


def _check_width(table: Table, report: Report) -> None:
    """Columns are read to the last row, so short rows cost as much as the longest."""
    widths = [len(table.header), *map(len, table.rows)]
    if max(widths) > MOST_COLUMNS:
        report.stop(f"{max(widths):,} columns is past the limit of {MOST_COLUMNS:,}", table.source)
    report.count_cells(max(widths) * len(widths) - sum(widths), table.source)


def _json(file: File, text: str) -> Any:
    try:
        # GIS scripts write NaN for a blank property.
        return parse_json(text, allow_nan=bool(_GEOJSON_MARK.search(text[:1000])))
    except InvalidInstance as error:
        raise InvalidFiles(FileFault(f.detail, file.name, pointer=f.pointer) for f in error.faults) from None


def _text_tables(file: File, text: str, report: Report) -> list[Table]:
    if is_tntp(file, text):
        return parse_tntp(file, text, report)
    if is_steiner(file, text):
        return parse_steiner(file, text, report)
    if is_canad(file, text):
        return parse_canad(file, text, report)
    return [parse_delimited(file, text, report)]
