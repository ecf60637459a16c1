"""Each demand's cheapest path over a design, with SciPy.

This costs every reported design apart from the compiled kernels, and lets the API list routes
without loading them.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from solver.network.arrays import Network
from solver.network.dtypes import Floats, Ints, Mask
from solver.network.reach import Arcs, arcs_of

# Many origins share one call to SciPy, each in its own copy of the graph, up to this many arcs.
_BATCH_ARCS = 30_000


class Paths(NamedTuple):
    """The paths of a run of demands."""

    demands: Ints
    unit_cost: Floats
    """Per demand; infinite without a route."""
    step_demand: Ints
    """One entry per link that a served demand crosses, in order from its destination backwards."""
    step_slot: Ints
    """2 × link + direction."""


def shortest_paths(network: Network, design: Mask, demands: Ints | None = None) -> Iterator[Paths]:
    """Route all the demands, or the ascending selection given."""
    arcs = arcs_of(network, design)
    order = np.lexsort((arcs.head, arcs.tail))
    arcs = arcs._replace(tail=arcs.tail[order], head=arcs.head[order], slot=arcs.slot[order])
    if demands is None:
        demands = np.arange(len(network.demands.origin))
    group = np.searchsorted(network.demands.group_starts(), demands, "right")
    starts = np.flatnonzero(np.diff(group, prepend=-1))
    groups_per_batch = max(1, _BATCH_ARCS // max(len(order), arcs.vertices))
    for batch in np.split(demands, starts[::groups_per_batch])[1:]:
        yield _route(network, arcs, batch)


def _route(network: Network, arcs: Arcs, batch: Ints) -> Paths:
    demands, size = network.demands, arcs.vertices
    _, first, copy = np.unique(
        demands.tariff[batch] * size + demands.origin[batch], return_index=True, return_inverse=True
    )
    offset = np.arange(len(first)) * size
    tail, head = (offset[:, None] + arcs.tail).ravel(), (offset[:, None] + arcs.head).ravel()
    cost, slot = (
        _arc_costs(network, arcs, demands.tariff[batch[first]]).ravel(),
        np.tile(arcs.slot, len(first)),
    )

    vertices = len(first) * size
    pair = tail * vertices + head
    kept = _cheapest_of_each(pair, cost)
    rows = np.searchsorted(tail[kept], np.arange(vertices + 1))
    graph = csr_array((cost[kept], head[kept].astype(np.int32), rows.astype(np.int32)), (vertices, vertices))
    sources = offset + arcs.exit[demands.origin[batch[first]]]
    distance, previous, _ = dijkstra(graph, indices=sources, min_only=True, return_predecessors=True)

    reached = np.flatnonzero(previous >= 0)
    slot_into = np.zeros(vertices, np.int64)
    slot_into[reached] = slot[kept][
        np.searchsorted(pair[kept], previous[reached] * np.int64(vertices) + reached)
    ]
    goal = offset[copy] + demands.destination[batch]
    served = distance[goal] <= demands.unserved_cost[batch]
    return Paths(batch, distance[goal], *_walk_back(batch[served], goal[served], previous, slot_into))


def _arc_costs(network: Network, arcs: Arcs, tariffs: Ints) -> Floats:
    demands = network.demands
    costs = np.tile(network.links.unit_cost.ravel()[arcs.slot], (len(tariffs), 1))
    link = arcs.slot // 2
    for row in np.flatnonzero(tariffs):
        span = slice(*demands.tariff_start[tariffs[row] :][:2])
        own_links = demands.tariff_link[span]
        at = np.searchsorted(own_links, link).clip(max=len(own_links) - 1)
        costs[row] = np.where(own_links[at] == link, demands.tariff_cost[span][at], costs[row])
    return costs


def _cheapest_of_each(pair: Ints, cost: Floats) -> Ints:
    """Choose one of each run of parallel arcs."""
    starts = np.flatnonzero(np.diff(pair, prepend=-1))
    return starts if len(starts) == len(pair) else np.lexsort((cost, pair))[starts]


def _walk_back(demands: Ints, at: Ints, previous: Ints, slot_into: Ints) -> tuple[Ints, Ints]:
    walkers, slots = [demands[:0]], [demands[:0]]
    while (moving := previous[at] >= 0).any():
        demands, at = demands[moving], at[moving]
        walkers.append(demands)
        slots.append(slot_into[at])
        at = previous[at]
    return np.concatenate(walkers), np.concatenate(slots)
