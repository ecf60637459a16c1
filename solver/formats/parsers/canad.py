"""Canad (`.dow`): a line of counts, then one-way arcs, then demands."""

import re

from solver.formats.parsers.lines import numbered_lines
from solver.formats.report import Report
from solver.formats.table import Table
from solver.formats.unpacking import File

_ARC_COLUMNS = ["from", "to", "unit_cost", "capacity", "build_cost"]
_DEMAND_COLUMNS = ["origin", "destination", "amount"]
_OPENING = re.compile(r"\s*(MULTIGEN|\d+[ \t]+\d+[ \t]+\d+[ \t]*\n\s*(\S+[ \t]+){4}\S)", re.IGNORECASE)


def is_canad(file: File, text: str) -> bool:
    return file.suffix == ".dow" or bool(_OPENING.match(text[:1000]))


def parse_canad(file: File, text: str, report: Report) -> list[Table]:
    lines = [(line, content.split()) for line, content in numbered_lines(file, text, report)]
    if lines and lines[0][1][0].upper().startswith("MULTIGEN"):
        del lines[0]
    line, counts = lines.pop(0) if lines else (1, [])
    if len(counts) != 3 or not all(count.isdecimal() and len(count) < 12 for count in counts):
        cause = "a Canad file starts with three counts: nodes, arcs and demands"
        report.stop(cause, file.name, row=line, row_word="line")
    _, arcs, demands = map(int, counts)
    if len(lines) != arcs + demands:
        cause = f"it states {arcs:,} arcs and {demands:,} demands, but {len(lines):,} lines follow"
        report.stop(cause, file.name, row=line, row_word="line")

    links = _table(file, _ARC_COLUMNS, lines[:arcs])
    demand = _table(file, _DEMAND_COLUMNS, lines[arcs:])
    links.kind, links.directions, demand.kind = "links", "one-way", "demand"
    for row, (_, fields) in enumerate(lines[:arcs]):
        if len(fields) < len(_ARC_COLUMNS):
            report.add(links.fault(f"an arc needs {', '.join(_ARC_COLUMNS)}", row))
    for row, (_, fields) in enumerate(lines[arcs:]):
        if len(fields) != len(_DEMAND_COLUMNS):
            report.add(demand.fault("a demand is three numbers: origin, destination and amount", row))
    report.raise_any()
    return [links, demand]


def _table(file: File, header: list[str], lines: list[tuple[int, list[str]]]) -> Table:
    rows = [fields[: len(header)] for _, fields in lines]
    return Table(file.name, file.stem, "Canad", rows, [line for line, _ in lines], header, row_word="line")
