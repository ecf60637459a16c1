"""Which points are at one place."""

from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from solver.network.dtypes import Floats, Ints


def nearest_within(targets: Floats, points: Floats, near: float) -> tuple[Ints, Floats]:
    """For each point, the first of the nearest targets, or -1 if none is near; and the distance."""
    if not len(targets) or not len(points):
        return np.full(len(points), -1), np.full(len(points), np.inf)
    distinct, first, _ = _distinct(targets)
    distance, index = _tree(distinct).query(points, distance_upper_bound=near * (1 + 1e-9) + 1e-150)
    return np.append(first, -1)[index], distance


def clusters(points: Floats, near: float) -> Ints:
    """Number the clusters of points. A grid keeps the pairs few, however many points coincide."""
    squares = np.round(points / (near / 2)) if near > 1e-200 else np.zeros_like(points)
    distinct, _, square = _distinct(squares)
    pairs = _tree(distinct).query_pairs(2, output_type="ndarray")
    graph = coo_array((np.ones(len(pairs)), tuple(pairs.T)), (len(distinct),) * 2)
    return np.asarray(connected_components(graph, directed=False)[1][square], np.int64)


def _distinct(points: Floats) -> tuple[Floats, Ints, Ints]:
    _, first, inverse = np.unique(points[:, 0] + 1j * points[:, 1], return_index=True, return_inverse=True)
    return points[first], first, inverse


def _tree(points: Floats) -> Any:
    from scipy.spatial import KDTree  # Slow to import, and every command would wait for it.

    return KDTree(points, balanced_tree=False, compact_nodes=False)
