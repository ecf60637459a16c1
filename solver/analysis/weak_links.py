"""Which links to examine first for their failure, in a network too large to examine them all.

These are only guesses at the order. Each link's loss is worked out exactly afterwards.
"""

import heapq
import math
from itertools import chain, zip_longest

import numpy as np
from scipy.sparse.csgraph import dijkstra

from solver.analysis.appraisal.benefits import MOST_LINKS
from solver.network import Network
from solver.network.carriage import Carriage
from solver.network.dtypes import Ints, Mask
from solver.network.reach import Arcs, arcs_of, cheapest_graph

# Ways round are sought for so many of the busiest links, each among so many of the nearest vertices.
_MOST_SCREENED, _MOST_SETTLED = 4000, 300
# A link that has an alternative seldom stays in so many trees, each of which tries to avoid it.
_TREES = 12


def likeliest_first(network: Network, design: Mask, carriage: Carriage) -> list[int]:
    """The links in use, from three lists in turn, for a city has thousands of each kind.

    Those that may cut a zone off, and those with no way round nearby, go by their flow. The others go by
    flow × the way round, which is the most that their loss can cost without capacities.
    """
    flow = carriage.flow.sum(axis=1)
    busiest: list[int] = sorted(np.flatnonzero(carriage.taken).tolist(), key=lambda link: -flow[link])
    if len(busiest) <= MOST_LINKS:
        return busiest
    arcs, demands = arcs_of(network, design), network.demands
    hub = int(
        network.links.head[next((k for k in busiest if network.through[network.links.head[k]]), busiest[0])]
    )
    inward = _unavoidable(arcs.head, arcs.tail, arcs.vertices, hub, arcs.exit[demands.origin])
    outward = _unavoidable(arcs.tail, arcs.head, arcs.vertices, hub, demands.destination)
    bridges = set((arcs.slot[inward | outward] // 2).tolist())
    most = _most_lost(network, arcs, carriage, busiest[:_MOST_SCREENED])
    kinds = (
        [link for link in busiest if link in bridges],
        [link for link in most if math.isinf(most[link])],
        sorted((link for link in most if math.isfinite(most[link])), key=lambda link: -most[link]),
    )
    in_turn = (link for link in chain.from_iterable(zip_longest(*kinds)) if link is not None)
    return list(dict.fromkeys([*in_turn, *busiest]))


def _unavoidable(tail: Ints, head: Ints, vertices: int, hub: int, goals: Ints) -> Mask:
    """The arcs that lie on every path from the hub to some goal, and perhaps a few more."""
    kept, random = np.ones(len(tail), np.bool_), np.random.default_rng(0)
    for _ in range(_TREES):
        graph, cheapest = cheapest_graph(tail, head, kept + random.uniform(1e-6, 1e-3, len(tail)), vertices)
        previous = dijkstra(graph, indices=hub, return_predecessors=True)[1]
        on_a_path, reached = np.zeros(vertices, np.bool_), np.unique(goals)
        while len(reached := reached[~on_a_path[reached] & (previous[reached] >= 0)]):
            on_a_path[reached] = True
            reached = np.unique(previous[reached])
        in_tree = np.zeros(len(tail), np.bool_)
        in_tree[cheapest] = on_a_path[head[cheapest]] & (previous[head[cheapest]] == tail[cheapest])
        kept &= in_tree
    return kept


def _most_lost(network: Network, arcs: Arcs, carriage: Carriage, links: list[int]) -> dict[int, float]:
    cost, most = network.links.unit_cost.ravel(), dict.fromkeys(links, 0.0)
    leaving: list[list[tuple[int, float, int]]] = [[] for _ in range(arcs.vertices)]
    rows = list(zip(arcs.tail.tolist(), arcs.head.tolist(), arcs.slot.tolist(), strict=True))
    for tail, head, slot in rows:
        leaving[tail].append((head, float(cost[slot]), slot // 2))
    for tail, head, slot in rows:
        if slot // 2 in most and (carried := carriage.flow.flat[slot]):
            most[slot // 2] += carried * (_way_round(leaving, tail, head, slot // 2) - cost[slot])
    return most


def _way_round(leaving: list[list[tuple[int, float, int]]], start: int, goal: int, closed: int) -> float:
    """Dijkstra's search without one link. Infinite if it finds no way nearby."""
    queue, settled = [(0.0, start)], set[int]()
    while queue and len(settled) < _MOST_SETTLED:
        distance, vertex = heapq.heappop(queue)
        if vertex == goal:
            return distance
        if vertex not in settled:
            settled.add(vertex)
            for head, cost, link in leaving[vertex]:
                if link != closed and head not in settled:
                    heapq.heappush(queue, (distance + cost, head))
    return math.inf
