"""Why a design cannot carry the demand that must be served."""

from collections.abc import Callable

import numpy as np

from solver.model.result import figure, listed
from solver.network.arrays import Network
from solver.network.capacities import link_names
from solver.network.carriage import traffic_over
from solver.network.dtypes import Mask
from solver.network.flows.splitting import cheapest_split, never
from solver.network.flows.traffic import Wayfinder
from solver.network.reach import arcs_of


def describe_bottleneck(network: Network, design: Mask, should_stop: Callable[[], bool] = never) -> str:
    """With as much carried as will go, the links that earn a toll are too narrow for those who pay it."""
    traffic, slot, row = traffic_over(network, design)
    needed = np.isinf(traffic.unserved_cost)
    traffic = traffic._replace(unit_cost=0 * traffic.unit_cost, unserved_cost=needed.astype(float))
    if (split := cheapest_split(traffic, should_stop=should_stop)).cost == np.inf:
        return "The demand that must be served does not fit."
    toll = np.where(split.toll > 1e-6, split.toll, 0)
    paid = np.where(needed, Wayfinder(traffic).search(traffic.unit_cost + toll), 0)
    paying = np.flatnonzero(paid > 0)
    paying = paying[np.argsort(-split.unserved[paying], kind="stable")]
    shut = arcs_of(network, design & (network.limit == 0) & np.isinf(paid).any()).slot
    narrow = np.unique(np.append(slot[toll > 0], shut) // 2)
    wanted, short = float(traffic.amount[paying].sum()), float(split.unserved[needed].sum())
    return (
        f"Of the {figure(wanted)} that must go {listed(network.demand_names(row[paying]))}, "
        f"{float(f'{short:.7g}'):.12g} cannot be carried. The bottleneck is {link_names(network, narrow)}."
    )
