"""The report's elements. They are built as a tree, so that users' text can only ever be text."""

import math
import statistics
from collections.abc import Callable, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from solver.analysis.words import figure
from solver.formats.writers.sheet import add


class Heading(NamedTuple):
    text: str
    kind: str = "number"
    """Classes for the column. A `spare` one gives way on a narrow screen."""


class Noted(NamedTuple):
    text: str
    note: str


class Bar(NamedTuple):
    text: str
    share: float
    kind: str


Cell = str | float | Noted | Bar
"""The numbers of a column get the same decimals."""


def tag(parent: Element, name: str, kind: str, text: str | None = None, **attributes: str | float) -> Element:
    return add(parent, name, text, **({"class": kind} if kind else {}), **attributes)


def add_section(parent: Element, title: str, kind: str = "") -> Element:
    add(section := tag(parent, "section", kind), "h2", title)
    return section


def add_table(
    parent: Element, headings: Sequence[Heading], rows: Sequence[Sequence[Cell]], kind: str = ""
) -> None:
    table = tag(tag(parent, "div", "scrolls"), "table", kind)
    if headings:
        top = add(add(table, "thead"), "tr")
        for heading in headings:
            tag(top, "th", heading.kind, heading.text, scope="col")
    body, written = add(table, "tbody"), [_writer(column) for column in zip(*rows, strict=True)]
    for first, *others in rows:
        _fill(add(row := add(body, "tr"), "th", scope="row"), first, written[0])
        for k, cell in enumerate(others, 1):
            _fill(tag(row, "td", headings[k].kind if headings else ""), cell, written[k])


def _writer(column: Sequence[Cell]) -> Callable[[float], str]:
    """About three digits for the typical number, and never 0 for one that is not."""
    sizes = [abs(cell) for cell in column if isinstance(cell, float) and cell]
    decimals = 0
    if not all(size.is_integer() for size in sizes):
        decimals = min(max(2 - math.floor(math.log10(statistics.median(sizes))), 0), 4)
    return lambda value: f"{value:,.{decimals}f}" if 10**-decimals <= abs(value) < 1e15 else figure(value)


def _fill(element: Element, cell: Cell, written: Callable[[float], str]) -> None:
    add(
        element,
        "span",
        cell.text if isinstance(cell, Noted | Bar) else cell if isinstance(cell, str) else written(cell),
    )
    if isinstance(cell, Noted) and cell.note:
        add(element, "small", cell.note)
    elif isinstance(cell, Bar):
        tag(tag(element, "span", "bar"), "span", cell.kind, style=f"width:{min(cell.share, 1):.0%}")
