"""The report's elements. They are built as a tree, so that users' text can only ever be text."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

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


Cell = str | Noted | Bar


def tag(parent: Element, name: str, kind: str, text: str | None = None, **attributes: str | float) -> Element:
    return add(parent, name, text, **({"class": kind} if kind else {}), **attributes)


def add_section(parent: Element, title: str, kind: str = "") -> Element:
    add(section := tag(parent, "section", kind), "h2", title)
    return section


def add_table(
    parent: Element, headings: Sequence[Heading], rows: Iterable[Sequence[Cell]], kind: str = ""
) -> None:
    table = tag(tag(parent, "div", "scrolls"), "table", kind)
    if headings:
        top = add(add(table, "thead"), "tr")
        for heading in headings:
            tag(top, "th", heading.kind, heading.text, scope="col")
    body = add(table, "tbody")
    for first, *others in rows:
        _fill(add(row := add(body, "tr"), "th", scope="row"), first)
        for k, cell in enumerate(others, 1):
            _fill(tag(row, "td", headings[k].kind if headings else ""), cell)


def _fill(element: Element, cell: Cell) -> None:
    add(element, "span", cell if isinstance(cell, str) else cell.text)
    if isinstance(cell, Noted) and cell.note:
        add(element, "small", cell.note)
    elif isinstance(cell, Bar):
        tag(tag(element, "span", "bar"), "span", cell.kind, style=f"width:{min(cell.share, 1):.0%}")
