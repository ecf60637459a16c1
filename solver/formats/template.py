"""A workbook to fill in. It holds a small study, which reads and solves as it stands."""

import io
from datetime import datetime
from typing import Any

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
FILE_NAME = "netdesign-template.xlsx"

_ROWS_TO_FILL = 5000
_NAMES = ("id", "from", "to", "origin", "destination", "project")
_CHOICES = {"status": ["candidate", "existing", "required", "forbidden"], "one_way": ["yes", "no"]}
_SHEETS: dict[str, list[tuple[Any, ...]]] = {
    "Nodes": [
        ("id", "x", "y"),
        ("Port", 0, 0),
        ("Mill", 12000, 9000),
        ("Town", 24000, 0),
        ("Quarry", 12000, -8000),
        ("Heights", 30000, 12000),
    ],
    "Links": [
        ("id", "from", "to", "build_cost", "unit_cost", "length", "status", "project", "one_way", "capacity"),
        ("Old road", "Port", "Mill", 0, 20, 15, "existing"),
        ("Valley road", "Mill", "Town", 0, 22, 15, "existing"),
        ("Tunnel", "Port", "Town", 30000, 16, 24, "candidate"),
        ("Bypass west", "Port", "Quarry", 6000, 11, 14.5, "candidate", "Bypass"),
        ("Bypass east", "Quarry", "Town", 7000, 12, 14.5, "candidate", "Bypass"),
        ("Ridge road", "Mill", "Heights", 9000, 19, 18.5, "candidate"),
        ("Hill road", "Town", "Heights", 5000, 14, 13.5, "candidate"),
    ],
    "Demand": [
        ("origin", "destination", "amount", "unserved_cost"),
        ("Port", "Town", 600),
        ("Town", "Port", 550),
        ("Mill", "Town", 200),
        ("Quarry", "Port", 120),
        ("Heights", "Town", 300),
    ],
}
_OPENING = (
    "Replace the example rows with your own, and keep the first row of each sheet.",
    "netdesign chooses the links for which build cost + amount × unit cost along each route is least.",
    "If the two costs are in different units, or there is a budget, say so in the settings when you solve.",
)
_COLUMNS = [
    ("Column", "Needed", "Holds"),
    ("Links: from, to", "Yes", "The nodes at the link's ends."),
    ("Links: build_cost", "Yes", "What it costs to build. Or give a cost per length in the settings."),
    ("Links: unit_cost", "Yes", "The cost or time of carrying one unit along it. Or leave out the column."),
    ("Links: length", "No", "In any unit. It is the unit cost if there is no such column."),
    ("Links: id", "No", "A name of your own, which the results use."),
    (
        "Links: status",
        "No",
        "candidate (if blank), existing (free), required (paid for), forbidden.",
    ),
    ("Links: project", "No", "Links that share a project are built together or not at all."),
    ("Links: one_way", "No", "yes if it leads only from its first node to its second."),
    (
        "Links: capacity",
        "No",
        "The most flow each way. It counts only with the capacities setting on.",
    ),
    ("Demand: origin, destination", "Yes", "One row for each direction."),
    ("Demand: amount", "Yes", "Trips, tonnes or any other unit."),
    ("Demand: unserved_cost", "No", "The cost of leaving one unit unserved. If blank, it must be served."),
    ("Nodes: id, x, y", "No", "Positions, for the map. For degrees, rename x and y to lon and lat."),
]


def template_workbook() -> bytes:
    from xlsxwriter import Workbook

    with Workbook(content := io.BytesIO(), {"in_memory": True}) as book:
        # A fixed date makes every copy the same.
        book.set_properties({"title": "A netdesign study", "created": datetime(2000, 1, 1)})
        heading = book.add_format({"bold": True, "bg_color": "#e4ebf3", "bottom": 1})
        # As text, a name such as 007 or 1-2 is not turned into a number or a date.
        text = book.add_format({"num_format": "@"})
        _write_notes(book.add_worksheet("Notes"), heading)
        for name, rows in _SHEETS.items():
            _write_table(book.add_worksheet(name), rows, heading, text)
    return content.getvalue()


def _write_notes(sheet: Any, heading: Any) -> None:
    sheet.write_column(0, 0, _OPENING)
    for row, cells in enumerate(_COLUMNS):
        sheet.write_row(len(_OPENING) + 1 + row, 0, cells, None if row else heading)
    for column, width in enumerate((28, 9, 80)):
        sheet.set_column(column, column, width)


def _write_table(sheet: Any, rows: list[tuple[Any, ...]], heading: Any, text: Any) -> None:
    for column, title in enumerate(rows[0]):
        sheet.set_column(column, column, 15, text if title in _NAMES else None)
        if title in _CHOICES:
            choices = {"validate": "list", "source": _CHOICES[title]}
            sheet.data_validation(1, column, _ROWS_TO_FILL, column, choices)
    for row, cells in enumerate(rows):
        sheet.write_row(row, 0, cells, None if row else heading)
    sheet.freeze_panes(1, 0)
