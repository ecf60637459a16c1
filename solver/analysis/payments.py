"""What the demand pays: on each link, and each demand before and after building."""

from collections.abc import Callable, Iterator

import numpy as np

from solver.network import Network
from solver.network.carriage import Carriage, carry
from solver.network.dtypes import Floats, Ints, Mask
from solver.network.paths import route_costs, shortest_paths


def paid_on_links(network: Network, design: Mask, flow: Floats, carriage: Callable[[], Carriage]) -> Floats:
    """`carriage` is called only if flows do not tell, as some demands have their own unit costs."""
    links, demands, count = network.links, network.demands, len(design)
    paid: Floats = (flow * np.nan_to_num(links.unit_cost, posinf=0)).sum(axis=1)
    if not len(demands.class_link):
        return paid

    cost_class = np.repeat(np.arange(len(demands.class_start) - 1), np.diff(demands.class_start))
    own_keys, paid = cost_class * count + demands.class_link, np.zeros(count)
    for demand, slot, amount in _steps(network, design, carriage() if network.has_capacities else None):
        keys = demands.cost_class[demand] * count + slot // 2
        at = np.searchsorted(own_keys, keys).clip(max=len(own_keys) - 1)
        rate = np.where(own_keys[at] == keys, demands.class_cost[at], links.unit_cost.ravel()[slot])
        paid += np.bincount(slot // 2, amount * rate, count)
    return paid


def paid_before(network: Network) -> Floats:
    """Per demand, with only the existing links. Not finite if they cannot carry it."""
    demands, existing = network.demands, network.links.existing
    if not network.has_capacities:
        unit_cost = np.minimum(route_costs(network, existing), demands.unserved_cost)
        return np.where(demands.amount > 0, unit_cost, 0) * demands.amount
    if (carriage := carry(network, existing)) is None:
        return np.full(len(demands.amount), np.nan)
    return carriage.routing_cost + carriage.unserved_cost


def _steps(network: Network, design: Mask, split: Carriage | None) -> Iterator[tuple[Ints, Ints, Floats]]:
    """For each crossing of a link: the demand, the slot and the amount."""
    if split and (steps := split.paths):
        yield steps.demand[steps.path], steps.arc, split.path_amount[steps.path]
        return
    for paths in shortest_paths(network, design):
        yield paths.step_demand, paths.step_slot, network.demands.amount[paths.step_demand]
