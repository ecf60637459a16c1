"""The route that each demand takes over a design."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from pydantic import BaseModel, Field

from solver.model.faults import Faults
from solver.network import Network, build_network
from solver.network.dtypes import Ints, Mask
from solver.network.instance import Instance
from solver.network.paths import Paths, shortest_paths


class Route(BaseModel):
    """A demand and its cheapest path, which is empty if it goes unserved."""

    origin: str
    destination: str
    amount: float
    served_amount: float = Field(description="All of `amount`, or 0.")
    nodes: list[str] = Field(description="From the origin to the destination.")
    links: list[str] = Field(description="In the order crossed.")
    unit_cost: float = Field(description="The cost of carrying one unit along the path; 0 without one.")
    cost: float = Field(description="`served_amount` × `unit_cost`.")
    unserved_cost: float = Field(description="The cost of the amount that is not served.")


class RoutePage(BaseModel):
    routes: list[Route]
    total: int = Field(description="How many routes pass the filters, on all pages.")


def list_routes(instance: Instance, link_ids: Iterable[str | int], **selection: Any) -> RoutePage:
    return routes_over(build_network(instance), link_ids, **selection)


def routes_over(
    network: Network,
    link_ids: Iterable[str | int],
    *,
    origin: str | None = None,
    destination: str | None = None,
    link: str | None = None,
    offset: int = 0,
    limit: int = 100,
    most_bytes: float = math.inf,
) -> RoutePage:
    """One page of routes over a feasible design. Raises `InvalidInstance` if a filter names an unknown id.

    The page ends before its JSON would pass `most_bytes`, but holds at least one route.
    """
    design = network.links.completed(network.link_mask(link_ids, "link_ids"))
    _check_filters(network, origin, destination, link)
    demands = _demands_between(network, origin, destination)
    if link is not None:
        demands = _demands_crossing(network, design, demands, network.links.ids.index(link))
    batches = shortest_paths(network, design, demands[offset : offset + limit])
    routes: list[Route] = []
    for route in (route for paths in batches for route in _routes(network, paths)):
        most_bytes -= len(route.model_dump_json().encode()) + 1
        if routes and most_bytes < 0:
            break
        routes.append(route)
    return RoutePage(routes=routes, total=len(demands))


def _check_filters(network: Network, origin: str | None, destination: str | None, link: str | None) -> None:
    faults = Faults()
    for name, node in (("origin", origin), ("destination", destination)):
        if node is not None and node not in network.node_ids:
            faults.add(f"there is no node with id {node!r}", name)
    if link is not None and link not in network.links.ids:
        faults.add(f"there is no link with id {link!r}", "link")
    faults.raise_any()


def _demands_between(network: Network, origin: str | None, destination: str | None) -> Ints:
    wanted = network.demands.amount > 0
    for node, column in ((origin, network.demands.origin), (destination, network.demands.destination)):
        if node is not None:
            wanted &= column == network.node_ids.index(node)
    return np.flatnonzero(wanted)


def _demands_crossing(network: Network, design: Mask, demands: Ints, link: int) -> Ints:
    batches = shortest_paths(network, design, demands) if design[link] else ()
    crossing = [paths.step_demand[paths.step_slot // 2 == link] for paths in batches]
    return np.unique(np.concatenate([demands[:0], *crossing]))


def _routes(network: Network, paths: Paths) -> Iterator[Route]:
    links, demands, node_ids = network.links, network.demands, network.node_ids
    # Steps come from the destination backwards; a stable sort of their reverse gives travel order.
    steps = np.arange(len(paths.step_demand))[::-1]
    steps = steps[np.argsort(paths.step_demand[steps], kind="stable")]
    slots = np.split(paths.step_slot[steps], np.searchsorted(paths.step_demand[steps], paths.demands[1:]))
    for demand, path, unit_cost in zip(paths.demands, slots, paths.unit_cost, strict=True):
        crossed = path // 2
        visited = [demands.origin[demand], *np.where(path % 2, links.tail[crossed], links.head[crossed])]
        amount, is_served = demands.amount[demand], len(path) > 0
        yield Route(
            origin=node_ids[demands.origin[demand]],
            destination=node_ids[demands.destination[demand]],
            amount=amount,
            served_amount=amount if is_served else 0,
            nodes=[node_ids[node] for node in visited] if is_served else [],
            links=[links.ids[link] for link in crossed],
            unit_cost=unit_cost if is_served else 0,
            cost=amount * unit_cost if is_served else 0,
            unserved_cost=0 if is_served else amount * demands.unserved_cost[demand],
        )
