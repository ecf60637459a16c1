"""Which columns hold capacities, and whether they are for each lane."""

import re

from solver.formats.report import Report, listed
from solver.formats.settings import ReadSettings
from solver.formats.sources.titles import column_of, heed
from solver.formats.table import Table
from solver.formats.tables.columns import ask_for_column, assign_columns, unused_columns
from solver.formats.tables.vocabulary import opposite_titles, plain_title, squeezed, words_of

_NO_LIMIT = re.compile(
    r"costs?|price|capex|ratio|volume|vol|used?|usage|utili[sz]ation|factor|class|type|units?"
)


def names_capacity(title: str) -> bool:
    plain = plain_title(title)
    return any(word in plain for word in ("capacit", "kapazit", "容量")) or plain in (
        "cap",
        "capprt",
        "kapiv",
    )


def is_per_lane(table: Table) -> bool:
    title, tool = squeezed(table.title("capacity")), table.convention
    return "lane" in title.replace("lanes", "") or bool(tool and title in tool.per_lane)


def assign_capacities(table: Table, settings: ReadSettings, report: Report) -> None:
    """For a table of links, or of nodes that may be plants."""
    whole = (
        column_of(table, tool.whole_capacity) if (tool := table.convention) and tool.whole_capacity else None
    )
    if whole is not None and "capacity" not in settings.column and "" not in table.cells(whole):
        table.columns["capacity"] = whole
        heed(table, "capacity")
    else:
        assign_columns(table, ["capacity"], settings, report)
    if "capacity" not in table.columns and "capacity" not in settings.column and table.kind == "links":
        _take_the_only_one(table, report)
    if table.kind == "links":
        assign_columns(table, ["reverse_capacity"], settings, report)
        if "capacity" in table.columns and (is_per_lane(table) or settings.column.get("lanes")):
            assign_columns(table, ["lanes", "reverse_lanes"], settings, report)


def _take_the_only_one(table: Table, report: Report) -> None:
    """`Peak capacity` will do, but not beside `Off-peak capacity`."""
    titles = {k: table.header[k] for k in unused_columns(table) if names_capacity(table.header[k])}
    titles = {k: title for k, title in titles.items() if not any(map(_NO_LIMIT.fullmatch, words_of(title)))}
    twins = {twin for title in titles.values() for twin in opposite_titles(title)}
    found = [k for k, title in titles.items() if squeezed(title) not in twins]
    if len(found) == 1:
        table.columns["capacity"] = found[0]
    elif found:
        cause = f"{listed(titles[k] for k in found)} could each be the capacity"
        report.add(ask_for_column(table, "capacity", cause))
