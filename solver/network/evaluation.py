"""The exact cost of a given design."""

import math
from collections.abc import Iterable

import numpy as np

from solver.model.result import DesignLink, Evaluation
from solver.network import Network, build_network
from solver.network.dtypes import Mask
from solver.network.instance import Instance
from solver.network.paths import shortest_paths


def evaluate(instance: Instance, link_ids: Iterable[str | int]) -> Evaluation:
    """Price the design made of these links and the existing ones.

    Raises `ValueError` if a link is unknown or forbidden, or a demand is left without a route.
    """
    network = build_network(instance)
    design = network.link_mask(link_ids, "link_ids")
    for link in np.flatnonzero(design & network.links.forbidden):
        raise ValueError(f"link {network.links.ids[link]!r} is forbidden")
    return price_design(network, design)


def price_design(network: Network, design: Mask, *, drop_idle: bool = False) -> Evaluation:
    """With `drop_idle`, links that no route takes are left out, unless they exist already."""
    links, demands, node_ids = network.links, network.demands, network.node_ids
    design = design | links.existing
    flow, routing_costs = np.zeros(links.unit_cost.size), []
    taken = links.existing.copy()
    for paths in shortest_paths(network, design):
        for demand in paths.demands[np.isinf(paths.unit_cost)]:
            origin, destination = node_ids[demands.origin[demand]], node_ids[demands.destination[demand]]
            raise ValueError(f"this design has no route from {origin!r} to {destination!r}")
        routing_costs.append(np.sum(demands.amount[paths.demands] * paths.unit_cost))
        flow += np.bincount(paths.step_slot, demands.amount[paths.step_demand], len(flow))
        taken[paths.step_slot // 2] = True

    design = taken if drop_idle else design
    build_cost, routing_cost = math.fsum(links.build_cost[design]), math.fsum(routing_costs)
    rows = [
        DesignLink(
            id=links.ids[link],
            from_=node_ids[links.tail[link]],
            to=node_ids[links.head[link]],
            status="existing" if links.existing[link] else "built",
            flow=flow[2 * link],
            reverse_flow=flow[2 * link + 1],
        )
        for link in np.flatnonzero(design).tolist()
    ]
    return Evaluation(
        cost=build_cost + routing_cost, build_cost=build_cost, routing_cost=routing_cost, links=rows
    )
