"""Which parser reads a file: its content decides, since names are often wrong."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from solver.formats.encodings import decode_files, opening_of, with_xml_in_utf8
from solver.formats.json_text import parse_json
from solver.formats.native import NativeFailure
from solver.formats.parsers.canad import is_canad, parse_canad
from solver.formats.parsers.delimited import parse_delimited
from solver.formats.parsers.foreign import refusal_by_content, refusal_by_name, refusal_of_a_set
from solver.formats.parsers.geojson import is_geojson, parse_geojson
from solver.formats.parsers.graphml import is_graphml, parse_graphml
from solver.formats.parsers.json_rows import is_json_rows, parse_json_rows
from solver.formats.parsers.layers import is_layer_file, parse_layers
from solver.formats.parsers.omx import is_hdf5, parse_omx
from solver.formats.parsers.parquet import is_parquet, parse_parquet
from solver.formats.parsers.sndlib import is_sndlib, parse_sndlib
from solver.formats.parsers.steiner import is_steiner, parse_steiner
from solver.formats.parsers.tntp import is_tntp, parse_tntp
from solver.formats.parsers.visum import is_visum, parse_visum
from solver.formats.parsers.visum_matrix import is_visum_matrix, parse_visum_matrix
from solver.formats.parsers.workbook import parse_workbook
from solver.formats.report import FileFault, InvalidFiles, Report
from solver.formats.settings import ReadSettings
from solver.formats.table import Table
from solver.formats.unpacking import File, workbook_format
from solver.model.faults import InvalidInstance

MOST_COLUMNS = 20_000

_JSON_OPENING = re.compile(r"""\s*(\{\s*["'}]|\[\s*[\[{\]])""")
_TABLE_MARK = re.compile(r'"type"\s*:\s*"FeatureCollection"|^\s*\[')


@dataclass
class Parsed:
    tables: list[Table] = field(default_factory=list)
    documents: list[tuple[File, Any]] = field(default_factory=list)
    """JSON other than GeoJSON and lists of rows."""


def parse_files(files: Sequence[File], settings: ReadSettings, report: Report) -> Parsed:
    parsed, texts, layers, matrices, parquet = Parsed(), [], [], [], []
    if not settings.table and (cause := refusal_of_a_set({file.name: file.data for file in files})):
        report.stop(cause, files[0].folder)
    wanted = [name for names in settings.table.values() for name in names]
    for file in files:
        if workbook := workbook_format(file):
            with _blaming([file], report):
                parsed.tables += parse_workbook(file, workbook, wanted, report)
        elif is_hdf5(file):
            matrices.append(file)
        elif is_parquet(file):
            parquet.append(file)
        elif is_layer_file(recoded := with_xml_in_utf8(file)):
            layers.append(recoded)
        elif _is_wanted(file, report):
            texts.append(file)
    with _blaming(layers, report):
        parsed.tables += parse_layers(layers, settings.encoding, report)
    with _blaming(matrices, report):
        parsed.tables += parse_omx(matrices, report)
    with _blaming(parquet, report):
        parsed.tables += parse_parquet(parquet, report)
    for file, text in zip(texts, decode_files(texts, settings.encoding, report), strict=True):
        _parse_text(file, text, parsed, settings, report)
    # Tables of one kind add up in the order of their files.
    order = {file.name: at for at, file in enumerate(files)}
    parsed.tables.sort(key=lambda table: order.get(table.file, 0))
    for rank, table in enumerate(parsed.tables):
        table.rank = rank
        _check_width(table, report)
    return parsed


@contextmanager
def _blaming(files: Sequence[File], report: Report) -> Iterator[None]:
    try:
        yield
    except NativeFailure as failure:
        report.stop(
            str(failure), failure.file or ", ".join(file.name for file in files[:10]), code=failure.code
        )


def _is_wanted(file: File, report: Report) -> bool:
    head = opening_of(file)
    cause = None if is_graphml(head) else refusal_by_content(file.data)
    if file.suffix == ".mtx" and (file.folder or "\0" in head) and not is_visum_matrix(head):
        cause = cause or refusal_by_name(file.name)
    if cause and file.folder is None:
        report.stop(cause, file.name)
    if cause:
        report.warn(f"Skipped {file.name}: {cause}.")
    return not cause


def _parse_text(file: File, text: str, parsed: Parsed, settings: ReadSettings, report: Report) -> None:
    if not text or text.isspace():
        if file.folder is None:
            report.stop("this file is empty", file.name)
        report.warn(f"Skipped {file.name}, which is empty.")
    elif file.suffix in (".json", ".geojson") or _JSON_OPENING.match(text[:1000]):
        document = _json(file, text)
        if is_geojson(document):
            parsed.tables += parse_geojson(file, document, report)
        elif is_json_rows(document):
            parsed.tables += parse_json_rows(file, document, report)
        else:
            parsed.documents.append((file, document))
    else:
        parsed.tables += _text_tables(file, text, settings, report)


def _check_width(table: Table, report: Report) -> None:
    """Columns are read to the last row, so short rows cost as much as the longest."""
    widths = [len(table.header), *map(len, table.rows)]
    if max(widths) > MOST_COLUMNS:
        report.stop(
            f"{max(widths):,} columns is past the limit of {MOST_COLUMNS:,}", table.source, code="past_limit"
        )
    report.count_cells(max(widths) * len(widths) - sum(widths), table.source)


def _json(file: File, text: str) -> Any:
    try:
        # Scripts write NaN for a blank cell.
        return parse_json(text, allow_nan=bool(_TABLE_MARK.search(text[:1000])))
    except InvalidInstance as error:
        raise InvalidFiles(
            FileFault(f.detail, file.name, pointer=f.pointer, code=f.code) for f in error.faults
        ) from None


def _text_tables(file: File, text: str, settings: ReadSettings, report: Report) -> list[Table]:
    if is_graphml(text):
        return parse_graphml(file, text, report)
    if is_sndlib(text):
        return parse_sndlib(file, text, settings, report)
    if is_visum_matrix(text):
        return parse_visum_matrix(file, text, report)
    if is_visum(text):
        return parse_visum(file, text, report)
    if is_tntp(file, text):
        return parse_tntp(file, text, report)
    if is_steiner(file, text):
        return parse_steiner(file, text, report)
    if is_canad(file, text):
        return parse_canad(file, text, report)
    return [parse_delimited(file, text, report)]
