"""A table of nodes."""

from solver.formats.settings import Role
from solver.formats.table import Table, cell_text
from solver.formats.tables.cells import Cells
from solver.formats.tables.columns import ask_for_column, unused_columns
from solver.formats.tables.geometry import look_like_degrees, off_the_globe
from solver.formats.tables.numbers import looks_numeric
from solver.formats.tables.places import Places
from solver.formats.tables.shapes import read_shapes
from solver.formats.tables.vocabulary import plain_title
from solver.model.faults import quoted


def read_nodes(cells: Cells, sets_lengths: bool) -> Places:
    """`sets_lengths` says that costs may depend on the coordinates, so their kind is not to be guessed."""
    table, places = cells.table, Places(cells.table)
    ids = _ids(cells)
    for row, node in enumerate(ids):
        if node and (first := places.ids.setdefault(node, row)) != row:
            earlier = f"{table.row_word} {table.lines[first or 0]}"
            cells.fault(f"node {quoted(node)} is already in {earlier}: keep one", row, "node_id")

    points = _points(cells)
    places.positions = {node: point for node, point in zip(ids, points, strict=True) if point}
    _settle_coordinates(cells, places, points, sets_lengths)
    places.closed = {node for node, open_ in zip(ids, cells.flags("through"), strict=True) if open_ is False}
    for node, zone in zip(ids, map(cell_text, cells.raw("zone")), strict=True):
        if zone:
            places.zones.setdefault(zone, []).append(node)
    for column in (k for k, title in enumerate(table.header) if plain_title(title) == "nodetype"):
        types = zip(ids, table.cells(column), strict=True)
        places.centroids |= {node for node, kind in types if "centroid" in cell_text(kind).lower()}
    places.metadata = dict(zip(ids, cells.metadata(), strict=True))
    return places


def prefer_ids_in_use(nodes: Table, user: Table | None) -> None:
    """Nodes may have both a number and a name: take the one that `user` calls them by."""
    if user is None or "node_id" not in nodes.columns or "zone" in nodes.columns:
        return
    start = user.columns.get("from", user.columns.get("origin", 0 if user.is_matrix else None))
    if start is None:
        return
    used = set(map(cell_text, user.cells(start)))
    if used.isdisjoint(map(cell_text, nodes.cells(nodes.columns["node_id"]))):
        for column in _distinct_columns(nodes):
            if 2 * len(used.intersection(map(cell_text, nodes.cells(column)))) > len(used):
                nodes.columns["node_id"] = column
                return


def _ids(cells: Cells) -> list[str]:
    table = cells.table
    if "node_id" not in table.columns and "node_id" not in cells.settings.column:
        if "zone" in table.columns:
            table.columns["node_id"] = table.columns.pop("zone")
        elif table.shapes is None and table.rows and 0 not in table.columns.values():
            table.columns["node_id"] = 0
        elif len(spare := _distinct_columns(table)) == 1 and not looks_numeric(table.cells(spare[0])[0]):
            table.columns["node_id"] = spare[0]
        elif spare:
            cells.report.add(ask_for_column(table, "node_id", "no column is known to hold the nodes' ids"))
            cells.report.raise_any()
    if "node_id" in table.columns:
        return cells.ids("node_id")
    cells.report.note(f"{table.source}: the nodes have no ids, so they are numbered from 1.")
    return [str(row + 1) for row in range(len(table.rows))]


def _distinct_columns(table: Table) -> list[int]:
    return [k for k in unused_columns(table) if len(set(map(cell_text, table.cells(k)))) == len(table.rows)]


def _points(cells: Cells) -> list[list[float]]:
    columns, chosen = cells.table.columns, cells.settings.column
    pairs: list[tuple[Role, Role]] = [("lon", "lat"), ("x", "y")]
    pairs.sort(key=lambda pair: (pair[0] not in chosen, not set(pair) <= columns.keys()))
    axes, spare = pairs
    has_shapes = cells.table.shapes is not None and axes[0] not in chosen
    for role in (*spare, *(axes if has_shapes else ())):
        columns.pop(role, None)
    if not columns.keys() & axes:
        return [shape[0][:2] if len(shape) == 1 else [] for shape in read_shapes(cells)]
    for role in (role for role in axes if role not in columns):
        cells.report.add(ask_for_column(cells.table, role, f"there is only one coordinate, and no {role}"))
        return [[] for _ in cells.table.rows]

    first, second = (cells.numbers(role, signed=True) for role in axes)
    for role, values, others in ((axes[0], first, second), (axes[1], second, first)):
        cells.require(
            role, values, [other is not None for other in others], "give both coordinates or neither"
        )
    return [[] if x is None or y is None else [x, y] for x, y in zip(first, second, strict=True)]


def _settle_coordinates(cells: Cells, places: Places, points: list[list[float]], sets_lengths: bool) -> None:
    table, report = cells.table, cells.report
    told = cells.settings.coordinates or ("lonlat" if "lon" in table.columns else table.coordinates)
    places.coordinates = told or "plane"
    if not told and look_like_degrees(list(places.positions.values())):
        if sets_lengths:
            report.warn(
                f"{table.source}: the coordinates are read as a plane, but look like degrees. "
                "For lengths in km, give --coordinates lonlat."
            )
        else:
            places.coordinates = "lonlat"
            report.note(
                f"{table.source}: the coordinates look like longitude and latitude, and are read so. "
                "If they are not, give --coordinates plane."
            )
    if places.coordinates == "plane":
        return
    for row, point in enumerate(points):
        if point and (cause := off_the_globe(*point)):
            roles: tuple[Role, Role] = ("lat", "y") if cause.startswith("lat") else ("lon", "x")
            cells.fault(cause, row, roles[roles[0] not in table.columns])
    whole = len(places.positions) > 3 and all(isinstance(n, int) for point in points for n in point)
    if whole and not cells.settings.coordinates:
        report.warn(
            f"{table.source}: every longitude and latitude is a whole number. "
            "If they are grid positions, give --coordinates plane."
        )
