"""Which demands a set of links leaves without a route."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components

from solver.network.arrays import Network
from solver.network.dtypes import Floats, Ints, Mask


class Arcs(NamedTuple):
    """Links as one-way arcs. A closed node is left from a copy that no arc enters."""

    tail: Ints
    head: Ints
    slot: Ints
    """2 × link + direction."""
    exit: Ints
    """For each node, the vertex that its arcs leave from."""
    vertices: int


def arcs_of(network: Network, design: Mask) -> Arcs:
    links, closed = network.links, ~network.through
    exit_ = np.where(closed, len(closed) + np.cumsum(closed) - 1, np.arange(len(closed)))
    slot = np.flatnonzero((design & links.usable)[:, None] & np.isfinite(links.unit_cost))
    ends = np.column_stack([links.tail, links.head]).ravel()
    return Arcs(exit_[ends[slot]], ends[slot ^ 1], slot, exit_, len(closed) + int(closed.sum()))


def stranded_demands(network: Network, design: Mask) -> Ints:
    """Those that must be served, and have no route."""
    return without_a_route(network, design, np.isinf(network.demands.unserved_cost))


def without_a_route(network: Network, design: Mask, among: Mask) -> Ints:
    if not among.any():
        return np.flatnonzero(among)
    arcs = arcs_of(network, design)
    parts, part = connected_components(bare_graph(arcs.tail, arcs.head, arcs.vertices), connection="strong")
    start, goal = part[arcs.exit[network.demands.origin]], part[network.demands.destination]
    doubtful = np.flatnonzero((start != goal) & among)
    if not len(doubtful):
        return doubtful

    between_parts = bare_graph(part[arcs.tail], part[arcs.head], parts)
    # In a city, nearly every origin reaches the largest part, and that reaches nearly every destination.
    hub = int(np.bincount(part).argmax())
    by_hub = _reached(between_parts.T.tocsr(), hub)[start] & _reached(between_parts, hub)[goal]
    doubtful = doubtful[~by_hub[doubtful]]
    doubtful = doubtful[np.argsort(start[doubtful], kind="stable")]
    by_start = np.split(doubtful, np.flatnonzero(np.diff(start[doubtful], prepend=-1)))[1:]
    stranded = [rows[~_reached(between_parts, start[rows[0]])[goal[rows]]] for rows in by_start]
    return np.sort(np.concatenate([doubtful[:0], *stranded]))


def _reached(graph: csr_array, start: int) -> Mask:
    reached = np.zeros(graph.shape[0], np.bool_)
    reached[breadth_first_order(graph, start, return_predecessors=False)] = True
    return reached


def cheapest_graph(tail: Ints, head: Ints, cost: Floats, vertices: int) -> tuple[csr_array, Ints]:
    """A graph of the cheapest of each set of parallel arcs, and which arcs those are, by tail and head."""
    kept = cheapest_arcs(tail, head, cost, vertices)
    rows = np.searchsorted(tail[kept], np.arange(vertices + 1))
    graph = csr_array((cost[kept], head[kept].astype(np.int32), rows.astype(np.int32)), (vertices, vertices))
    return graph, kept


def cheapest_arcs(tail: Ints, head: Ints, cost: Floats, vertices: int) -> Ints:
    """The cheapest of each set of parallel arcs, or the first of several, in the order of tail and head."""
    pair = tail.astype(np.int64) * vertices + head
    order = np.argsort(pair, kind="stable")
    is_first = np.diff(pair[order], prepend=-1) != 0
    if is_first.all():
        return order
    run, cost = np.cumsum(is_first) - 1, cost[order]
    least = np.flatnonzero(cost == np.minimum.reduceat(cost, np.flatnonzero(is_first))[run])
    kept: Ints = order[least[np.diff(run[least], prepend=-1) != 0]]
    return kept


def bare_graph(tail: Ints, head: Ints, vertices: int) -> csr_array:
    return csr_array((np.ones(len(tail)), (tail, head)), (vertices, vertices))
