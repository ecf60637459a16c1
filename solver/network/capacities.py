"""Which capacities can bind, and the plain cases of too little."""

import numpy as np

from solver.model.faults import Faults, quoted
from solver.model.result import figure, listed
from solver.network.arrays import Demands, Links, Network
from solver.network.dtypes import Floats, Ints, Mask

_ROUNDING = 1e-12


def limits_of(links: Links, demands: Demands, through: Mask) -> Floats:
    """Each capacity, or infinity where no flow could pass it."""
    if np.isinf(links.capacity).all():
        return links.capacity
    nodes, ends = len(through), np.column_stack([links.tail, links.head])
    leaving, arriving = (
        np.bincount(end, demands.amount, nodes) for end in (demands.origin, demands.destination)
    )
    pairs = np.unique(np.sort(ends[links.usable], axis=1), axis=0)
    is_passed = through & (np.bincount(pairs.ravel(), minlength=nodes) > 1)
    # No path comes back to its origin, or goes on from its destination.
    passing = np.where(is_passed, demands.amount.sum() - leaving - arriving, 0).clip(0)
    most = np.minimum((leaving + passing)[ends], (arriving + passing)[ends[:, ::-1]])
    most = np.where(np.isfinite(links.unit_cost), most, 0).max(axis=1)
    return np.where(links.usable & (links.capacity < most * (1 - _ROUNDING)), links.capacity, np.inf)


def check_room_at_nodes(network: Network) -> None:
    """Raise `InvalidInstance` if more must leave or reach a node than all its links could carry."""
    links, demands, nodes, faults = network.links, network.demands, len(network.node_ids), Faults()
    needed = demands.amount * np.isinf(demands.unserved_cost)
    ends, is_way = (
        np.column_stack([links.tail, links.head]),
        links.usable[:, None] & np.isfinite(links.unit_cost),
    )
    room = np.where(is_way, network.limit[:, None], 0)
    for verb, end, at in (("leave", demands.origin, ends), ("reach", demands.destination, ends[:, ::-1])):
        wanted, offered = np.bincount(end, needed, nodes), np.bincount(at.ravel(), room.ravel(), nodes)
        for node in np.flatnonzero(wanted > offered * (1 + 1e-7))[:10]:
            narrow = np.flatnonzero(((at == node) & is_way).any(axis=1))
            rows = np.flatnonzero((end == node) & (needed > 0))
            faults.add(
                f"too little capacity: {figure(wanted[node])} must {verb} {quoted(network.node_ids[node])} "
                f"({listed(network.demand_names(rows))}), but even with every link built, "
                f"{link_names(network, narrow)} can carry only {figure(offered[node])}; "
                "raise a `capacity`, add a link, or give the demand an `unserved_cost`",
                *("links", int(narrow[0]), "capacity"),
            )
    faults.raise_any()


def link_names(network: Network, links: Ints) -> str:
    names = [quoted(network.links.ids[link]) for link in links.tolist()]
    return f"link{'s' * (len(names) > 1)} {listed(names)}"
