"""Which capacities can bind, and the plain cases of too little."""

import numpy as np

from solver.model.faults import quoted, refusal
from solver.model.plan import MOST_DEMANDS_WITH_CAPACITIES, MOST_FLOWS_WITH_CAPACITIES, suits_capacities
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


def check_size(network: Network) -> None:
    """Raise `InvalidInstance` if capacities could bind, and the instance is too large for that."""
    demands, links = len(network.demands.amount), int(network.links.usable.sum())
    if network.has_capacities and not suits_capacities(demands, links):
        first = int(np.argmax(np.isfinite(network.limit)))
        raise refusal(
            f"{demands:,} demands on {links:,} links is past the limit with capacities, which is "
            f"{MOST_DEMANDS_WITH_CAPACITIES:,} demands and {MOST_FLOWS_WITH_CAPACITIES:,} demands × links; "
            "merge zones, drop small demands, or leave the capacities out",
            *("links", first, "capacity"),
            code="past_limit",
        )


def shortage_at_a_node(network: Network) -> tuple[str, int] | None:
    """Why more must leave or reach some node than all its links could carry, and the first of those links."""
    if not network.has_capacities:
        return None
    links, demands, nodes = network.links, network.demands, len(network.node_ids)
    needed = demands.amount * np.isinf(demands.unserved_cost)
    ends, is_way = (
        np.column_stack([links.tail, links.head]),
        links.usable[:, None] & np.isfinite(links.unit_cost),
    )
    capacity = np.where(is_way, network.limit[:, None], 0)
    for verb, end, at in (("leave", demands.origin, ends), ("reach", demands.destination, ends[:, ::-1])):
        wanted, offered = np.bincount(end, needed, nodes), np.bincount(at.ravel(), capacity.ravel(), nodes)
        for node in np.flatnonzero(wanted > offered * (1 + 1e-7)):
            narrow = np.flatnonzero(((at == node) & is_way).any(axis=1))
            pairs = listed(network.demand_names(np.flatnonzero((end == node) & (needed > 0))))
            return (
                f"In all, {figure(wanted[node])} must {verb} {quoted(network.node_ids[node])} ({pairs}), "
                f"but {link_names(network, narrow)} can carry only {figure(offered[node])}."
            ), int(narrow[0])
    return None


def link_names(network: Network, links: Ints) -> str:
    names = [quoted(network.links.ids[link]) for link in links.tolist()]
    return f"link{'s' * (len(names) > 1)} {listed(names)}"
