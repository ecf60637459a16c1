"""Quick proofs that a budget cannot do. The search proves what these miss."""

import math

import numpy as np
from scipy.sparse.csgraph import connected_components, dijkstra, minimum_spanning_tree

from solver.model.result import NoDesign
from solver.network.arrays import Network
from solver.network.dtypes import Floats, Ints
from solver.network.frugal import frugal_design, prices
from solver.network.reach import arcs_of, bare_graph, cheapest_graph, stranded_demands

# The proofs try only so many origins and sets of places, so that they stay quick at any size.
_TRIES = 8
# A refusal names a budget that works only where origins × links is at most this.
_EFFORT = 50_000_000


def check_budget(network: Network) -> None:
    """Raise `NoDesign` if the budget is plainly too small."""
    if math.isinf(network.budget) or network.affords(least := least_budget(network)):
        return
    links, origins = network.links, network.demands.origin[stranded_demands(network, network.links.fixed)]
    is_quick = len(np.unique(origins)) * len(links.ids) <= _EFFORT and not network.has_capacities
    raise NoDesign(True, least, math.fsum(links.build_cost[frugal_design(network)]) if is_quick else None)


def least_budget(network: Network) -> float:
    """No feasible design costs less to build."""
    links = network.links
    required = math.fsum(links.build_cost[links.required])
    if not len(stranded := stranded_demands(network, links.fixed)):
        return required
    origin, destination = network.demands.origin[stranded], network.demands.destination[stranded]
    price = prices(network)
    return required + max(
        _dearest_path(network, price, origin, destination), _dearest_tree(network, price, origin, destination)
    )


def _dearest_path(network: Network, price: Floats, origin: Ints, destination: Ints) -> float:
    arcs = arcs_of(network, network.links.usable)
    graph, _ = cheapest_graph(arcs.tail, arcs.head, price[arcs.slot // 2], arcs.vertices)
    return max(
        float(dijkstra(graph, indices=arcs.exit[start])[destination[origin == start]].max())
        for start in _commonest(origin)
    )


def _dearest_tree(network: Network, price: Floats, origin: Ints, destination: Ints) -> float:
    """Places that demands tie together need a tree, whichever way its links run."""
    links, nodes = network.links, len(network.node_ids)
    free, paid = links.usable & (price == 0), links.usable & (price > 0)
    parts, part = _components(links.tail[free], links.head[free], nodes)
    tail, head, cost = part[links.tail[paid]], part[links.head[paid]], price[paid]
    _, tied = _components(part[origin], part[destination], parts)
    return max(
        _least_tree(tail, head, cost, np.flatnonzero(tied == label), parts)
        for label in _commonest(tied[np.unique(part[np.append(origin, destination)])])
    )


def _least_tree(tail: Ints, head: Ints, cost: Floats, terminals: Ints, nodes: int) -> float:
    """A bound from the least spanning tree of the distances between terminals (Mehlhorn's construction)."""
    graph, _ = cheapest_graph(tail, head, cost, nodes)
    distance, _, nearest = dijkstra(graph, False, terminals, return_predecessors=True, min_only=True)
    across = nearest[tail] != nearest[head]
    span = (distance[tail] + cost + distance[head])[across]
    between, _ = cheapest_graph(nearest[tail[across]], nearest[head[across]], span, nodes)
    tree = minimum_spanning_tree(between).data
    if np.isfinite(distance).sum() == len(terminals):
        return math.fsum(tree)
    # Twice any tree through other nodes is a tour: a spanning tree, and a step as long as any in this one.
    return (math.fsum(tree) + float(tree.max(initial=0))) / 2


def _components(tail: Ints, head: Ints, nodes: int) -> tuple[int, Ints]:
    count, label = connected_components(bare_graph(tail, head, nodes), False)
    return count, label


def _commonest(values: Ints) -> Ints:
    distinct, counts = np.unique(values, return_counts=True)
    return distinct[np.argsort(-counts, kind="stable")[:_TRIES]]
