"""Visum's network (`.net`) and attribute (`.att`) files: several tables, each under a `$NAME:` line."""

import csv
import re

from solver.formats.parsers.lines import numbered_lines
from solver.formats.report import Report
from solver.formats.sources.visum import ENGLISH
from solver.formats.table import Table, clean_text
from solver.formats.unpacking import File

_OPENING = re.compile(r"\s*\$VISION\b|(\s*\*.*\n)*\s*\$(VERSION|LINK|NODE|STRECKE|KNOTEN):")
_TABLES = ("NODE", "ZONE", "LINK", "CONNECTOR", "ODPAIR")
_DECIMAL_COMMA = re.compile(r"(-?\d+),(\d+[a-z/]*)")
_DURATION = re.compile(r"(?=\d)(?:(\d{1,9})h ?)?(?:(\d{1,9})min ?)?(?:(\d{1,9})s)?")


def is_visum(text: str) -> bool:
    return bool(_OPENING.match(text[:300]))


def parse_visum(file: File, text: str, report: Report) -> list[Table]:
    tables: dict[str, Table] = {}
    table = None
    for line, content in numbered_lines(file, text, report):
        if content.startswith("$"):
            name, _, titles = content[1:].strip().partition(":")
            name, table = ENGLISH.get(name.upper(), name.upper()), None
            if name in _TABLES:
                delimiter = "\t" if "\t" in titles else ";"
                header = [ENGLISH.get(title.upper(), title) for title in titles.split(delimiter)]
                source = f"{file.name}, table {name}"
                table = Table(
                    source, name.lower(), "Visum", [], [], header, row_word="line", delimiter=delimiter
                )
                tables[name] = table
            elif name in ("TURN", "ABBIEGER"):
                report.warn(f"{file.name}: ignored its turns, so every turn is allowed and free.")
        elif table and not content.startswith("*"):
            cells = next(csv.reader([content.rstrip("\n")], delimiter=table.delimiter))
            table.rows.append([_plain(clean_text(cell)) for cell in cells])
            table.lines.append(line)
    if not tables:
        report.stop("this Visum file has no nodes, links, zones, connectors or OD pairs", file.name)
    for name, table in tables.items():
        table.kind = "demand" if name == "ODPAIR" else "nodes" if name in ("NODE", "ZONE") else "links"
    if "ZONE" in tables:
        tables["ZONE"].holds_zones = True
    if "CONNECTOR" in tables:
        _as_links(tables["CONNECTOR"], report)
    return [table for table in tables.values() if table.rows]


def _plain(cell: str) -> str:
    if cell[:1].isdecimal() and (duration := _DURATION.fullmatch(cell)):
        hours, minutes, seconds = (int(part or 0) for part in duration.groups())
        return f"{3600 * hours + 60 * minutes + seconds}s"
    return f"{number[1]}.{number[2]}" if (number := _DECIMAL_COMMA.fullmatch(cell)) else cell


def _as_links(connectors: Table, report: Report) -> None:
    """Zones are numbered apart from nodes. A connector leads from its zone (O) or to it (D)."""
    titles = [title.upper() for title in connectors.header]
    if not {"ZONENO", "NODENO", "DIRECTION"} <= set(titles):
        report.stop("connectors need ZONENO, NODENO and DIRECTION", connectors.source)
    zone, node, direction = map(titles.index, ("ZONENO", "NODENO", "DIRECTION"))
    for row in connectors.rows:
        row += [""] * (len(titles) - len(row))
        ends = f"zone {row[zone]}", row[node]
        row[zone], row[node] = ends if row[direction].upper() in ("O", "Q", "1") else ends[::-1]
        row[direction] = ""
    connectors.header[zone], connectors.header[node] = "FROMNODENO", "TONODENO"
