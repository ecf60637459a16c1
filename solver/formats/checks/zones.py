"""Whether routes may pass through zones.

A centroid stands for a whole zone, and its connectors for all the streets in it, so a route through one
is a short cut that does not exist. In small networks, though, the zones are the junctions themselves.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse.csgraph import dijkstra

from solver.formats.report import Report, counted
from solver.formats.tables.places import Places
from solver.network import Network
from solver.network.dtypes import Floats, Ints, Mask
from solver.network.reach import arcs_of, cheapest_graph, stranded_demands

_MOST_ORIGINS = 100


def open_all(document: dict[str, Any]) -> None:
    """The document has not been validated yet."""
    for node in document["nodes"] if isinstance(document.get("nodes"), list) else ():
        if isinstance(node, dict):
            node.pop("through", None)


def close(document: dict[str, Any], zones: set[str]) -> None:
    if document.get("nodes") is None:
        ends = (str(link[end]) for link in document["links"] for end in ("from", "to"))
        document["nodes"] = [{"id": node} for node in dict.fromkeys(ends)]
    for node in (node for node in document["nodes"] if str(node["id"]) in zones):
        node["through"] = False


def zones_to_close(network: Network, places: Places, report: Report) -> set[str]:
    """Centroids, if they are marked or have only free connectors. Warns of routes through other zones."""
    names = places.centroids or places.zone_nodes
    zones = np.array([node in names for node in network.node_ids]) & network.through
    links, usable = network.links, network.links.usable
    at_zone = usable & (zones[links.tail] | zones[links.head])
    if not _can_be_passed(network, zones, at_zone):
        return set()
    closed = replace(network, through=network.through & ~zones)
    must_all_be_served = replace(network.demands, unserved_cost=np.full(len(network.demands.amount), np.inf))
    before, after = (
        len(stranded_demands(replace(own, demands=must_all_be_served), usable)) for own in (network, closed)
    )
    between_zones = np.count_nonzero(usable & zones[links.tail] & zones[links.head])
    count = counted(int(zones.sum()), "zone")
    if after > before or 2 * between_zones > np.count_nonzero(at_zone):
        say = report.warn if places.centroids else report.note
        say(
            f"Routes may pass through the {count}, as they are junctions too. "
            "To stop that, give --zones closed."
        )
    elif places.centroids or (links.unit_cost[usable, 0].any() and not links.unit_cost[at_zone, 0].any()):
        report.note(
            f"Routes may start and end at the {count}, but not pass through. To allow it, give --zones open."
        )
        return {network.node_ids[node] for node in np.flatnonzero(zones)}
    else:
        _warn_of_short_cuts(network, closed, report)
    return set()


def _can_be_passed(network: Network, zones: Mask, at_zone: Mask) -> bool:
    """A zone with one neighbour is a dead end."""
    tail, head = network.links.tail[at_zone], network.links.head[at_zone]
    pairs = np.unique(np.concatenate([tail * len(zones) + head, head * len(zones) + tail]))
    return bool((np.bincount(pairs // len(zones), minlength=len(zones))[zones] > 1).any())


def _warn_of_short_cuts(network: Network, closed: Network, report: Report) -> None:
    demands = network.demands
    origins = np.unique(demands.origin)
    sample = origins[:: -(-len(origins) // _MOST_ORIGINS) or 1]
    rows = np.flatnonzero(np.isin(demands.origin, sample))
    shortened = _unit_costs(network, sample, rows) < _unit_costs(closed, sample, rows) * (1 - 1e-9)
    if amount := demands.amount[rows][shortened].sum():
        share = amount / demands.amount[rows].sum()
        among = f" from {len(sample)} of the zones" * (len(sample) < len(origins))
        report.warn(
            f"With every link built, {share:.0%} of the demand{among} ({amount:,.10g}) "
            "takes a short cut through another zone. If the zones are centroids, give --zones closed; "
            "if they are junctions, --zones open."
        )


def _unit_costs(network: Network, origins: Ints, rows: Ints) -> Floats:
    arcs, demands = arcs_of(network, network.links.usable), network.demands
    costs = network.links.unit_cost.ravel()[arcs.slot]
    # Where carrying is free, a short cut saves building.
    costs = costs if costs.any() else network.links.build_cost[arcs.slot // 2]
    graph = cheapest_graph(arcs.tail, arcs.head, costs, arcs.vertices)[0]
    distance = dijkstra(graph, indices=arcs.exit[origins])
    return np.asarray(distance[np.searchsorted(origins, demands.origin[rows]), demands.destination[rows]])
