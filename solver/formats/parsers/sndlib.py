"""SNDlib's native format, whose setup and routing costs are a build cost and a unit cost."""

import re

from solver.formats.parsers.lines import numbered_lines
from solver.formats.parsers.sndlib_modules import with_modules
from solver.formats.report import Report
from solver.formats.settings import ReadSettings, flag_of
from solver.formats.table import Table
from solver.formats.tables.numbers import readings_of
from solver.formats.unpacking import File

_SECTION = re.compile(r"([A-Z_]+)\s*\(\s*(\))?")
_HEADERS = {
    "NODES": ["node", "x", "y"],
    "LINKS": ["id", "from", "to", "capacity", "capacity_cost", "routing_cost", "setup_cost"],
    "DEMANDS": ["id", "origin", "destination", "routing_unit", "demand", "max_path_length"],
}


def is_sndlib(text: str) -> bool:
    return text.lstrip().startswith("?SNDlib")


def parse_sndlib(file: File, text: str, settings: ReadSettings, report: Report) -> list[Table]:
    if "network" not in text.lstrip().partition("\n")[0]:
        report.stop("this is an SNDlib model or solution: give the network's file", file.name)
    tables = {
        section: Table(file.name, file.stem, "SNDlib", [], [], list(header), row_word="line")
        for section, header in _HEADERS.items()
    }
    ignored, section = set(), None
    for line, content in numbered_lines(file, text, report):
        content = content.partition("#")[0].strip()
        fields = content.replace("(", " ").replace(")", " ").split()
        if (opening := _SECTION.fullmatch(content)) and section not in tables:
            section = None if opening[2] else opening[1]
        elif content == ")" and section in tables:
            section = None
        elif fields and section in tables:
            table = tables[section]
            if len(fields) < len(table.header) and (section, len(fields)) != ("NODES", 1):
                report.stop(f"expected {', '.join(table.header)}", file.name, row=line, row_word="line")
            table.rows.append(fields if section == "LINKS" else fields[: len(table.header)])
            table.lines.append(line)
        elif fields and section == "ADMISSIBLE_PATHS":
            ignored.add("admissible paths")
    if section in tables:
        report.stop(f"the section {section} is not closed: is the file whole?", file.name)

    nodes, links, demand = tables.values()
    nodes.kind, links.kind, demand.kind, links.directions = "nodes", "links", "demand", "two-way"
    if any(limit != "UNLIMITED" for limit in demand.cells(5)):
        ignored.add("limits on the length of paths")
    if any(readings_of(unit).point != 1 for unit in demand.cells(3)):
        ignored.add("routing units")
    if ignored:
        report.warn(f"{file.name}: ignored its {'; '.join(sorted(ignored))}.")
    if settings.capacities:
        with_modules(links, settings, report)
    elif any(len(row) > len(links.header) for row in links.rows):
        links.rows = [row[: len(links.header)] for row in links.rows]
        advice = "To use them, give --capacities."
        report.warn(f"{file.name}: ignored its modules of capacity, with their costs. {advice}")
    _drop_unstated_costs(links, settings, report)
    points = [[readings_of(cell).point or 0 for cell in row[1:]] for row in nodes.rows if len(row) > 1]
    on_the_globe = all(abs(x) <= 180 and abs(y) <= 90 for x, y in points)
    nodes.coordinates = "lonlat" if on_the_globe and any(x % 1 for x, _ in points) else "plane"
    return [table for table in tables.values() if table.rows]


def _drop_unstated_costs(links: Table, settings: ReadSettings, report: Report) -> None:
    """Most of the library's networks are priced by modules alone, and have 0 for these costs."""
    for column, rate in ((6, "build_per_length"), (5, "unit_per_length")):
        title = links.header[column]
        if links.rows and all(readings_of(text).point == 0 for text in links.texts(column)):
            if getattr(settings, rate) is None:
                report.warn(f"{links.source}: every {title} is 0. To price by length, give {flag_of(rate)}.")
            else:
                for row in links.rows:
                    row[column] = ""
