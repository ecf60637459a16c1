"""The tables of nodes: the network's own, and sites or zones beside it."""

import math
from collections.abc import Mapping
from statistics import median

from solver.formats.sources.titles import texts_of
from solver.formats.table import Shape, Table, cell_text
from solver.formats.tables.cells import Cells
from solver.formats.tables.columns import ask_for_column, unused_columns
from solver.formats.tables.link import DraftLink
from solver.formats.tables.numbers import looks_numeric
from solver.formats.tables.places import Places
from solver.model.faults import quoted

# As shares of the map's extent: how far a node may be from its place in another table, and from its line.
_SAME_NODE, _SAME_END = 0.001, 0.05


def choose_ids(table: Table, ends: set[str], labels: set[str]) -> None:
    """Nodes may have both a number and a name: take the one that the links, or else the demand, use."""
    if table.holds_areas and "zone" in table.columns:
        table.columns["node_id"] = table.columns.pop("zone")
    if "zone" in table.columns or table.holds_zones:
        return
    own = [table.columns["node_id"]] if "node_id" in table.columns else []
    if own and 2 * len(ends.intersection(table.texts(own[0]))) > len(ends) > 0:
        return
    for used, needed in ((ends, len(ends)), (labels, min(len(labels), len(table.rows)))):
        if own and used is labels and not used.isdisjoint(table.texts(own[0])):
            return
        for column in _distinct_columns(table) if used else ():
            if 2 * len(used.intersection(table.texts(column))) > needed:
                table.columns["node_id"] = column
                return


def read_nodes(cells: Cells, places: Places, links: list[DraftLink], is_alone: bool) -> list[str]:
    """Add a table's nodes to `places`, and return each row's."""
    table = cells.table
    labels = _ids(cells, is_alone and "load" not in table.columns)
    points = [shape[0][:2] if len(shape) == 1 else [] for shape in table.shapes or [[]] * len(labels)]
    ids = labels
    if table.holds_zones or _are_other_places(dict(zip(labels, points, strict=True)), places, links):
        ids = [f"{table.name} {label}" for label in labels]
        if "node_id" in table.columns or not places.aliases:
            places.aliases |= zip(labels, ids, strict=True)
        if "node_id" in table.columns and not table.holds_zones:
            cells.report.warn(
                f"{table.source}: its ids are also those of nodes elsewhere on the map, so its own become "
                f"{quoted(ids[0])} and so on. Demand that uses such an id means the place in this table."
            )
    rows: dict[str, int] = {}
    for row, (node, point, extra) in enumerate(zip(ids, points, cells.metadata(), strict=True)):
        if node and (first := rows.setdefault(node, row)) != row:
            earlier = f"{table.row_word} {table.lines[first]}"
            advice = "keep one, or give --column node_id=NAME"
            cells.fault(f"node {quoted(labels[row])} is already in {earlier}: {advice}", row, "node_id")
        elif node:
            places.ids.setdefault(node, (table, row))
            places.add(node, point)
            places.metadata[node] = extra | places.metadata.get(node, {})
    places.tables.append(table)

    places.closed |= {node for node, open_ in zip(ids, cells.flags("through"), strict=True) if open_ is False}
    for node, zone in zip(ids, map(cell_text, cells.raw("zone")), strict=True):
        if zone:
            places.zones.setdefault(zone, []).append(node)
    marks = zip(ids, cells.flags("centroid"), texts_of(table, "nodetype", "type"), strict=True)
    places.centroids |= {
        node for node, flag, kind in marks if flag or table.holds_zones or "centroid" in kind.lower()
    }
    return ids


def _are_other_places(points: Mapping[str, list[float]], places: Places, links: list[DraftLink]) -> bool:
    """Sites and a street network are often both numbered from 1."""

    def lie_apart(others: Mapping[str, Shape], share: float) -> bool:
        shared = [(point, others[node]) for node, point in points.items() if point and node in others]
        gaps = [min(math.dist(point, other[:2]) for other in own) for point, own in shared]
        return bool(gaps) and median(gaps) > share * places.frame.extent

    # A line may be drawn from either end.
    line_ends = {end: [k.line[0], k.line[-1]] for k in links if k.line and k.tail for end in (k.tail, k.head)}
    listed = {node: [position] for node, position in places.positions.items()}
    return lie_apart(listed, _SAME_NODE) or lie_apart(line_ends, _SAME_END)


def _ids(cells: Cells, needs_ids: bool) -> list[str]:
    table = cells.table
    if "node_id" not in table.columns and cells.settings.column.get("node_id") != "":
        has_shapes = table.shapes is not None and not table.columns.keys() & {"x", "lon", "geometry"}
        if "zone" in table.columns:
            table.columns["node_id"] = table.columns.pop("zone")
        elif not has_shapes and table.rows and 0 not in table.columns.values():
            table.columns["node_id"] = 0
        elif len(spare := _distinct_columns(table)) == 1 and not looks_numeric(table.cells(spare[0])[0]):
            table.columns["node_id"] = spare[0]
        elif spare and needs_ids and not cells.is_refused("node_id"):
            cells.report.add(ask_for_column(table, "node_id", "no column is known to hold the nodes' ids"))
            cells.report.raise_any()
    if "node_id" in table.columns:
        return cells.ids("node_id")
    cells.report.note(f"{table.source}: the nodes have no ids, so they are numbered from 1.")
    return [str(row + 1) for row in range(len(table.rows))]


def _distinct_columns(table: Table) -> list[int]:
    return [k for k in unused_columns(table) if len(set(table.texts(k))) == len(table.rows)]
