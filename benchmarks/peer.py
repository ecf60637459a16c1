"""What an analyst would write for a list of projects: shrink the problem by shortest paths, then call HiGHS.

It needs every demand to have a way today: a route over the existing and required links, or an unserved cost.
A demand keeps only the candidate arcs that could shorten that way with everything built. Its flow then hops
from one such arc to the next at today's distances, and a demand with no such arc is a constant.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from benchmarks.highs import Rival
from benchmarks.mip import Mip
from solver.network import Network
from solver.network.dtypes import Floats, Ints, Mask
from solver.network.reach import arcs_of, cheapest_graph, stranded_demands

# A way must be shorter by this fraction to count as shorter.
_ROUNDING = 1e-12


class PeerDistances(NamedTuple):
    """Among the ends of demands and of candidate arcs."""

    origin_to_goal: Floats
    """[demand]"""
    origin_to_arc: Floats
    """[origin, arc], to the arc's far end: so with its own cost, as is the next."""
    arc_to_arc: Floats
    arc_to_goal: Floats
    """[destination, arc], from the arc's far end."""


def suits(network: Network) -> bool:
    return not network.demands.cost_class.any() and not len(stranded_demands(network, network.links.fixed))


def project_model(network: Network) -> Any:
    if not suits(network):
        raise ValueError("the peer needs a way for every demand today, and no demand's own unit costs")
    links, demands, mip = network.links, network.demands, Mip(network)
    today, best = _distances(network, links.fixed), _distances(network, links.usable)
    origin, goal = (np.unique(ends, return_inverse=True)[1] for ends in (demands.origin, demands.destination))
    now = np.minimum(today.origin_to_goal, demands.unserved_cost)
    mip.constant += float(demands.amount @ now)

    # A stop is a demand at an arc that could help it.
    to_beat = now * (1 - _ROUNDING)
    demand, arc = _stops(best, origin, goal, to_beat)
    amount, limit = demands.amount[demand], to_beat[demand]
    least_before, least_after = best.origin_to_arc[origin[demand], arc], best.arc_to_goal[goal[demand], arc]
    first_leg, last_leg = today.origin_to_arc[origin[demand], arc], today.arc_to_goal[goal[demand], arc]
    source, target = _pairs_within(demand)
    hop = today.arc_to_arc[arc[source], arc[target]]

    boards = np.flatnonzero(first_leg + least_after < limit)
    leaves = np.flatnonzero(least_before + last_leg < limit)
    hops = np.flatnonzero(least_before[source] + hop + least_after[target] < limit[source])
    source, target = source[hops], target[hops]
    boarding = mip.add_columns((amount * (first_leg - now[demand]))[boards])
    hopping = mip.add_columns(amount[source] * hop[hops])
    leaving = mip.add_columns(amount[leaves] * last_leg[leaves])

    helped, number = np.unique(demand, return_inverse=True)
    mip.put(mip.add_rows(len(helped), -np.inf, 1)[number[boards]], boarding, 1)
    arrivals, at = np.append(boarding, hopping), np.append(boards, target)
    balance = mip.add_rows(len(demand), 0, 0)
    mip.put(balance[at], arrivals, 1)
    mip.put(balance[np.append(source, leaves)], np.append(hopping, leaving), -1)
    mip.force(arrivals, demand[at], arcs_of(network, ~links.fixed).slot[arc[at]] // 2)
    return mip.for_highs()


def _distances(network: Network, design: Mask) -> PeerDistances:
    demands, unit_cost = network.demands, network.links.unit_cost.ravel()
    arcs, new = arcs_of(network, design), arcs_of(network, ~network.links.fixed)
    graph, _ = cheapest_graph(arcs.tail, arcs.head, unit_cost[arcs.slot], arcs.vertices)
    origins, origin = np.unique(demands.origin, return_inverse=True)
    starts, start = np.unique(np.append(arcs.exit[origins], new.head), return_inverse=True)
    table = dijkstra(graph, indices=starts)
    at_origins, at_heads = start[: len(origins)], start[len(origins) :]
    return PeerDistances(
        table[at_origins[origin], demands.destination],
        table[np.ix_(at_origins, new.tail)] + unit_cost[new.slot],
        table[np.ix_(at_heads, new.tail)] + unit_cost[new.slot],
        table[np.ix_(at_heads, np.unique(demands.destination))].T.copy(),
    )


def _stops(best: PeerDistances, origin: Ints, goal: Ints, to_beat: Floats) -> tuple[Ints, Ints]:
    hopeful = np.flatnonzero(best.origin_to_goal < to_beat)
    demands, arcs = [], []
    for rows in np.array_split(hopeful, 1 + len(hopeful) // 1000):
        row, arc = np.nonzero(
            best.origin_to_arc[origin[rows]] + best.arc_to_goal[goal[rows]] < to_beat[rows, None]
        )
        demands.append(rows[row])
        arcs.append(arc)
    return np.concatenate(demands), np.concatenate(arcs)


def _pairs_within(demand: Ints) -> tuple[Ints, Ints]:
    """Every ordered pair of different stops of one demand."""
    first, count = np.searchsorted(demand, demand), np.bincount(demand)[demand]
    source = np.repeat(np.arange(len(demand)), count)
    target = np.arange(len(source)) + np.repeat(first - (np.cumsum(count) - count), count)
    return source[source != target], target[source != target]


PEER = Rival("peer", project_model, set_up_is_timed=True)
