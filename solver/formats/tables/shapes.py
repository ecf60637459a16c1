"""The point or line of each row, from its coordinates or its WKT."""

from solver.formats.maps.geometry import parse_wkt
from solver.formats.settings import Role
from solver.formats.table import Shape, cell_text
from solver.formats.tables.cells import Cells
from solver.formats.tables.columns import ask_for_column
from solver.formats.tables.vocabulary import TRIP_ENDS, squeezed


def read_shapes(cells: Cells) -> None:
    """Set the table's `shapes`, if it has any. A trip's are its two ends."""
    table = cells.table
    if table.kind == "nodes":
        _read_points(cells)
    elif table.columns.keys() >= set(TRIP_ENDS):
        starts, ends = _pairs(cells, *TRIP_ENDS[:2]), _pairs(cells, *TRIP_ENDS[2:])
        table.shapes = [start + end for start, end in zip(starts, ends, strict=True)]
        if "lat" in squeezed(table.title("origin_y")):
            table.coordinates, table.crs = "lonlat", None
    if table.shapes is None and "geometry" in table.columns:
        _read_wkt(cells)


def _read_points(cells: Cells) -> None:
    table, chosen = cells.table, cells.settings.column
    pairs: list[tuple[Role, Role]] = [("lon", "lat"), ("x", "y")]
    pairs.sort(key=lambda pair: (pair[0] not in chosen, not set(pair) <= table.columns.keys()))
    axes, spare = pairs
    has_shapes = table.shapes is not None and axes[0] not in chosen
    for role in (*spare, *(axes if has_shapes else ())):
        table.columns.pop(role, None)
    if missing := [role for role in axes if role not in table.columns]:
        if len(missing) == 1:
            cause = f"there is only one coordinate, and no {missing[0]}"
            cells.report.add(ask_for_column(table, missing[0], cause))
        return
    table.shapes = _pairs(cells, *axes)
    if axes[0] == "lon":
        table.coordinates, table.crs = "lonlat", None


def _pairs(cells: Cells, across: Role, up: Role) -> list[Shape]:
    xs, ys = cells.numbers(across, signed=True), cells.numbers(up, signed=True)
    for role, values, others in ((across, xs, ys), (up, ys, xs)):
        cells.require(
            role, values, [other is not None for other in others], "give both coordinates or neither"
        )
    # NaN, which differs from itself, stands for a cell that has been reported.
    return [
        [] if x is None or y is None or x != x or y != y else [[x, y]] for x, y in zip(xs, ys, strict=True)
    ]


def _read_wkt(cells: Cells) -> None:
    table = cells.table
    table.shapes = []
    for row, cell in enumerate(cells.raw("geometry")):
        shape: Shape = []
        try:
            if cell != "":
                _, shape, code = parse_wkt(cell_text(cell))
                table.crs = table.crs or code
        except ValueError as error:
            cells.fault(str(error), row, "geometry")
        table.shapes.append(shape)
