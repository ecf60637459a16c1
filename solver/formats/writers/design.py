"""A result joined with what its instance says of each link, which is what every export shows."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.model.faults import Faults
from solver.network import Network, build_network
from solver.network.dtypes import Floats, Mask
from solver.network.instance import Instance
from solver.network.nodes import Nodes, read_nodes
from solver.network.paths import shortest_paths

COLUMNS = (
    *("id", "from", "to", "status", "directed", "length"),
    *("flow", "reverse_flow", "total_flow", "unit_cost", "reverse_unit_cost", "build_cost", "routing_cost"),
)


@dataclass(frozen=True)
class LinkRow:
    tail: int
    head: int
    values: dict[str, Any]
    """By the design's `columns`."""
    geometry: list[list[float]] | None
    metadata: dict[str, Any] | None


@dataclass(frozen=True)
class Unserved:
    """A demand that the design does not carry."""

    origin: int
    destination: int
    values: dict[str, Any]


@dataclass(frozen=True)
class Design:
    instance: Instance
    network: Network
    nodes: Nodes
    chosen: Mask
    columns: tuple[str, ...]
    links: list[LinkRow]
    unserved: list[Unserved]
    summary: dict[str, Any]
    """The result without its links."""

    def line_between(self, tail: int, head: int) -> list[list[float]] | None:
        ends = self.nodes.position[[tail, head]]
        return None if np.isnan(ends).any() else ends.tolist()

    def line_of(self, link: LinkRow) -> list[list[float]] | None:
        return link.geometry or self.line_between(link.tail, link.head)

    def node_values(self) -> list[dict[str, Any]]:
        nodes = self.nodes
        rows = [{"id": n, "through": t} for n, t in zip(nodes.ids, nodes.through.tolist(), strict=True)]
        if np.isfinite(self.network.demands.unserved_cost).any():
            for row, amount in zip(rows, self.unserved_at_nodes(), strict=True):
                row["unserved_amount"] = amount
        return rows

    def unserved_at_nodes(self) -> list[float]:
        """What does not arrive at each node."""
        amounts = [0.0] * len(self.nodes.ids)
        for demand in self.unserved:
            amounts[demand.destination] += demand.values["amount"]
        return amounts

    def node_metadata(self) -> list[dict[str, Any] | None]:
        listed = self.instance.nodes
        return [node.metadata for node in listed] if listed else [None] * len(self.nodes.ids)


def describe_design(instance: Instance, result: dict[str, Any]) -> Design:
    network, nodes = build_network(instance), read_nodes(instance, Faults())
    links = network.links
    index = {link_id: link for link, link_id in enumerate(links.ids)}
    chosen, flow = np.zeros(len(index), np.bool_), np.zeros((len(index), 2))
    for row in result["links"]:
        chosen[index[row["id"]]] = True
        flow[index[row["id"]]] = row["flow"], row["reverse_flow"]
    distance, routing_cost = nodes.distance(links.tail, links.head), _routing_costs(network, chosen, flow)

    extras = {"required": links.required.any(), "project": bool(links.project_ids)}
    columns = (*COLUMNS, *(column for column, is_used in extras.items() if is_used))
    rows = []
    for row in result["links"]:
        link = index[row["id"]]
        given = instance.links[link] if instance.links else None
        forward, backward = links.unit_cost[link].tolist()
        values = row | {
            "directed": math.isinf(backward),
            "length": given.length if given and given.length is not None else _finite(distance[link]),
            "total_flow": row["flow"] + row["reverse_flow"],
            "unit_cost": forward,
            "reverse_unit_cost": _finite(backward),
            "build_cost": float(links.build_cost[link]),
            "routing_cost": float(routing_cost[link]),
            "required": bool(links.required[link]),
            "project": row.get("project"),
        }
        rows.append(
            LinkRow(
                tail=int(links.tail[link]),
                head=int(links.head[link]),
                values={column: values[column] for column in columns},
                geometry=given.geometry if given else None,
                metadata=given.metadata if given else None,
            )
        )
    summary = {key: value for key, value in result.items() if key != "links"}
    return Design(
        instance, network, nodes, chosen, columns, rows, _unserved(network, chosen, result), summary
    )


def _unserved(network: Network, chosen: Mask, result: dict[str, Any]) -> list[Unserved]:
    if not result.get("unserved_amount"):
        return []
    demands, ids, rows = network.demands, network.node_ids, []
    for paths in shortest_paths(network, chosen, np.flatnonzero(np.isfinite(demands.unserved_cost))):
        for demand in paths.demands[paths.unit_cost > demands.unserved_cost[paths.demands]]:
            origin, destination = int(demands.origin[demand]), int(demands.destination[demand])
            amount = float(demands.amount[demand])
            values = {"origin": ids[origin], "destination": ids[destination], "amount": amount}
            cost = amount * float(demands.unserved_cost[demand])
            rows.append(Unserved(origin, destination, values | {"unserved_cost": cost}))
    return rows


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _routing_costs(network: Network, chosen: Mask, flow: Floats) -> Floats:
    """What the demand pays on each link."""
    links, demands, count = network.links, network.demands, len(chosen)
    paid: Floats = (flow * np.nan_to_num(links.unit_cost, posinf=0)).sum(axis=1)
    if not len(demands.tariff_link):
        return paid

    # Some demands have their own unit costs, so flows do not tell: follow each route.
    tariff = np.repeat(np.arange(len(demands.tariff_start) - 1), np.diff(demands.tariff_start))
    own_keys, paid = tariff * count + demands.tariff_link, np.zeros(count)
    for paths in shortest_paths(network, chosen):
        link = paths.step_slot // 2
        keys = demands.tariff[paths.step_demand] * count + link
        at = np.searchsorted(own_keys, keys).clip(max=len(own_keys) - 1)
        rate = np.where(
            own_keys[at] == keys, demands.tariff_cost[at], links.unit_cost.ravel()[paths.step_slot]
        )
        paid += np.bincount(link, demands.amount[paths.step_demand] * rate, count)
    return paid
