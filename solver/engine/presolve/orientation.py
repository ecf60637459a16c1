"""Choosing which end of each demand counts as its origin.

Fewer, larger groups are quicker to price, and the rule against counterflow binds more demands.
"""

import numpy as np

from solver.engine.problem import DemandRows
from solver.network.dtypes import Floats, Mask


def orient(
    demands: DemandRows, unit_cost: Floats, alive: Mask, nodes: int, may_merge: bool
) -> tuple[DemandRows, Floats]:
    """`unit_cost` is [cost class, link, direction]. Every design of `alive` links costs what it did before.

    Opposite demands may not merge under capacities, which hold in each direction apart.
    """
    if may_merge and is_symmetric(unit_cost[:, alive]):
        return _from_busier_ends(demands, nodes), unit_cost
    origin, destination = demands.origin, demands.destination
    origins, destinations = (
        len(np.unique(demands.cost_class * nodes + end)) for end in (origin, destination)
    )
    if 2 * destinations <= origins:
        return demands._replace(origin=destination, destination=origin), unit_cost[:, :, ::-1]
    return demands, unit_cost


def is_symmetric(unit_cost: Floats) -> bool:
    return bool((unit_cost[:, :, 0] == unit_cost[:, :, 1]).all())


def _from_busier_ends(demands: DemandRows, nodes: int) -> DemandRows:
    """A demand and its opposite end up the same way round, and so merge."""
    origin, destination, amount, *_ = demands
    ends = np.concatenate([origin, destination])
    traffic = np.bincount(ends, np.tile(amount, 2), nodes)
    rank = np.argsort(np.lexsort((-traffic, -np.bincount(ends, minlength=nodes))))
    turn = rank[destination] < rank[origin]
    return demands._replace(
        origin=np.where(turn, destination, origin), destination=np.where(turn, origin, destination)
    )
