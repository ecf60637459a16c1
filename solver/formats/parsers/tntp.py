"""TNTP: the net, trips and node files of the Transportation Networks collection."""

import math
import re
from collections.abc import Iterator

from solver.formats.parsers.lines import numbered_lines
from solver.formats.report import Report
from solver.formats.table import Table
from solver.formats.tables.vocabulary import words_of
from solver.formats.unpacking import File

_NET_COLUMNS = "init_node term_node capacity length free_flow_time b power speed toll link_type"
_NEEDED_COLUMNS = 5
_SIDE_FILE = re.compile(r"(tolls?|conver\w*|mapping)$", re.IGNORECASE)
_TAG = re.compile(r"^[ \t]*<([A-Za-z ]{1,40})>[ \t]*([^\s~]*)", re.MULTILINE)
_ORIGIN = re.compile(r"^[ \t]*origin[ \t]+\d", re.IGNORECASE | re.MULTILINE)
_NAMED_COLUMNS = re.compile(r"^[ \t]*~[ \t]*(init_node[ \t][^;\n]*)", re.IGNORECASE | re.MULTILINE)


def is_tntp(file: File, text: str) -> bool:
    head = text[:4096].upper()
    return file.suffix == ".tntp" or "<END OF METADATA>" in head or "<NUMBER OF ZONES>" in head


def parse_tntp(file: File, text: str, report: Report) -> list[Table]:
    tags = {name.upper(): value for name, value in _TAG.findall(text)}
    table = Table(file.name, file.stem, "TNTP", [], [], row_word="line")
    lines = _data_lines(file, text, report)
    if file.stem.lower().endswith("flow"):
        report.note(f"Skipped {file.name}: it holds the flows of a traffic assignment.")
        return []
    if _ORIGIN.search(text) or "TOTAL OD FLOW" in tags:
        _read_trips(table, lines, report)
        _check_total(table, tags.get("TOTAL OD FLOW", ""), report)
        return [table]
    for line, content in lines:
        table.rows.append(content.replace(";", " ").split())
        table.lines.append(line)
    is_side_file = bool(_SIDE_FILE.search(file.stem))
    is_wide = bool(table.rows) and len(table.rows[0]) > 4 and table.rows[-1][0].isdecimal()
    if tags.keys() & {"NUMBER OF LINKS", "FIRST THRU NODE"} or (is_wide and not is_side_file):
        _finish_net(table, text, tags, report)
    elif _lists_positions(table) and not is_side_file:
        _finish_nodes(table)
    else:
        report.warn(f"Skipped {file.name}: it is not a TNTP net, trips or node file.")
        return []
    return [table]


def _data_lines(file: File, text: str, report: Report) -> Iterator[tuple[int, str]]:
    for line, content in numbered_lines(file, text, report):
        if (data := content.partition("~")[0].strip()).strip("; \t") and not data.startswith("<"):
            yield line, data


def _read_trips(table: Table, lines: Iterator[tuple[int, str]], report: Report) -> None:
    table.header, table.kind, origin = ["origin", "destination", "trips"], "demand", None
    for line, content in lines:
        words = content.replace(":", " : ").replace(";", " ").split()
        if words[0].lower() == "origin" and len(words) > 1:
            origin, words = words[1], words[2:]
        if origin is None or len(words) % 3 or words[1::3].count(":") != len(words) // 3:
            cause = "expected `Origin N`, and under it entries of the form `destination : trips;`"
            report.stop(cause, table.source, row=line, row_word="line")
        table.rows += ([origin, *entry] for entry in zip(words[::3], words[2::3], strict=True))
        table.lines += [line] * (len(words) // 3)


def _check_total(table: Table, stated: str, report: Report) -> None:
    try:
        expected, total = float(stated), sum(float(row[2]) for row in table.rows)
    except ValueError:
        return  # A bad amount is reported with its line, later.
    if not math.isclose(total, expected, rel_tol=1e-4):
        report.warn(f"{table.source} states {expected:,.10g} trips but holds {total:,.10g}: is it whole?")


def _finish_net(table: Table, text: str, tags: dict[str, str], report: Report) -> None:
    named = _NAMED_COLUMNS.search(text)
    titles = (named[1] if named else _NET_COLUMNS).split()
    width = max(map(len, table.rows), default=len(titles))
    table.header = titles[:width] + [f"column {k + 1}" for k in range(len(titles), width)]
    table.kind, table.directions = "links", "join"
    for row, cells in enumerate(table.rows):
        if len(cells) < min(_NEEDED_COLUMNS, len(titles)):
            report.add(table.fault(f"a link needs {', '.join(titles[:_NEEDED_COLUMNS])}", row))
    report.raise_any()
    first = tags.get("FIRST THRU NODE", "1")
    if not (first.isdecimal() and len(first) < 19):
        report.stop("<FIRST THRU NODE> must be a node's number", table.source)
    table.first_through_node = int(first)
    if (stated := tags.get("NUMBER OF LINKS")) and stated != str(len(table.rows)):
        report.warn(f"{table.source} states {stated[:20]} links but holds {len(table.rows)}: is it whole?")


def _lists_positions(table: Table) -> bool:
    """Published folders also hold tolls by link, and lists that renumber the nodes."""
    if "node" in words_of(table.name)[-1:] or not table.rows:
        return True
    first = table.rows[0]
    return (
        len(first) == 3
        if first[0].isdecimal()
        else len(first) >= 3 and first[1].lower().startswith(("x", "lon"))
    )


def _finish_nodes(table: Table) -> None:
    table.header, table.kind = ["node", "x", "y"], "nodes"
    if table.rows and not table.rows[0][0].isdecimal():
        titles = table.rows.pop(0)
        table.header = titles if len(titles) >= 3 else table.header
        del table.lines[0]
