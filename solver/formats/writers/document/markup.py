"""The report's elements. They are built as a tree, so that users' text can only ever be text."""

from collections.abc import Callable, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from solver.analysis.words import column_writer
from solver.formats.writers.listings.listing import Listing
from solver.formats.writers.sheet import add

_MOST_UNBROKEN = 12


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
            title, bracket, unit = heading.text.partition(" (")
            if bracket:
                tag(tag(top, "th", heading.kind, f"{title} ", scope="col"), "span", "unit", f"({unit}")
            else:
                tag(top, "th", heading.kind, title, scope="col")
    body, written = add(table, "tbody"), [column_writer(column) for column in zip(*rows, strict=True)]
    for first, *others in rows:
        _fill(add(row := add(body, "tr"), "th", scope="row"), first, written[0])
        for k, cell in enumerate(others, 1):
            _fill(tag(row, "td", headings[k].kind if headings else ""), cell, written[k])


def add_listing(parent: Element, listing: Listing, kind: str = "") -> None:
    """A short one stays on one page with its note."""
    block, columns = (
        tag(parent, "div", "listing" + " whole" * (len(listing.rows) <= _MOST_UNBROKEN)),
        list(zip(*listing.rows, strict=True)),
    )
    is_prose = [
        any(isinstance(v, str) and v[:1].isalpha() for v in own)
        and not any(isinstance(v, float) for v in own)
        for own in columns
    ]
    headings = [
        Heading(title, "" if not k or (columns and is_prose[k]) else "number")
        for k, title in enumerate(listing.columns)
    ]
    tag(block, "p", "note", listing.note)
    add_table(
        block, headings, [["–" if cell is None else cell for cell in row] for row in listing.rows], kind
    )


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
