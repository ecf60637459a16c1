"""CSV, TSV and their relatives."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from solver.formats.report import Report
from solver.formats.table import Table, clean_text
from solver.formats.tables.vocabulary import is_known_title
from solver.formats.unpacking import File

# In the order that settles a tie: a decimal comma can make rows look comma-separated.
_DELIMITERS = "\t;|,"
_SAMPLE_LINES = 60
_DECLARED = re.compile(r'"?sep=([^\w"\n])"?[ \t,;]*(?=\n)', re.IGNORECASE)
_PADDING_AFTER_QUOTE = re.compile(r'(?<=") +(?=[,;|\t\n]|$)')

# The default of 128 KiB is too short for a detailed WKT line, and there is no per-reader setting.
csv.field_size_limit(max(csv.field_size_limit(), 2**28))


def parse_delimited(file: File, text: str, report: Report) -> Table:
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter_of(text)
    if delimiter == " ":
        text = text.replace("\t", " ")
    report.count_cells(text.count("\n") + text.count(delimiter), file.name)
    table = Table(file.name, file.stem, "CSV", [], [], delimiter=delimiter)
    line, most = 0, report.most_rows + _SAMPLE_LINES
    try:
        for line, cells in enumerate(_records(text, delimiter), 1):
            row = list(map(clean_text, cells))
            if any(row):
                table.rows.append(row)
                table.lines.append(line)
                if len(table.rows) > most:
                    report.stop(
                        f"this table is past the limit of {report.most_rows:,} rows",
                        file.name,
                        code="past_limit",
                    )
    except csv.Error:
        cause = 'a quotation mark is not closed: put the cell in quotes and double those inside it ("")'
        report.stop(cause, file.name, row=line + 1)
    return table


def _records(text: str, delimiter: str) -> Iterator[list[str]]:
    """Strict, since a stray quote would otherwise swallow the rows after it."""
    if '" ' in text and delimiter != " ":
        text = _PADDING_AFTER_QUOTE.sub("", text)
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)


def _delimiter_of(text: str) -> str:
    lines = list(islice(filter(str.strip, io.StringIO(text[:1_000_000])), _SAMPLE_LINES))
    best = max(_DELIMITERS, key=lambda delimiter: _fit(lines, delimiter))
    split_rows = _fit(lines, best)
    return " " if not split_rows[0] and 2 * split_rows[1] < len(lines) and _fit(lines, " ")[0] else best


def _fit(lines: list[str], delimiter: str) -> tuple[bool, int]:
    """Whether the delimiter reveals a header, and how many rows it splits alike."""
    rows = [
        next(csv.reader([line.strip(" \n")], delimiter=delimiter, skipinitialspace=True)) for line in lines
    ]
    widths = Counter(len(row) for row in rows if len(row) > 1)
    alike = max(widths.values(), default=0)
    titled = any(sum(map(is_known_title, row[:50])) > 1 and widths[len(row)] > 1 for row in rows)
    return titled, alike
