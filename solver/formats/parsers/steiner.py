"""SteinLib (`.stp`) and PACE (`.gr`): a Steiner tree is a design whose links cost nothing to use."""

import re
from collections import Counter

from solver.formats.parsers.lines import numbered_lines
from solver.formats.report import Report, counted
from solver.formats.table import Table
from solver.formats.unpacking import File
from solver.model.faults import quoted

_OPENING = re.compile(r"\s*(33D32945|SECTION[ \t]+(Graph|Comment))", re.IGNORECASE)
# Sections that only describe the graph or help to solve it. Any other one changes the problem.
_IGNORED = ("comment", "comments", "tree", "presolve", "drawing")
_FIELDS = {
    "graph": {"nodes": 1, "edges": 1, "arcs": 1, "e": 3, "a": 3},
    "terminals": {"terminals": 1, "t": 1, "root": 1},
}
Entry = tuple[int, str, list[str]]


def is_steiner(file: File, text: str) -> bool:
    return file.suffix in (".stp", ".gr") or bool(_OPENING.match(text[:1000]))


def parse_steiner(file: File, text: str, report: Report) -> list[Table]:
    entries = _entries(file, text, report)
    _check_counts(file, entries, report)

    def table(header: list[str], rows: list[tuple[int, list[str]]]) -> Table:
        lines = [line for line, _ in rows]
        return Table(
            file.name, file.stem, "Steiner", [row for _, row in rows], lines, header, row_word="line"
        )

    edges = [(n, [*fields, "0", str(key == "a")]) for n, key, fields in entries if key in ("e", "a")]
    links = table(["from", "to", "build_cost", "unit_cost", "directed"], edges)
    terminals = {fields[0]: n for wanted in ("root", "t") for n, key, fields in entries if key == wanted}
    if not edges or not terminals:
        report.stop("a Steiner file needs edges in `SECTION Graph`, and `SECTION Terminals`", file.name)
    root, *others = terminals
    demand = table(["origin", "destination", "amount"], [(terminals[t], [root, t, "1"]) for t in others])
    nodes = table(["node", "x", "y"], [(n, fields[:3]) for n, key, fields in entries if key == "dd"])
    links.kind, links.directions, demand.kind, nodes.kind = "links", "two-way", "demand", "nodes"
    nodes.coordinates = "plane"
    report.note(
        f"{file.name}: a tree on {counted(len(terminals), 'terminal')} is read as one unit of demand "
        f"from {quoted(root)} to each other one, with unit costs of 0."
    )
    return [links, demand, nodes] if nodes.rows else [links, demand]


def _entries(file: File, text: str, report: Report) -> list[Entry]:
    entries, section = [], None
    for line, content in numbered_lines(file, text, report):
        key, *fields = content.partition("#")[0].lower().split() or [""]
        cause = None
        if key == "section":
            section = fields[0] if fields else ""
            if section not in (*_FIELDS, *_IGNORED, "coordinates"):
                cause = (
                    f"section {quoted(section)} belongs to a variant of the problem that is not solved here"
                )
        elif key == "end":
            section = None
        elif key == "dd" and section == "coordinates":
            entries.append((line, key, fields))
        elif key and section in _FIELDS:
            if key not in _FIELDS[section]:
                cause = f"{quoted(key.upper())} is not part of a plain Steiner tree problem"
            elif len(fields) != _FIELDS[section][key]:
                cause = f"{quoted(key.upper())} takes {counted(_FIELDS[section][key], 'number')}"
            entries.append((line, key, fields))
        if cause:
            report.stop(cause, file.name, row=line, row_word="line")
    return entries


def _check_counts(file: File, entries: list[Entry], report: Report) -> None:
    found = Counter(key for _, key, _ in entries)
    arcs = found["e"] + found["a"]
    allowed = {"edges": (found["e"], arcs), "arcs": (found["a"], arcs), "terminals": (found["t"],)}
    for line, key, fields in entries:
        if key in allowed and fields[0] not in map(str, allowed[key]):
            cause = f"it states {quoted(fields[0])} {key}, but lists {allowed[key][0]:,}"
            report.stop(cause, file.name, row=line, row_word="line")
