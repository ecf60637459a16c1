"""Each origin's tree of cheapest paths over a design, with SciPy.

This costs every reported design apart from the compiled kernels, and lets the API list routes
without loading them.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from solver.network.arrays import Network
from solver.network.dtypes import Floats, Ints, Mask
from solver.network.reach import arcs_of, cheapest_graph
from solver.network.shortcuts import Graph, Shortcuts, contract

# Many origins share one call to SciPy, up to this many vertices in all; or arcs, with their own costs.
_BATCH_VERTICES, _BATCH_ARCS = 100_000, 30_000
# Shortcuts repay their making from this many origins, and this many arcs searched in all.
_SHORTCUTS_FROM_ORIGINS, _SHORTCUTS_FROM_ARCS = 30, 1_000_000


class Trees(NamedTuple):
    """The trees of a run of demands, each tree with its own numbers for the vertices."""

    demands: Ints
    unit_cost: Floats
    """Per demand; infinite without a route."""
    goal: Ints
    """Per demand, the vertex at which it ends."""
    previous: Ints
    """Per vertex; negative at a root, and where the tree does not reach."""
    pair: Ints
    """The sorted keys of the graph's arcs: tail × `size` + head."""
    arc: Ints
    size: int

    def arc_into(self, vertex: Ints) -> Ints:
        """A slot, which is 2 × link + direction, or a shortcut."""
        key = self.previous[vertex] % self.size * self.size + vertex % self.size
        return self.arc[np.searchsorted(self.pair, key)]


class Router:
    def __init__(self, network: Network, design: Mask) -> None:
        self._network, self._arcs = network, arcs_of(network, design)
        demands, slots = network.demands, network.links.unit_cost.size
        origins = np.unique(demands.origin[demands.cost_class == 0])
        searched = len(origins) * 2 * int(network.links.usable.sum())
        shortens = len(origins) >= _SHORTCUTS_FROM_ORIGINS and searched >= _SHORTCUTS_FROM_ARCS

        arcs = arcs_of(network, network.links.usable) if shortens else self._arcs
        is_end = np.zeros(arcs.vertices, np.bool_)
        is_end[arcs.exit[origins]] = is_end[demands.destination] = True
        graph = Graph(arcs.tail, arcs.head, network.links.unit_cost.ravel()[arcs.slot], arcs.slot)
        self.shortcuts = Shortcuts(slots, [])
        if shortens:
            graph, self.shortcuts = contract(graph, design[arcs.slot // 2], is_end, slots)

        is_end[graph.tail] = is_end[graph.head] = True
        self._vertex, self._size = np.cumsum(is_end) - 1, int(is_end.sum())
        tail, head = self._vertex[graph.tail], self._vertex[graph.head]
        self._matrix, kept = cheapest_graph(tail, head, graph.cost, self._size)
        self._pair, self._arc = tail[kept] * self._size + head[kept], graph.arc[kept]

    def trees(self, selection: Ints | None = None) -> Iterator[Trees]:
        """For all the demands, or the ascending selection given."""
        demands, arcs = self._network.demands, self._arcs
        selection = np.arange(len(demands.origin)) if selection is None else selection
        is_plain = demands.cost_class[selection] == 0
        for batch in self._batches(selection[is_plain], _BATCH_VERTICES // max(self._size, 1)):
            yield self._at_common_costs(*batch)
        for batch in self._batches(selection[~is_plain], _BATCH_ARCS // max(len(arcs.slot), arcs.vertices)):
            yield self._at_own_costs(*batch)

    def _batches(self, selection: Ints, groups: int) -> Iterator[tuple[Ints, Ints, Ints]]:
        """Some demands, the tree of each, and a demand of each tree."""
        demands = self._network.demands
        key = demands.cost_class[selection] * self._arcs.vertices + demands.origin[selection]
        is_first = np.diff(key, prepend=-1) != 0
        cuts = np.flatnonzero(is_first)[:: max(groups, 1)]
        for batch, starts in zip(np.split(selection, cuts)[1:], np.split(is_first, cuts)[1:], strict=True):
            yield batch, np.cumsum(starts) - 1, batch[starts]

    def _at_common_costs(self, batch: Ints, tree: Ints, leaders: Ints) -> Trees:
        demands, size = self._network.demands, self._size
        sources = self._vertex[self._arcs.exit[demands.origin[leaders]]]
        distance, previous = dijkstra(self._matrix, indices=sources, return_predecessors=True)
        previous = np.where(previous < 0, -1, previous + size * np.arange(len(sources))[:, None])
        goal = tree * size + self._vertex[demands.destination[batch]]
        return Trees(batch, distance.ravel()[goal], goal, previous.ravel(), self._pair, self._arc, size)

    def _at_own_costs(self, batch: Ints, tree: Ints, leaders: Ints) -> Trees:
        """Each tree has its own copy of the whole design, in one graph."""
        demands, arcs = self._network.demands, self._arcs
        offset, size = np.arange(len(leaders)) * arcs.vertices, len(leaders) * arcs.vertices
        tail, head = (offset[:, None] + arcs.tail).ravel(), (offset[:, None] + arcs.head).ravel()
        matrix, kept = cheapest_graph(tail, head, self._own_costs(demands.cost_class[leaders]).ravel(), size)
        sources = offset + arcs.exit[demands.origin[leaders]]
        distance, previous, _ = dijkstra(matrix, indices=sources, min_only=True, return_predecessors=True)
        goal, pair = offset[tree] + demands.destination[batch], tail[kept] * size + head[kept]
        slot = np.tile(arcs.slot, len(leaders))[kept]
        return Trees(batch, distance[goal], goal, previous.astype(np.int64), pair, slot, size)

    def _own_costs(self, cost_classes: Ints) -> Floats:
        demands, link = self._network.demands, self._arcs.slot // 2
        costs = np.tile(self._network.links.unit_cost.ravel()[self._arcs.slot], (len(cost_classes), 1))
        for row, cost_class in enumerate(cost_classes):
            span = slice(*demands.class_start[cost_class:][:2])
            own_links = demands.class_link[span]
            at = np.searchsorted(own_links, link).clip(max=len(own_links) - 1)
            costs[row] = np.where(own_links[at] == link, demands.class_cost[span][at], costs[row])
        return costs
