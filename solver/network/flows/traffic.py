"""Demands with the arcs that they may take, and their cheapest ways under changing costs."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from solver.network.dtypes import Floats, Ints, Mask


class Traffic(NamedTuple):
    vertices: int
    tail: Ints
    head: Ints
    capacity: Floats
    """Per arc: positive, and infinite if there is none."""
    unit_cost: Floats
    """[cost class, arc]"""
    source: Ints
    target: Ints
    amount: Floats
    """Per demand, and positive."""
    unserved_cost: Floats
    cost_class: Ints

    def over(self, arcs: Mask | Ints) -> "Traffic":
        return self._replace(
            tail=self.tail[arcs],
            head=self.head[arcs],
            capacity=self.capacity[arcs],
            unit_cost=self.unit_cost[:, arcs],
        )

    def needed(self) -> "Traffic":
        """Only the demands that must be served, all at the common costs."""
        rows = np.isinf(self.unserved_cost)
        return self._replace(
            unit_cost=self.unit_cost[:1],
            source=self.source[rows],
            target=self.target[rows],
            amount=self.amount[rows],
            unserved_cost=self.unserved_cost[rows],
            cost_class=0 * self.cost_class[rows],
        )


class Steps(NamedTuple):
    """Paths, with an entry for each arc crossed. Those of one path come from its end backwards."""

    demand: Ints
    """Per path."""
    path: Ints
    arc: Ints

    def followed_by(self, more: "Steps") -> "Steps":
        return Steps._make(map(np.append, self, more._replace(path=more.path + len(self.demand))))

    def only(self, paths: Mask) -> "Steps":
        kept = paths[self.path]
        return Steps(self.demand[paths], (np.cumsum(paths) - 1)[self.path[kept]], self.arc[kept])

    def sums(self, cost: Floats, cost_class: Ints) -> Floats:
        """Of `cost[cost_class, arc]`, along each path."""
        crossed = cost[cost_class[self.demand[self.path]], self.arc]
        return np.bincount(self.path, crossed, len(self.demand)).astype(np.float64)


NO_STEPS = Steps(*np.zeros((3, 0), np.int64))


class Wayfinder:
    """Each origin and cost class has its own copy of the arcs, in one graph, so one search serves all."""

    def __init__(self, traffic: Traffic) -> None:
        size, self._traffic = traffic.vertices, traffic
        key = traffic.tail * size + traffic.head
        self._order = np.argsort(key, kind="stable")
        self._pair, self._first, self._parallels = np.unique(
            key[self._order], return_index=True, return_counts=True
        )
        groups, group = np.unique(traffic.cost_class * size + traffic.source, return_inverse=True)
        offset, self._cost_class = np.arange(len(groups)) * size, groups // size
        self._sources, self._goal = offset + groups % size, offset[group] + traffic.target
        heads = (offset[:, None] + self._pair % size).ravel().astype(np.int32)
        rows = np.append(0, np.tile(np.bincount(self._pair // size, minlength=size), len(groups)).cumsum())
        self._graph = csr_array(
            (np.zeros(len(heads)), heads, rows.astype(np.int32)), (len(groups) * size,) * 2
        )
        self.arcs_per_search = len(heads)

    def search(self, cost: Floats) -> Floats:
        """Each demand's cheapest way under `cost[cost_class, arc]`; infinite without one."""
        if not len(self._pair):
            return np.full(len(self._goal), np.inf)
        cost = cost[:, self._order]
        least = np.minimum.reduceat(cost, self._first, axis=1)
        is_least = cost == np.repeat(least, self._parallels, axis=1)
        self._cheapest = np.maximum.reduceat(np.where(is_least, self._order, -1), self._first, axis=1)
        self._graph.data[:] = least[self._cost_class].ravel()
        distance, self._previous, _ = dijkstra(
            self._graph, indices=self._sources, min_only=True, return_predecessors=True
        )
        found: Floats = distance[self._goal]
        return found

    def ways_of(self, demands: Ints) -> Steps:
        """As the last search found them. Each of these demands must have one."""
        if not len(demands):
            return NO_STEPS
        size, path, at = self._traffic.vertices, np.arange(len(demands)), self._goal[demands]
        paths, visited = [], []
        while len(at):
            paths.append(path)
            visited.append(at)
            at = self._previous[at]
            moving = self._previous[at] >= 0
            path, at = path[moving], at[moving]
        path, at = np.concatenate(paths), np.concatenate(visited)
        pair = np.searchsorted(self._pair, self._previous[at].astype(np.int64) % size * size + at % size)
        return Steps(demands, path, self._cheapest[self._cost_class[at // size], pair])
