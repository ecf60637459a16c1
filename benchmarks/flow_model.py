"""The problem as a MIP, in its best ordinary form.

There is one flow per demand, a link's two directions are forced together, and opposite demands are merged
when costs are symmetric and no capacity binds. A demand that may go unserved has an arc of its own, from
end to end.
"""

import dataclasses
from typing import Any

import numpy as np

from benchmarks.mip import Mip
from solver.network import Demands, Network
from solver.network.dtypes import Floats, Ints


def flow_model(network: Network) -> Any:
    links, demands, mip = network.links, _merged(network), Mip(network)
    nodes, ends = len(network.node_ids), np.column_stack([links.tail, links.head]).ravel()
    slots = np.flatnonzero(links.usable[:, None] & np.isfinite(links.unit_cost))
    tail, head = ends[slots], ends[slots ^ 1]
    origin, destination = demands.origin[:, None], demands.destination[:, None]
    demand, arc = np.nonzero(
        (network.through[tail] | (tail == origin)) & (head != origin) & (tail != destination)
    )

    wanted = ((np.arange(nodes) == destination).astype(float) - (np.arange(nodes) == origin)).ravel()
    balance = mip.add_rows(len(wanted), wanted, wanted).reshape(-1, nodes)
    unit_cost = network.class_unit_costs().reshape(-1, len(ends))[:, slots]
    flows = mip.add_columns(demands.amount[demand] * unit_cost[demands.cost_class[demand], arc])
    mip.put(balance[demand, head[arc]], flows, 1)
    mip.put(balance[demand, tail[arc]], flows, -1)
    mip.force(flows, demand, slots[arc] // 2)
    if network.has_capacities:
        _limit(mip, network, slots, flows, arc, demands.amount[demand])

    optional = np.flatnonzero(np.isfinite(demands.unserved_cost))
    unserved = mip.add_columns(demands.amount[optional] * demands.unserved_cost[optional])
    mip.put(balance[optional, demands.destination[optional]], unserved, 1)
    mip.put(balance[optional, demands.origin[optional]], unserved, -1)
    return mip.for_highs()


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
