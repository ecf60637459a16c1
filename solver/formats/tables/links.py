"""The rows of a table of links: their ends, lines, directions and statuses."""

import re

from solver.formats.settings import Role
from solver.formats.sources.gmns import drawn_backwards
from solver.formats.sources.titles import texts_of
from solver.formats.table import cell_text
from solver.formats.tables.cells import Cells
from solver.formats.tables.columns import ask_for_column, is_blank
from solver.formats.tables.keywords import FLAGS, NO_VALUE, STATUSES, keyword
from solver.formats.tables.link import DraftLink
from solver.formats.tables.places import Places
from solver.formats.tables.vocabulary import SCHEMES, TITLES, plain_title
from solver.formats.tables.ways import stated_ways
from solver.model.faults import quoted

_ENDS: tuple[Role, Role] = ("from", "to")
# In these formats a node table only adds coordinates to the nodes that the links name.
_SELF_CONTAINED = ("TNTP", "Steiner", "Canad")
_NO_STRUCTURE = (*map(keyword, NO_VALUE), "nan", "building passage")


def read_links(cells: Cells) -> list[DraftLink]:
    """A link for each row, as yet without its costs."""
    table = cells.table
    if not table.rows:
        cells.report.stop("there are no links under the header", table.source)
    shapes = zip(table.shapes or [[]] * len(table.rows), drawn_backwards(table), strict=True)
    lines = [[] if len(shape) < 2 else shape[::-1] if backwards else shape for shape, backwards in shapes]
    tails, heads = _ends(cells, [bool(line) for line in lines])
    _settle_schemes(cells)
    ids, projects = ([cell_text(cell) or None for cell in cells.raw(role)] for role in ("link_id", "project"))
    statuses = _statuses(cells)
    ways, levels, metadata = stated_ways(cells, statuses), _levels(cells), cells.metadata()
    return [
        DraftLink(
            *(table, row, tails[row], heads[row], lines[row], ids[row], ways[row]),
            status=None if statuses[row] == "candidate" else statuses[row],
            project=None if projects[row] in NO_VALUE else projects[row],
            metadata=metadata[row],
            levels=levels[row],
        )
        for row in range(len(table.rows))
    ]


def add_ends(cells: Cells, links: list[DraftLink], places: Places, listing: str | None) -> None:
    """`listing` is the table that should have every node."""
    listing = None if cells.table.format in _SELF_CONTAINED else listing
    for link in links:
        for role, node, end in ((_ENDS[0], link.tail, 0), (_ENDS[1], link.head, -1)):
            if node and listing and node not in places.ids:
                cells.fault(f"there is no node {quoted(node)} in {listing}", link.row, role)
            elif node:
                places.add(node, link.line[end] if link.line else None)


def _ends(cells: Cells, drawn: list[bool]) -> tuple[list[str], list[str]]:
    table = cells.table
    missing = [role for role in _ENDS if role not in table.columns]
    if any(drawn) and (missing or is_blank(table, table.columns["from"])):
        for role in _ENDS:
            table.columns.pop(role, None)
        for row in (row for row, has_line in enumerate(drawn) if not has_line):
            cells.fault("this link has neither a line nor `from` and `to`", row)
        return [""] * len(drawn), [""] * len(drawn)
    for role in (role for role in missing if not cells.is_refused(role)):
        cells.report.add(ask_for_column(table, role, f"no column is known to hold each link's `{role}` node"))
    if missing:
        cells.report.raise_any()
    return cells.ids("from"), cells.ids("to")


def _settle_schemes(cells: Cells) -> None:
    """A `Scheme` that no two rows share is the link's name, and another column may then be its project."""
    table, chosen = cells.table, cells.settings.column
    taken = {column for role, column in table.columns.items() if role != "project" or role in chosen}
    titled = [
        k for name in TITLES["project"] for k, title in enumerate(table.header) if plain_title(title) == name
    ]
    columns = [k for k in titled if k not in taken and not is_blank(table, k)]
    names = [
        k
        for k in columns
        if plain_title(table.header[k]) in SCHEMES and len(set(table.texts(k)) - {""}) == len(table.rows)
    ]
    if names and "link_id" not in chosen:
        table.columns.setdefault("link_id", names[0])
    if "project" not in chosen and table.columns.get("project") in names:
        del table.columns["project"]
        if shared := [k for k in columns if k not in names]:
            table.columns["project"] = shared[0]
    table.heeded.update(names)


def _statuses(cells: Cells) -> list[str | None]:
    table = cells.table
    if table.status:
        for role in ("status", "existing", "required"):
            table.columns.pop(role, None)
        return [table.status] * len(table.rows)
    statuses = cells.choices("status", STATUSES, "candidate, existing, required or forbidden")
    words = {cell_text(cell): status for cell, status in zip(cells.raw("status"), statuses, strict=True)}
    if others := [
        f"{quoted(word)} as {status}" for word, status in words.items() if status and keyword(word) != status
    ]:
        cells.report.note(f"{table.source}: read the status {', '.join(others[:12])}.")
    rows = zip(statuses, cells.flags("existing"), cells.flags("required"), strict=True)
    return [_status(*row) for row in rows]


def _status(stated: str | None, exists: bool | None, is_required: bool | None) -> str | None:
    status = stated or ("existing" if exists else None)
    return "required" if is_required and status in (None, "candidate") else status


def _levels(cells: Cells) -> list[tuple[float, float] | None]:
    table = cells.table
    if cells.settings.column.get("level") == "":
        return [None] * len(table.rows)
    layers = table.texts(table.columns["level"]) if "level" in table.columns else texts_of(table, "layer")
    rows = list(
        zip(layers, texts_of(table, "bridge", "isbridge"), texts_of(table, "tunnel", "istunnel"), strict=True)
    )
    levels = {row: (level := _level(*map(keyword, row)), level) for row in set(rows)}
    if "from_level" not in table.columns:
        return [levels[row] for row in rows]
    ends = zip(cells.numbers("from_level", signed=True), cells.numbers("to_level", signed=True), strict=True)
    return [
        levels[row] if start is None else (start, start if end is None else end)
        for row, (start, end) in zip(rows, ends, strict=True)
    ]


def _level(layer: str, bridge: str, tunnel: str) -> float:
    """A `layer` that is no number is the name of a drawing's layer."""
    if re.fullmatch(r"[+-]?[1-9][0-9]{0,5}", layer):
        return int(layer)
    is_bridge, is_tunnel = (FLAGS.get(text, text not in _NO_STRUCTURE) for text in (bridge, tunnel))
    return 1 if is_bridge else -1 if is_tunnel else 0
