"""Where a table's header is, and whether it holds nodes, links or demand."""

import re
from collections import Counter

from solver.formats.settings import Kind, ReadSettings, Role
from solver.formats.table import GRIDS, Cell, Table, cell_text
from solver.formats.tables.columns import Titles
from solver.formats.tables.merged import fill_down, titles_at
from solver.formats.tables.numbers import CLOCK_TIME, looks_numeric
from solver.formats.tables.vocabulary import (
    DEMAND_ONLY,
    SURE_OPEN_COSTS,
    TOTALS,
    TRIP_ENDS,
    holds_plants,
    is_known_title,
    kind_named,
    measure_named,
    squeezed,
)

_HEADER_WITHIN = 50
_TITLE_ROWS = 8
_LINK_ROLES: tuple[Role, ...] = ("build_cost", "unit_cost", "length", "directed", "status", "link_id")
_ENDS: tuple[tuple[Role, Role], ...] = (("from", "origin"), ("to", "destination"))
_WKT_KIND = re.compile(r"(?:SRID=\d+;)?\s*(?:MULTI)?(POINT|LINESTRING|POLYGON)", re.IGNORECASE)
_CORNER = re.compile(r"|od|fromto|origin(destination|s)?|from|zones?|rowlabels|発着")


def recognise(table: Table, settings: ReadSettings, told: Kind | None = None) -> None:
    """Set the table's `header`, `kind` and `is_matrix`. Rows above the header are a title, and go."""
    if table.format in GRIDS:
        _find_header(table, settings, told)
    elif table.kind is None and table.measure is None:
        kind = _kind_of(table.header, table.name, settings)
        is_trips = kind == "demand" or (kind is None and kind_named(table.name) == "demand")
        table.kind = kind if not table.shapes else "demand" if is_trips else "links"
    table.kind = told or table.kind or _kind_by_wkt(table, settings)


def _kind_by_wkt(table: Table, settings: ReadSettings) -> Kind | None:
    columns = Titles(table.header, settings).find("geometry")
    if table.is_matrix or not columns or not table.rows or "geometry_id" in table.header:
        return None
    shape = _WKT_KIND.match(table.texts(columns[0])[0])
    return None if shape is None else "links" if shape[1].upper() == "LINESTRING" else "nodes"


def _find_header(table: Table, settings: ReadSettings, told: Kind | None) -> None:
    _drop_margin(table)
    widths = Counter(_filled(row) for row in table.rows[: 4 * _HEADER_WITHIN])
    usual = max(widths, key=lambda width: (widths[width], width), default=0)
    for at in range(min(len(table.rows), _HEADER_WITHIN)):
        header, height = titles_at(table, at)
        is_list = told == "nodes" or (told == "links" and _kind_of(header, "", settings) and header[0])
        if not is_list and (labels := _matrix_labels(table, at, told, settings)):
            table.is_matrix, header, height = True, labels, 1
            table.measure = measure_named(table.name) or measure_named(labels[0])
            table.kind = None if table.measure else "demand"
        elif (
            2 * _filled(header) > usual and not _is_data(header) and (height > 1 or not _is_title(table, at))
        ):
            table.kind = _kind_of(header, table.name, settings)
        if table.kind or table.is_matrix:
            break
    else:
        at = next((k for k, row in enumerate(table.rows) if _filled(row) >= usual), 0)
        header, height = titles_at(table, at) if table.rows else ([], 1)
        table.kind = kind_named(table.name) if usual > 1 else None
    table.caption = " ".join(cell for row in table.rows[:at] for cell in row if isinstance(cell, str))[:200]
    table.header, table.rows, table.lines = header, table.rows[at + height :], table.lines[at + height :]
    fill_down(table)


def _is_data(row: list[str]) -> bool:
    """`A, B, 5` is a link from A to B, though A and B also name columns."""
    return any(map(looks_numeric, row)) and sum(len(cell) > 1 and is_known_title(cell) for cell in row) < 2


def _is_title(table: Table, at: int) -> bool:
    """`Name, Valley study` names a column too, but a better header follows with no data between."""

    def known(row: list[Cell]) -> int:
        return sum(is_known_title(cell_text(cell)) for cell in row[:50])

    for row in table.rows[at + 1 : at + _TITLE_ROWS]:
        if known(row) > max(2, known(table.rows[at])):
            return True
        if _filled(row) > 2:
            break
    return False


def _filled(row: list[Cell]) -> int:
    return len(row) - row.count("")


def _drop_margin(table: Table) -> None:
    """Remove the empty columns to the left of a table that does not start in column A."""
    if sum(_filled(row) > 1 and row[0] != "" for row in table.rows[:_HEADER_WITHIN]) > 1:
        return
    body = [row for row in table.rows if _filled(row) > 1]
    margin = min((next(k for k, cell in enumerate(row) if cell != "") for row in body), default=0)
    beside = [row[margin] for row in body if row[margin] != ""]
    if len(body) > 2 and len(beside) == 1 and _CORNER.fullmatch(squeezed(cell_text(beside[0]))):
        margin += 1  # The caption `Origin`, beside the labels of a matrix.
    if margin:
        table.rows = [row[margin:] if _filled(row[margin:]) else row for row in table.rows]


def _kind_of(header: list[str], name: str, settings: ReadSettings) -> Kind | None:
    titles, named = Titles(header, settings), kind_named(name)
    if all(any(map(titles.find, end)) for end in _ENDS):
        return links_or_demand(titles, named)
    if all(map(titles.find, TRIP_ENDS)):
        return "links" if named == "links" or titles.find("build_cost") else "demand"
    if (titles.find("x") and titles.find("y")) or (titles.find("lon") and titles.find("lat")):
        return "nodes"
    ids = [squeezed(header[column]) for column in titles.find("node_id")]
    is_supply = titles.find("load") or titles.has_any(SURE_OPEN_COSTS) or (ids and holds_plants(name))
    if is_supply and (ids or len(header) == 2) and not titles.find("origin") + titles.find("destination"):
        return "nodes"
    if ids and (
        named == "nodes" or titles.find("through") or "nodeid" in ids or "node_id" in settings.column
    ):
        return "nodes" if named in (None, "nodes") else None
    if titles.find("geometry") and (titles.find("build_cost") or named in ("links", "nodes")):
        return named or "links"
    return None


def links_or_demand(titles: Titles, named: Kind | None) -> Kind:
    if titles.find("build_cost"):
        return "links"
    has_amount = bool(titles.find("amount"))
    has_link_columns = any(titles.find(role) for role in _LINK_ROLES)
    if named in ("links", "demand"):
        return named
    if has_amount != has_link_columns:
        return "demand" if has_amount else "links"
    return "demand" if titles.find("origin") or titles.has_any(DEMAND_ONLY) else "links"


def _matrix_labels(table: Table, at: int, told: Kind | None, settings: ReadSettings) -> list[str] | None:
    """The header, if the rows under row `at` are a labelled matrix."""
    header, body = [cell_text(cell) for cell in table.rows[at]], table.rows[at + 1 :]
    if not body:
        return None
    sides = {loose_label(cell_text(side)) for side in {row[0] for row in body}}
    if loose_label(header[0]) in sides and len(body[0]) == len(header) + 1:
        header = ["", *header]  # R leaves the corner out.
    labels = [label for label in header[1:] if label and squeezed(label) not in TOTALS]
    cells = [cell for row in body[:20] for cell in row[1:200] if cell not in ("", "-")]
    is_square = len(labels) > 2 and len(body) == len(labels) and set(labels) == sides
    if (
        not labels
        or (looks_numeric(header[0]) and not is_square)
        or 3 * sum(looks_numeric(cell) or bool(CLOCK_TIME.fullmatch(str(cell))) for cell in cells)
        < 2 * len(cells)
    ):
        return None
    if len(labels) > 1 and 2 * sum(loose_label(label) in sides for label in labels) > len(labels):
        return header if len(sides) > 0.6 * len(body) else None
    # Origins and destinations may be different places, as with plants and markets.
    named = told or kind_named(table.name)
    expected = (
        named == "demand"
        or bool(measure_named(table.name))
        or (told == "links" and not header[0])
        or (named is None and not header[0])
    )
    titled = 2 * sum(len(label) > 1 and is_known_title(label) for label in labels) >= len(labels)
    titled = titled or _names_a_list(labels, settings)
    is_corner = _CORNER.fullmatch(squeezed(header[0]))
    return header if expected and is_corner and len(labels) > 1 and not titled else None


def _names_a_list(labels: list[str], settings: ReadSettings) -> bool:
    titles = Titles([label for label in labels if len(label) > 1], settings)
    return bool(titles.find("amount") or titles.find_end("destination"))


def loose_label(label: str) -> str:
    """The header of a matrix is often restyled, in capitals or with underscores."""
    return label.casefold().replace("_", " ")
