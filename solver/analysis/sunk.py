"""The price of links that scenarios made `existing`, which no bound includes."""

import math
from collections.abc import Iterable

import numpy as np

from solver.analysis.scenario import Scenario
from solver.analysis.variables import settings_after
from solver.model.faults import Faults
from solver.network import build_network
from solver.network.instance import Instance
from solver.network.nodes import read_nodes


def sunk_cost(parent: Instance, child: Instance) -> float:
    """What the links that only the child has as existing would add to its objective, at its prices."""
    return child.costs.build_weight * _price(child, _existing(child) - _existing(parent))


def still_sunk(sunk: float, parent: Instance, scenario: Scenario) -> float:
    """The parent's sunk cost at the scenario's prices, less the links that it no longer gets for nothing."""
    if not (sunk and parent.costs.build_weight):
        return 0.0
    changed = {
        link_id
        for link_id, change in scenario.links.items()
        if "status" in change.model_fields_set and change.status != "existing"
    }
    links, weight = parent.links or [], parent.costs.build_weight
    returned = _price(parent, (k for k in _existing(parent) if (links[k].id or str(k + 1)) in changed))
    left = sunk / weight - returned
    weight = settings_after(parent, scenario).costs.build_weight
    return weight * scenario.build_cost_scale * left if left > 1e-9 * returned else 0.0


def _existing(instance: Instance) -> set[int]:
    return {position for position, link in enumerate(instance.links or ()) if link.status == "existing"}


def _price(instance: Instance, positions: Iterable[int]) -> float:
    listed = instance.links or []
    rows = {position: listed[position] for position in positions}
    if not rows:
        return 0.0
    links, rate = build_network(instance).links, instance.costs.build_per_length or 0.0
    distance = np.nan_to_num(read_nodes(instance, Faults()).distance(links.tail, links.head))
    lengths = {k: distance[k] if link.length is None else link.length for k, link in rows.items()}
    return math.fsum(
        rate * lengths[k] if link.build_cost is None else link.build_cost for k, link in rows.items()
    )
