"""Positions for nodes that have no coordinates."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from solver.network.dtypes import Floats, Ints

# Distances are kept to this many node pairs: all of them up to about 400 nodes.
_PAIRS = 160_000
_FEWEST_PIVOTS = 10
_ROUNDS = 60


def lay_out(nodes: int, tail: Ints, head: Ints, length: Floats) -> Floats:
    """Place nodes so that distances on paper follow distances along the links.

    Classical scaling from a few pivot nodes gives the outline, and stress majorisation tidies it.
    """
    random = np.random.default_rng(0)
    pivots = random.permutation(nodes)[: max(_FEWEST_PIVOTS, _PAIRS // nodes)]
    distance = dijkstra(_graph(nodes, tail, head, length), directed=False, indices=pivots)
    reached = np.isfinite(distance)
    distance[~reached] = distance[reached].max() + 1

    squares = distance**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    _, strength, axes = np.linalg.svd(centred, full_matrices=False)
    position = random.uniform(-0.1, 0.1, (nodes, 2))
    outline = (axes[:2] * np.sqrt(strength[:2, None])).T
    position[:, : outline.shape[1]] += outline * distance.max() / (np.ptp(outline) or 1)

    pivot, node = np.nonzero(distance)
    moved, anchor = np.concatenate([node, tail, head]), np.concatenate([pivots[pivot], head, tail])
    return _relax(position, moved, anchor, np.concatenate([distance[pivot, node], length, length]))


def fill_in(position: Floats, tail: Ints, head: Ints) -> Floats:
    """Keep the known positions, and put each other node among its neighbours."""
    known = ~np.isnan(position[:, 0])
    if known.all():
        return position
    nodes, spread = len(position), np.ptp(position[known], axis=0).max() or 1
    nudge = np.random.default_rng(0).uniform(-0.06, 0.06, position.shape) * spread
    position = np.where(known[:, None], position, position[known].mean(axis=0))
    ends, others = np.concatenate([tail, head]), np.concatenate([head, tail])
    degree = np.bincount(ends, minlength=nodes)[:, None]
    for _ in range(_ROUNDS):
        mean = (_sums(ends, position[others], nodes) + position) / (degree + 1)
        position = np.where(known[:, None], position, mean)
    return np.where(known[:, None], position, position + nudge)


def _graph(nodes: int, tail: Ints, head: Ints, length: Floats) -> csr_array:
    """A sparse array would add up parallel links, so keep the shortest of each."""
    order = np.argsort(length, kind="stable")
    kept = order[np.unique((tail * nodes + head)[order], return_index=True)[1]]
    return csr_array(
        (length[kept], (tail[kept].astype(np.int32), head[kept].astype(np.int32))), (nodes, nodes)
    )


def _relax(position: Floats, moved: Ints, anchor: Ints, wanted: Floats) -> Floats:
    nodes, weight = len(position), wanted**-2.0
    total = np.bincount(moved, weight, nodes)[:, None]
    for _ in range(_ROUNDS):
        away = position[moved] - position[anchor]
        ideal = position[anchor] + away * (wanted / np.maximum(np.hypot(*away.T), 1e-9))[:, None]
        # Each node counts its own place too, which keeps neighbours from swapping back and forth.
        position = (_sums(moved, ideal * weight[:, None], nodes) + position / 4) / (total + 1 / 4)
    return position


def _sums(rows: Ints, values: Floats, count: int) -> Floats:
    return np.column_stack([np.bincount(rows, axis, count) for axis in values.T]).astype(np.float64)
