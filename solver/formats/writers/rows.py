"""The rows of an export's tables."""

import math
from typing import Any, NamedTuple

from solver.analysis.words import utilisation
from solver.network import Network
from solver.network.dtypes import Floats

COLUMNS = (
    *("id", "from", "to", "status", "directed", "length"),
    *("flow", "reverse_flow", "total_flow", "unit_cost", "reverse_unit_cost", "build_cost", "routing_cost"),
)


class LinkRow(NamedTuple):
    link: int
    tail: int
    head: int
    values: dict[str, Any]
    """By the design's `columns`."""
    geometry: list[list[float]] | None
    metadata: dict[str, Any] | None


class Unserved(NamedTuple):
    """A demand, or the part of one, that the design does not carry."""

    origin: int
    destination: int
    values: dict[str, Any]


def link_values(network: Network, link: int, is_chosen: bool, flows: Floats) -> dict[str, Any]:
    links = network.links
    tail, head, capacity = links.tail[link], links.head[link], finite(links.capacity[link])
    (forward, backward), (flow, reverse_flow) = links.unit_cost[link].tolist(), flows.tolist()
    return {
        "id": links.ids[link],
        "from": network.node_ids[tail],
        "to": network.node_ids[head],
        "status": "existing" if links.existing[link] else "built" if is_chosen else "rejected",
        "directed": math.isinf(backward),
        "flow": flow,
        "reverse_flow": reverse_flow,
        "total_flow": flow + reverse_flow,
        "unit_cost": finite(forward),
        "reverse_unit_cost": finite(backward),
        "build_cost": finite(links.build_cost[link]),
        "required": bool(links.required[link]),
        "project": links.project_ids[links.project[link]] if links.project[link] >= 0 else None,
        "capacity": capacity,
        "utilisation": utilisation(flow, reverse_flow, capacity),
    }


def finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
