"""Visum's matrices as text: `$O` lists the pairs, and `$V` the zones and then every cell.

Letters after those say that a mode's number follows (M), or that the period and the factor do not (N).
"""

import re
from itertools import product

from solver.formats.parsers.lines import numbered_lines
from solver.formats.report import Report
from solver.formats.table import Cell, Table
from solver.formats.tables.numbers import readings_of
from solver.formats.tables.vocabulary import measure_named
from solver.formats.unpacking import File

_OPENING = re.compile(r"(?:\s*\*.*\n)*\s*\$([OV])([MNR]{0,3})[ \t\r]*(?:;.*)?\n")
Lines = list[tuple[int, list[str]]]


def is_visum_matrix(text: str) -> bool:
    return bool(_OPENING.match(text[:1000]))


def parse_visum_matrix(file: File, text: str, report: Report) -> list[Table]:
    opening = _OPENING.match(text[:1000])
    assert opening, "the format was recognised"
    lines: Lines = []
    for line, content in numbered_lines(file, text.partition("$NAMES")[0], report):
        if not content.lstrip().startswith(("*", "$")):
            lines.append((line, content.replace(",", ".").split()))
    lines, factor = lines["M" in opening[2] :], 1.0
    if [len(words) for _, words in lines[:2]] == [2, 1]:
        factor, lines = _number(file, lines[1][0], lines[1][1][0], "the factor", report), lines[2:]
    elif "N" not in opening[2]:
        report.stop("expected a line with the period's start and end, and then one with a factor", file.name)

    header = ["origin", "destination", "amount"]
    table = Table(file.name, file.stem, "Visum matrix", [], [], header, row_word="line")
    table.is_spare = file.folder is not None
    for line, origin, destination, word in (_pairs if opening[1] == "O" else _cells)(file, lines, report):
        value: Cell = readings_of(word).point
        if value != 0:
            table.rows.append([origin, destination, word if value is None else value * factor])
            table.lines.append(line)
    if factor != 1:
        report.note(f"{file.name}: every cell is multiplied by the file's factor, {factor:.10g}.")
    table.measure = measure_named(file.stem)
    table.kind = None if table.measure else "demand"
    return [table]


def _number(file: File, line: int, word: str, what: str, report: Report) -> float:
    if (number := readings_of(word).point) is None or not 0 <= number < 1e15:
        report.stop(f"{what} must be a number, 0 or more", file.name, row=line, row_word="line")
    return number


def _pairs(file: File, lines: Lines, report: Report) -> list[tuple[int, str, str, str]]:
    for line, _ in (entry for entry in lines if len(entry[1]) != 3):
        report.stop("expected an origin, a destination and an amount", file.name, row=line, row_word="line")
    return [(line, words[0], words[1], words[2]) for line, words in lines]


def _cells(file: File, lines: Lines, report: Report) -> list[tuple[int, str, str, str]]:
    words = [(line, word) for line, own in lines for word in own]
    count = int(_number(file, *words[0], "the number of zones", report)) if words else 0
    if len(words) != 1 + count + count**2:
        cause = f"{count:,} zones need their numbers and {count**2:,} cells"
        report.stop(f"{cause}, but {len(words[1:]):,} values follow: is it whole?", file.name)
    pairs = product([zone for _, zone in words[1 : 1 + count]], repeat=2)
    return [(line, a, b, word) for (a, b), (line, word) in zip(pairs, words[1 + count :], strict=True)]
