"""The node that each origin and destination stands for."""

from collections.abc import Collection
from difflib import get_close_matches

from solver.formats.report import counted, listed
from solver.formats.table import PAIR_LISTS
from solver.formats.tables.cells import Cells
from solver.formats.tables.places import Places
from solver.formats.tables.vocabulary import squeezed
from solver.model.faults import quoted

_MOST_COMPARED = 2000


def nodes_by_label(
    cells: Cells, labels: dict[str, tuple[int, int | None]], places: Places, zoned: bool
) -> dict[str, str]:
    """Map labels, given with the row and column where each first stands, to nodes."""
    table, report = cells.table, cells.report
    by_zone = _names_zones(cells, labels, places, zoned)
    zones, aliases = places.zones if by_zone else {}, {} if "node" in _origin_title(cells) else places.aliases
    # Where a table's nodes were renamed, a label of one of its zones still means that zone.
    aliases = {
        label: node for label, node in aliases.items() if not _is_own_zone(node, zones.get(label), places)
    }
    # Models often number each centroid after its zone, while the zone column only says where a node lies.
    numbered_alike = 2 * sum(
        places.aliases.get(label, label) in zones.get(label, ()) for label in labels
    ) > len(labels)
    nodes, unclear = {}, []
    for label, (row, column) in labels.items():
        if label in aliases:
            nodes[label] = aliases[label]
            continue
        members = zones.get(label, [])
        centres = [node for node in members if node in places.centroids]
        own = places.aliases.get(label, label) if members else label
        centres = centres or ([own] if numbered_alike and own in places.ids else members)
        nodes[label] = own if own in centres or not centres else centres[0]
        if nodes[label] in places.filtered_out:
            places.add(nodes[label])
        if len(centres) > 1 and own not in centres:
            unclear.append(label)
        if nodes[label] not in places.ids:
            cause = f"there is no node {'or zone ' * bool(zones)}{quoted(label)} in the network"
            report.add(table.fault(cause + _suggestion(label, places), row, column))

    if by_zone or table.format in ("TNTP", *PAIR_LISTS):
        places.zone_nodes.update(nodes.values())
    if zones:
        strays = [label for label in labels if label not in zones and label not in aliases]
        report.note(f"{table.source}: demand is by zone, and starts and ends at each zone's centroid.")
        if strays:
            report.warn(
                f"{table.source}: took {counted(len(strays), 'id')} of no zone as nodes: {listed(strays)}."
            )
    if unclear:
        report.warn(
            f"{table.source}: zones with several nodes and no single centroid use their first node: "
            f"{listed(unclear)}. To choose, set that node's node_type to centroid."
        )
    return nodes


def _is_own_zone(node: str, members: list[str] | None, places: Places) -> bool:
    origins = places.ids[node], members and places.ids[members[0]]
    return bool(origins[0] and origins[1] and origins[0][0] is origins[1][0])


def _names_zones(cells: Cells, labels: Collection[str], places: Places, zoned: bool) -> bool:
    title = (
        squeezed(cells.table.header[0]) if cells.table.is_matrix and places.zones else _origin_title(cells)
    )
    if "zone" in title or "taz" in title or cells.settings.column.get("zone"):
        return True
    if "node" in title:
        return False
    as_zones, as_nodes = (sum(label in known for label in labels) for known in (places.zones, places.ids))
    return as_zones > as_nodes or (zoned and as_zones == as_nodes)


def _origin_title(cells: Cells) -> str:
    return squeezed(cells.table.title("origin")) if "origin" in cells.table.columns else ""


def _suggestion(label: str, places: Places) -> str:
    if len(places.ids) > _MOST_COMPARED or len(label) > 50:
        return ""
    bare = squeezed(label.removesuffix(".0")).lstrip("0")
    alike = [node for node in places.ids if squeezed(node).lstrip("0") == bare]
    if not alike and not label.isdecimal():
        alike = get_close_matches(label, [node for node in places.ids if len(node) <= 50], 1, 0.8)
    return f": did you mean {quoted(alike[0])}?" if alike else ""
