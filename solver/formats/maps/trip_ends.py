"""Trips whose ends are given as coordinates."""

from solver.formats.maps.geometry import as_array
from solver.formats.maps.proximity import clusters, nearest_within
from solver.formats.report import counted
from solver.formats.tables.cells import Cells
from solver.formats.tables.demand import Ends
from solver.formats.tables.labels import labels_in
from solver.formats.tables.places import Places


def place_trip_ends(cells: Cells, places: Places) -> Ends | None:
    """The node at each end of each row, added if none is there. None if the rows name known nodes."""
    table = cells.table
    labels = labels_in([table]) if table.columns.keys() >= {"origin", "destination"} else set()
    if not table.shapes or (
        labels and all(n in places.ids or n in places.zones or n in places.aliases for n in labels)
    ):
        return None
    for row in (row for row, shape in enumerate(table.shapes) if len(shape) < 2):
        cells.fault("this trip lacks the coordinates of an end: fill them in, or remove the row", row)
    cells.report.raise_any()

    positions = [shape[end] for shape in table.shapes for end in (0, -1)]
    points, known, near = as_array([positions]), list(places.positions), places.frame.near
    nearest = nearest_within(as_array([list(places.positions.values())]), points, near)[0].tolist()
    names = (
        [name for pair in zip(cells.ids("origin"), cells.ids("destination"), strict=True) for name in pair]
        if labels
        else []
    )
    added: dict[int, str] = {}
    nodes = []
    for end, (node, group) in enumerate(zip(nearest, clusters(points, near / 100).tolist(), strict=True)):
        if node < 0 and group not in added:
            is_named = names and names[end] not in places.ids
            added[group] = names[end] if is_named else places.make("point", positions[end])
            places.add(added[group], positions[end])
        nodes.append(known[node] if node >= 0 else added[group])
    cells.report.note(f"{table.source}: added {counted(len(added), 'node')} at the ends of its trips.")
    return nodes[::2], nodes[1::2]
