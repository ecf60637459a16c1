"""The points and lines of a table's rows, and the nodes at the ends of lines."""

from itertools import count
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from solver.formats.report import counted
from solver.formats.table import Shape, cell_text
from solver.formats.tables.cells import Cells
from solver.formats.tables.geometry import parse_wkt
from solver.formats.tables.places import Places

# Ends this near are one place: about a metre in degrees, and this share of the extent in a plane.
_NEAR_DEGREES = 1e-5
_NEAR_SHARE = 1e-6


def read_shapes(cells: Cells) -> list[Shape]:
    table = cells.table
    if table.shapes is not None:
        return table.shapes
    shapes: list[Shape] = []
    for row, cell in enumerate(cells.raw("geometry")):
        try:
            shapes.append(parse_wkt(cell_text(cell)) if cell != "" else [])
        except ValueError as error:
            cells.fault(str(error), row, "geometry")
            shapes.append([])
    return shapes


def ends_by_position(cells: Cells, lines: list[Shape], places: Places) -> tuple[list[str], list[str]]:
    """Name the node at each end of each line, adding a junction where no node stands."""
    for row in (row for row, line in enumerate(lines) if not line):
        cells.fault("this link has neither a line nor `from` and `to`", row)
    cells.report.raise_any()
    known = list(places.positions)
    ends = [line[end][:2] for line in lines for end in (0, -1)]
    points = np.array([*places.positions.values(), *ends], np.float64)
    near = _NEAR_DEGREES if places.coordinates == "lonlat" else _NEAR_SHARE * np.ptp(points, axis=0).max()
    standing, loose = points[: len(known)], points[len(known) :]
    nearest = _nearest(standing, loose, near)

    names: dict[int, str] = {}
    fresh = (name for k in count(1) if (name := f"junction {k}") not in places.ids)
    ids = []
    for end, (node, group) in enumerate(zip(nearest.tolist(), _groups(loose, near), strict=True)):
        if node < 0 and group not in names:
            names[group] = next(fresh)
            places.add(names[group], ends[end])
        ids.append(known[node] if node >= 0 else names[group])
    cells.report.note(f"{cells.table.source}: lines join the nodes at their ends, and only there.")
    if names:
        say = cells.report.warn if known else cells.report.note
        say(f"{cells.table.source}: added {counted(len(names), 'junction')} where a line ends at no node.")
    return ids[::2], ids[1::2]


def _tree(points: np.ndarray) -> Any:
    from scipy.spatial import KDTree  # Slow to import, and every command would wait for it.

    return KDTree(points)


def _nearest(standing: np.ndarray, loose: np.ndarray, near: float) -> np.ndarray:
    if not len(standing):
        return np.full(len(loose), -1)
    distinct, first = np.unique(standing, axis=0, return_index=True)
    distance, index = _tree(distinct).query(loose)
    return np.where(distance <= near, first[index], -1)


def _groups(points: np.ndarray, near: float) -> list[int]:
    """Number the clusters of points. A grid keeps the pairs few, however many points coincide."""
    squares = np.round(points / (near / 2)) if near > 1e-200 else np.zeros_like(points)
    distinct, square = np.unique(squares, axis=0, return_inverse=True)
    pairs = _tree(distinct).query_pairs(2, output_type="ndarray")
    graph = coo_array((np.ones(len(pairs)), tuple(pairs.T)), (len(distinct),) * 2)
    groups: list[int] = connected_components(graph, directed=False)[1][square.ravel()].tolist()
    return groups
