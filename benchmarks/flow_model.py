"""The problem as a MIP, in the compact form that a careful user would write.

There is one flow per demand, over only the arcs that lie on a path that could beat its fallback: the cheaper
of going unserved and of the links that need no building. A link's two directions are forced together, and
opposite demands are merged when costs are symmetric and no capacity binds.
"""

import dataclasses
from typing import Any

import numpy as np
from scipy.sparse.csgraph import dijkstra

from benchmarks.mip import Mip
from solver.network import Demands, Network
from solver.network.dtypes import Floats, Ints
from solver.network.reach import arcs_of, cheapest_graph


def flow_model(network: Network, directs_links: bool = False) -> Any:
    """With `directs_links`, demands that all have one origin must agree on each link's direction."""
    mip, arcs = Mip(network), arcs_of(network, network.links.usable)
    directs_links &= len(network.demands.group_starts()) == 2
    demands = network.demands if directs_links else _merged(network)
    unit_cost = network.class_unit_costs().reshape(-1, network.links.unit_cost.size)[:, arcs.slot]
    demand, arc, fallback = _useful_arcs(network, demands, mip)

    count, vertices = len(demands.amount), arcs.vertices
    ends = [arcs.tail[arc], arcs.head[arc], arcs.exit[demands.origin], demands.destination]
    owners = [demand, demand, np.arange(count), np.arange(count)]
    places, place = np.unique(np.concatenate(owners) * vertices + np.concatenate(ends), return_inverse=True)
    tail, head, origin, destination = np.split(place, np.cumsum([len(arc), len(arc), count]))
    wanted = np.bincount(destination, minlength=len(places)) - np.bincount(origin, minlength=len(places))
    balance = mip.add_rows(len(places), wanted.astype(float), wanted.astype(float))

    flows = mip.add_columns(demands.amount[demand] * unit_cost[demands.cost_class[demand], arc])
    mip.put(balance[head], flows, 1)
    mip.put(balance[tail], flows, -1)
    if directs_links:
        _direct(mip, flows, arcs.slot[arc])
    else:
        mip.force(flows, demand, arcs.slot[arc] // 2)
    if network.has_capacities:
        _limit(mip, network, arcs.slot, flows, arc, demands.amount[demand])

    optional = np.flatnonzero(np.isfinite(fallback))
    bypasses = mip.add_columns(demands.amount[optional] * fallback[optional])
    mip.put(balance[destination[optional]], bypasses, 1)
    mip.put(balance[origin[optional]], bypasses, -1)
    return mip.for_highs()


def _useful_arcs(network: Network, demands: Demands, mip: Mip) -> tuple[Ints, Ints, Floats]:
    """Each pair of a demand and an arc that could help it, and each demand's fallback."""
    arcs = arcs_of(network, network.links.usable)
    is_sure = ((mip.choice < 0) & np.isinf(network.limit))[arcs.slot // 2]
    found, fallback = [], demands.unserved_cost.copy()
    for number, costs in enumerate(network.class_unit_costs()):
        cost, rows = costs.ravel()[arcs.slot], np.flatnonzero(demands.cost_class == number)
        everything, _ = cheapest_graph(arcs.tail, arcs.head, cost, arcs.vertices)
        today, _ = cheapest_graph(arcs.tail[is_sure], arcs.head[is_sure], cost[is_sure], arcs.vertices)
        sources, source = np.unique(arcs.exit[demands.origin[rows]], return_inverse=True)
        goals, goal = np.unique(demands.destination[rows], return_inverse=True)
        ahead, back = dijkstra(everything, indices=sources), dijkstra(everything.T, indices=goals)
        fallback[rows] = np.minimum(fallback[rows], dijkstra(today, indices=sources)[source, goals[goal]])
        for row, start, end in zip(rows, source, goal, strict=True):
            helps = ahead[start, arcs.tail] + cost + back[end, arcs.head] < fallback[row] * (1 - 1e-12)
            useful = np.flatnonzero(helps & (arcs.head != sources[start]) & (arcs.tail != goals[end]))
            found.append(np.stack([np.full_like(useful, row), useful]))
    demand, arc = np.hstack([np.zeros((2, 0), np.int64), *found])
    return demand, arc, fallback


def _direct(mip: Mip, flows: Ints, slot: Ints) -> None:
    """Each direction has a share of its link, which limits every flow that way."""
    is_open = mip.choice[slot // 2] >= 0
    slots, own = np.unique(slot[is_open], return_inverse=True)
    shares, rows = mip.add_columns(np.zeros(len(slots))), mip.add_rows(len(own), -np.inf, 0)
    mip.put(rows, flows[is_open], 1)
    mip.put(rows, shares[own], -1)
    mip.force(shares, np.zeros_like(slots), slots // 2)


def _limit(mip: Mip, network: Network, slots: Ints, flows: Ints, arc: Ints, amount: Floats) -> None:
    """Each direction's load is at most the capacity, times the choice if the link has one."""
    capacity, choice = network.limit[slots // 2], mip.choice[slots // 2]
    limited, row = np.isfinite(capacity), np.zeros(len(slots), np.int64)
    row[limited] = mip.add_rows(int(limited.sum()), -np.inf, np.where(choice < 0, capacity, 0)[limited])
    mip.put(row[arc][limited[arc]], flows[limited[arc]], amount[limited[arc]])
    is_open = limited & (choice >= 0)
    mip.put(row[is_open], choice[is_open], -capacity[is_open])


def _merged(network: Network) -> Demands:
    demands, (forward, backward) = network.demands, network.links.unit_cost[network.links.usable].T
    if network.has_capacities or not np.array_equal(forward, backward):
        return demands
    low, high = np.sort([demands.origin, demands.destination], axis=0)
    keys = np.column_stack([demands.cost_class, low, high, demands.unserved_cost])
    _, first, row = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    return dataclasses.replace(
        demands,
        origin=low[first],
        destination=high[first],
        amount=np.bincount(row.ravel(), demands.amount).astype(float),
        unserved_cost=demands.unserved_cost[first],
        cost_class=demands.cost_class[first],
    )
