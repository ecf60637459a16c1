"""Distances to and from a few vertices, the portals, kept true as arcs between those are added."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from solver.network import Network
from solver.network.dtypes import Floats, Ints
from solver.network.reach import Arcs, cheapest_graph
from solver.network.shortcuts import Graph, contract

_DISTANCES_AT_ONCE = 1_000_000
_ROWS_AT_ONCE = 16
_SHORTCUTS_FROM_ARCS = 1_000_000
# Two sums of one path's costs, taken in different orders, differ by less than this share.
_ROUNDING = 1e-12


class Arc(NamedTuple):
    tail: int
    head: int
    cost: float


class Trips(NamedTuple):
    """Demands in the order of their origins."""

    starts: Ints
    """Where each origin's demands begin, and where the last one's end."""
    destination: Ints
    """Counted among the destinations."""
    amount: Floats


class PortalDistances(NamedTuple):
    trips: Trips
    portals: Ints
    """Ascending."""
    into: Floats
    """[portal, source]. The sources are the portals, and then the origins."""
    onward: Floats
    """[portal, destination]"""
    paid: Floats
    """Per demand and unit: its cheapest path, or its unserved cost if that is less."""

    def between(self, portals: Ints) -> "PortalDistances":
        """A copy, with only these of its portals."""
        kept = np.searchsorted(self.portals, portals)
        sources = np.append(kept, np.arange(len(self.portals), self.into.shape[1]))
        into = self.into[kept].take(sources, axis=1)
        return PortalDistances(self.trips, portals, into, self.onward[kept], self.paid.copy())

    def add(self, arc: Arc) -> float:
        """What the demand saves. A new path gains only if it gains both up to the head and from the tail."""
        (trips, portals, into, onward, paid), cost = self, arc.cost
        tail, head = np.searchsorted(portals, arc[:2]).tolist()
        across = into[tail] + cost
        if not len(sources := np.flatnonzero(across < into[head])):
            return 0.0
        beyond, nearer = onward[head].copy(), np.flatnonzero(cost + into[:, head] < into[:, tail])
        starts, origins = np.split(sources, [np.searchsorted(sources, len(portals))])
        _lower(into, nearer, into[nearer, head], across)
        _lower(onward, starts, across[starts], beyond)

        first, ends = trips.starts[origins - len(portals)], trips.starts[origins - len(portals) + 1]
        count = ends - first
        rows = np.arange(count.sum()) + (ends - np.cumsum(count)).repeat(count)
        new = across[origins].repeat(count) + beyond.take(trips.destination.take(rows))
        better = np.flatnonzero(new * (1 + _ROUNDING) < paid.take(rows))
        rows, new = rows[better], new[better]
        saved, paid[rows] = paid[rows] - new, new
        return math.inf if np.isinf(saved).any() else float(np.sum(saved * trips.amount[rows]))


def _lower(table: Floats, rows: Ints, first: Floats, second: Floats) -> None:
    """To `first` of the row + `second` of the column. Whole rows are quicker than picking cells."""
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        span = slice(start, start + _ROWS_AT_ONCE)
        block = first[span, None] + second
        table[rows[span]] = np.minimum(block, table[rows[span]], out=block)


def measure(network: Network, arcs: Arcs, slot_cost: Floats, rows: Ints, portals: Ints) -> PortalDistances:
    """Over these arcs, for the demands of one cost class."""
    demands = network.demands
    origins, first, origin = np.unique(demands.origin[rows], return_index=True, return_inverse=True)
    goals, destination = np.unique(demands.destination[rows], return_inverse=True)
    trips = Trips(np.append(first, len(rows)), destination, demands.amount[rows])
    sources, count = np.append(portals, arcs.exit[origins]), len(portals)
    into, onward = np.empty((count, len(sources))), np.empty((count, len(goals)))
    paid = demands.unserved_cost[rows]
    graph = Graph(arcs.tail, arcs.head, slot_cost[arcs.slot], np.arange(len(arcs.slot)))
    for start, found in _searches(graph, arcs.vertices, sources, np.append(portals, goals)):
        stop = start + len(found)
        into[:, start:stop] = found[:, :count].T
        onward[start:stop] = found[: max(count - start, 0), count:]
        own = slice(*np.searchsorted(origin, [start - count, stop - count]))
        paid[own] = np.minimum(paid[own], found[origin[own] + count - start, count + destination[own]])
    return PortalDistances(trips, portals, into, onward, paid)


def _searches(graph: Graph, vertices: int, sources: Ints, targets: Ints) -> Iterator[tuple[int, Floats]]:
    """[source, target] for some sources at a time, with the position of the first."""
    is_used, arcs = np.zeros(vertices, np.bool_), len(graph.arc)
    is_used[sources] = is_used[targets] = True
    if len(sources) * arcs >= _SHORTCUTS_FROM_ARCS:
        graph, _ = contract(graph, np.ones(arcs, np.bool_), is_used, arcs)
    is_used[graph.tail] = is_used[graph.head] = True
    vertex, size = np.cumsum(is_used) - 1, int(is_used.sum())
    matrix, _ = cheapest_graph(vertex[graph.tail], vertex[graph.head], graph.cost, size)
    at_once = max(_DISTANCES_AT_ONCE // size, 1)
    for start in range(0, len(sources), at_once):
        yield start, dijkstra(matrix, indices=vertex[sources[start : start + at_once]])[:, vertex[targets]]
