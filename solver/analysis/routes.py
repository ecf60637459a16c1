"""The route that each demand takes over a design."""

import math
import operator
from collections.abc import Iterable, Iterator
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from pydantic import BaseModel, Field

from solver.model.faults import Faults
from solver.network import Network, build_network
from solver.network.carriage import Carriage, carry
from solver.network.dtypes import Ints, Mask
from solver.network.instance import Instance
from solver.network.paths import shortest_paths

_last_carriage: WeakKeyDictionary[Network, tuple[Mask, Carriage | None]] = WeakKeyDictionary()


class RoutePath(BaseModel):
    """One of several paths that a demand is split over."""

    amount: float
    nodes: list[str]
    links: list[str]
    unit_cost: float


class Route(BaseModel):
    """A demand and its path, which is empty if it goes unserved. Capacities may split it over several."""

    origin: str
    destination: str
    amount: float
    served_amount: float = Field(description="All of `amount`, or 0; with capacities, it may be a part.")
    nodes: list[str] = Field(description="From the origin to the destination, on the path that carries most.")
    links: list[str] = Field(description="In the order crossed.")
    unit_cost: float = Field(description="The mean cost of carrying one unit; 0 without a path.")
    cost: float = Field(description="`served_amount` × `unit_cost`.")
    unserved_cost: float = Field(description="The cost of the amount that is not served.")
    paths: list[RoutePath] = Field(
        [], description="Only if there are several: all of them, largest first.", exclude_if=operator.not_
    )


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
    unserved: bool = False,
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
    split = _split_carriage(network, design)
    if link is not None:
        demands = _demands_crossing(network, design, split, demands, network.links.ids.index(link))
    if unserved and (carriage := split or carry(network, design)):
        demands = demands[carriage.unserved_amount[demands] > 0]
    page = demands[offset : offset + limit]
    routes: list[Route] = []
    for route in _split_routes(network, split, page) if split else _cheapest_routes(network, design, page):
        most_bytes -= len(route.model_dump_json().encode()) + 1
        if routes and most_bytes < 0:
            break
        routes.append(route)
    return RoutePage(routes=routes, total=len(demands))


def _check_filters(network: Network, origin: str | None, destination: str | None, link: str | None) -> None:
    faults = Faults()
    for name, node in (("origin", origin), ("destination", destination)):
        if node is not None and node not in network.node_ids:
            faults.add(f"there is no node with id {node!r}", name, code="unknown_node")
    if link is not None and link not in network.links.ids:
        faults.add(f"there is no link with id {link!r}", "link", code="unknown_link")
    faults.raise_any()


def _demands_between(network: Network, origin: str | None, destination: str | None) -> Ints:
    wanted = network.demands.amount > 0
    for node, column in ((origin, network.demands.origin), (destination, network.demands.destination)):
        if node is not None:
            wanted &= column == network.node_ids.index(node)
    return np.flatnonzero(wanted)


def _split_carriage(network: Network, design: Mask) -> Carriage | None:
    """None if every demand takes its cheapest path. The last is kept with its network, for the next page."""
    if not network.has_capacities:
        return None
    known = _last_carriage.get(network)
    if known is None or not np.array_equal(known[0], design):
        known = _last_carriage[network] = design, carry(network, design)
    return known[1] if known[1] and known[1].paths else None


def _demands_crossing(
    network: Network, design: Mask, split: Carriage | None, demands: Ints, link: int
) -> Ints:
    if split and split.paths:
        return np.intersect1d(demands, split.paths.demand[split.paths.path[split.paths.arc // 2 == link]])
    batches = shortest_paths(network, design, demands) if design[link] else ()
    crossing = [paths.step_demand[paths.step_slot // 2 == link] for paths in batches]
    return np.unique(np.concatenate([demands[:0], *crossing]))


def _cheapest_routes(network: Network, design: Mask, demands: Ints) -> Iterator[Route]:
    for paths in shortest_paths(network, design, demands):
        slots = _in_travel_order(paths.step_demand, paths.step_slot, paths.demands)
        for demand, path, unit_cost in zip(paths.demands, slots, paths.unit_cost, strict=True):
            amount = network.demands.amount[demand]
            taken = [_path(network, demand, path, amount, unit_cost)] if len(path) else []
            yield _route(network, demand, taken, 0 if taken else amount)


def _split_routes(network: Network, split: Carriage, demands: Ints) -> Iterator[Route]:
    assert split.paths is not None
    wanted = np.isin(split.paths.demand, demands)
    paths, amount, unit_cost = (
        split.paths.only(wanted),
        split.path_amount[wanted],
        split.path_unit_cost[wanted],
    )
    slots = _in_travel_order(paths.path, paths.arc, np.arange(len(amount)))
    for demand in demands:
        own = sorted(np.flatnonzero(paths.demand == demand), key=lambda path: -amount[path])
        taken = [_path(network, demand, slots[path], amount[path], unit_cost[path]) for path in own]
        yield _route(network, demand, taken, split.unserved_amount[demand])


def _in_travel_order(owner: Ints, slot: Ints, owners: Ints) -> list[Ints]:
    """Steps come from the destination backwards; a stable sort of their reverse gives each owner's path."""
    steps = np.arange(len(owner))[::-1]
    steps = steps[np.argsort(owner[steps], kind="stable")]
    return np.split(slot[steps], np.searchsorted(owner[steps], owners[1:]))


def _path(network: Network, demand: int, slots: Ints, amount: float, unit_cost: float) -> RoutePath:
    links, crossed = network.links, slots // 2
    visited = [network.demands.origin[demand], *np.where(slots % 2, links.tail[crossed], links.head[crossed])]
    nodes = [network.node_ids[node] for node in visited]
    return RoutePath(amount=amount, nodes=nodes, links=[links.ids[k] for k in crossed], unit_cost=unit_cost)


def _route(network: Network, demand: int, paths: list[RoutePath], unserved: float) -> Route:
    demands, is_split = network.demands, len(paths) > 1
    served, cost = demands.amount[demand] - unserved, math.fsum(p.amount * p.unit_cost for p in paths)
    main = paths[0] if paths else RoutePath(amount=0, nodes=[], links=[], unit_cost=0)
    return Route(
        origin=network.node_ids[demands.origin[demand]],
        destination=network.node_ids[demands.destination[demand]],
        amount=demands.amount[demand],
        served_amount=served,
        nodes=main.nodes,
        links=main.links,
        unit_cost=cost / served if is_split else main.unit_cost,
        cost=cost,
        unserved_cost=unserved * demands.unserved_cost[demand] if unserved else 0,
        paths=paths if is_split else [],
    )
