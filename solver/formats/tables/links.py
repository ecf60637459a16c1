"""A table of links."""

from typing import Any

from solver.formats.report import listed
from solver.formats.settings import Role
from solver.formats.table import Shape, Table, cell_text
from solver.formats.tables.cells import Cells
from solver.formats.tables.columns import ask_for_column, is_blank, unused_columns
from solver.formats.tables.costs import read_costs
from solver.formats.tables.directions import Link, apply_directions, gmns_flags, stated_directions
from solver.formats.tables.geometry import look_like_degrees, off_the_globe
from solver.formats.tables.places import Places
from solver.formats.tables.shapes import ends_by_position, read_shapes
from solver.formats.tables.vocabulary import plain_title
from solver.model.faults import quoted

_STATUSES = {
    **dict.fromkeys(["candidate", "proposed", "planned", "new", "optional", "候補"], "candidate"),
    **dict.fromkeys(["existing", "exists", "built", "既設"], "existing"),
    **dict.fromkeys(["forbidden", "excluded", "banned", "禁止"], "forbidden"),
}
# In these formats a node table only adds coordinates to the nodes that the links name.
_SELF_CONTAINED = ("TNTP", "Steiner", "Canad")


def read_links(cells: Cells, places: Places) -> dict[int, Link]:
    """Return the links by the row that each came from, and add their ends to `places`."""
    table = cells.table
    if not table.rows:
        cells.report.stop("there are no links under the header", table.source)
    if is_gmns(table):
        table.directions = "join"
    lines = _lines(cells, places)
    tails, heads = _ends(cells, lines, places)
    statuses = _statuses(cells)
    fields: dict[str, list[Any]] = {
        "id": [cell_text(cell) or None for cell in cells.raw("link_id")],
        "from": tails,
        "to": heads,
        **read_costs(cells, statuses, lines, places)._asdict(),
        "status": [None if status == "candidate" else status for status in statuses],
        "geometry": [line or None for line in lines],
        "metadata": [extra or None for extra in cells.metadata()],
    }
    links = [
        {key: value for key, value in zip(fields, values, strict=True) if value is not None}
        for values in zip(*fields.values(), strict=True)
    ]
    capacities = [table.header[k] for k in unused_columns(table) if _is_capacity(table.header[k])]
    if capacities:
        cells.report.warn(f"{table.source}: ignored {listed(capacities)}, since links have no capacity here.")
    return apply_directions(cells, links, stated_directions(cells))


def is_gmns(table: Table) -> bool:
    titles = {title.lower() for title in table.header}
    if "from_node_id" not in titles:
        return False
    return "dir_flag" in titles or {"link_id", "directed"} <= titles


def _is_capacity(title: str) -> bool:
    plain = plain_title(title)
    return any(word in plain for word in ("capacit", "kapazit", "容量")) or plain == "cap"


def _lines(cells: Cells, places: Places) -> list[Shape]:
    table = cells.table
    shapes = zip(read_shapes(cells), gmns_flags(cells), strict=True)
    lines = [[] if len(shape) < 2 else shape[::-1] if flag == "-1" else shape for shape, flag in shapes]
    if not any(lines):
        return lines
    told = cells.settings.coordinates or table.coordinates
    if not places.positions:
        guess = look_like_degrees([line[0] for line in lines if line] + [line[-1] for line in lines if line])
        places.coordinates = told or ("lonlat" if guess else "plane")
        if guess and not told:
            advice = "If they are not, give --coordinates plane."
            cells.report.warn(f"{table.source}: the lines are read as longitude and latitude. {advice}")
    elif told and told != places.coordinates:
        cause = "the lines and the nodes have different kinds of coordinates: give --coordinates"
        cells.report.stop(cause, table.source, setting="coordinates", choices=("plane", "lonlat"))
    for row, line in enumerate(lines if places.coordinates == "lonlat" else ()):
        if cause_ := next(filter(None, (off_the_globe(lon % 180, lat) for lon, lat, *_ in line)), None):
            cells.fault(cause_, row, "geometry")
    return lines


def _ends(cells: Cells, lines: list[Shape], places: Places) -> tuple[list[str], list[str]]:
    table = cells.table
    roles: tuple[Role, Role] = ("from", "to")
    missing = [role for role in roles if role not in table.columns]
    if any(lines) and (missing or is_blank(table, table.columns["from"])):
        for role in roles:
            table.columns.pop(role, None)
        return ends_by_position(cells, lines, places)
    for role in missing:
        if not cells.settings.column.get(role):
            cells.report.add(
                ask_for_column(table, role, f"no column is known to hold each link's `{role}` node")
            )
    if missing:
        cells.report.raise_any()

    tails, heads = cells.ids("from"), cells.ids("to")
    listing = places.table if table.format not in _SELF_CONTAINED else None
    for row, line in enumerate(lines):
        for role, node, end in ((roles[0], tails[row], 0), (roles[1], heads[row], -1)):
            if node and listing and node not in places.ids:
                cells.fault(f"there is no node {quoted(node)} in {listing.source}", row, role)
            elif node:
                places.add(node, line[end] if line else None)
    return tails, heads


def _statuses(cells: Cells) -> list[str | None]:
    statuses = cells.choices("status", _STATUSES, "candidate, existing or forbidden")
    flagged = zip(statuses, cells.flags("existing"), strict=True)
    return [status or ("existing" if exists else None) for status, exists in flagged]
