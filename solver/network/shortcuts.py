"""A smaller graph with the same distances between the ends of demands.

Most nodes of a street network are bends and minor junctions. Each round takes out some that are not
neighbours, and joins the arcs into each with the arcs out of it.

Which nodes go depends on the network and not on the design: an unbuilt link is there, at an infinite cost.
So ties between paths fall the same way whether or not a design holds its idle links.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from solver.network.dtypes import Floats, Ints, Mask
from solver.network.reach import bare_graph, cheapest_arcs

# A node goes only if that adds at most this many arcs, and rounds end when they take out too few nodes.
_MOST_ADDED = 40
_LEAST_SHARE = 0.02


class Graph(NamedTuple):
    tail: Ints
    head: Ints
    cost: Floats
    arc: Ints
    """A slot, or a shortcut's number."""

    def only(self, arcs: Ints | Mask) -> "Graph":
        return Graph._make(column[arcs] for column in self)


class Shortcuts(NamedTuple):
    """What each shortcut stands for. They are numbered on from the slots, round by round."""

    slots: int
    rounds: list[Ints]
    """Each is [shortcut, 2]: the two arcs that it joins, in the order crossed."""

    @property
    def arcs(self) -> int:
        return self.slots + sum(map(len, self.rounds))

    def on_slots(self, load: Floats) -> Floats:
        """Hand each shortcut's load down to the slots that it stands for."""
        for halves in reversed(self.rounds):
            below = len(load) - len(halves)
            load = load[:below] + np.bincount(halves.ravel(), load[below:].repeat(2), below)
        return load

    def spelled_out(self, walker: Ints, arc: Ints) -> tuple[Ints, Ints]:
        """Replace each shortcut in some backward walks by its slots."""
        halves = np.concatenate([np.zeros((0, 2), np.int64), *self.rounds])
        while (is_shortcut := arc >= self.slots).any():
            backwards, copies = halves[arc[is_shortcut] - self.slots, ::-1], 1 + is_shortcut
            walker, arc = walker.repeat(copies), arc.repeat(copies)
            arc[is_shortcut.repeat(copies)] = backwards.ravel()
        return walker, arc


def contract(graph: Graph, is_built: Mask, is_end: Mask, slots: int) -> tuple[Graph, Shortcuts]:
    """`graph` has the arcs of every usable link, and what is returned only those that are built."""
    shortcuts, vertices = Shortcuts(slots, []), len(is_end)
    stays, shuffle = is_end | _on_free_cycles(graph, vertices), np.random.default_rng(0).permutation(vertices)
    graph = graph._replace(cost=np.where(is_built, graph.cost, np.inf))
    while True:
        graph = graph.only(cheapest_arcs(graph.tail, graph.head, graph.cost, vertices))
        goes, left = _next_to_go(graph, stays, shuffle)
        if goes.sum() <= _LEAST_SHARE * left:
            return graph.only(np.isfinite(graph.cost)), shortcuts
        into, out = _ways_through(graph, goes)
        kept, halves = (
            graph.only(~goes[graph.tail] & ~goes[graph.head]),
            graph.arc[np.column_stack([into, out])],
        )
        joined = graph.tail[into], graph.head[out], graph.cost[into] + graph.cost[out]
        graph = Graph._make(map(np.append, kept, (*joined, shortcuts.arcs + np.arange(len(into)))))
        shortcuts.rounds.append(halves)


def _on_free_cycles(graph: Graph, vertices: int) -> Mask:
    """Hidden inside shortcuts, such a cycle could win a tie by rounding, and a route would go round it."""
    free = graph.only(graph.cost == 0)
    _, part = connected_components(bare_graph(free.tail, free.head, vertices), connection="strong")
    is_shared: Mask = np.bincount(part)[part] > 1
    return is_shared


def _next_to_go(graph: Graph, stays: Mask, shuffle: Ints) -> tuple[Mask, int]:
    """The vertices that add fewer arcs than their neighbours would; and how many vertices there are now."""
    ins, outs = (np.bincount(ends, minlength=len(stays)) for ends in (graph.head, graph.tail))
    added, is_there = ins * outs - ins - outs, ins + outs > 0
    goes = is_there & ~stays & (added <= _MOST_ADDED)
    rank, both = added * len(stays) + shuffle, goes[graph.tail] & goes[graph.head]
    tail, head = graph.tail[both], graph.head[both]
    goes[np.where(rank[tail] > rank[head], tail, head)] = False
    return goes, int(is_there.sum())


def _ways_through(graph: Graph, goes: Mask) -> tuple[Ints, Ints]:
    """Every arc into one of these vertices with every arc out of it, but for U-turns."""
    entering, rows = np.flatnonzero(goes[graph.head]), np.searchsorted(graph.tail, np.arange(len(goes) + 1))
    first, count = rows[graph.head[entering]], np.diff(rows)[graph.head[entering]]
    into = entering.repeat(count)
    out = np.arange(len(into)) + (first - np.cumsum(count) + count).repeat(count)
    goes_on = graph.tail[into] != graph.head[out]
    return into[goes_on], out[goes_on]
