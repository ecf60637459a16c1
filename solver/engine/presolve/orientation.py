"""Choosing which end of each demand counts as its origin.

Fewer, larger groups are quicker to price, and the rule against counterflow binds more demands.
"""

import numpy as np

from solver.engine.problem import DemandRows
from solver.network.dtypes import Floats


def orient(demands: DemandRows, unit_cost: Floats, nodes: int) -> tuple[DemandRows, Floats]:
    """`unit_cost` is [tariff, link, direction]. Every design costs what it did before."""
    origin, destination, amount, tariff = demands
    if is_symmetric(unit_cost):
        return _from_busier_ends(demands, nodes), unit_cost
    origins, destinations = (len(np.unique(tariff * nodes + end)) for end in (origin, destination))
    if 2 * destinations <= origins:
        return DemandRows(destination, origin, amount, tariff), unit_cost[:, :, ::-1]
    return demands, unit_cost


def is_symmetric(unit_cost: Floats) -> bool:
    return bool((unit_cost[:, :, 0] == unit_cost[:, :, 1]).all())


def _from_busier_ends(demands: DemandRows, nodes: int) -> DemandRows:
    """A demand and its opposite end up the same way round, and so merge."""
    origin, destination, amount, tariff = demands
    ends = np.concatenate([origin, destination])
    traffic = np.bincount(ends, np.tile(amount, 2), nodes)
    rank = np.argsort(np.lexsort((-traffic, -np.bincount(ends, minlength=nodes))))
    turn = rank[destination] < rank[origin]
    return DemandRows(
        np.where(turn, destination, origin), np.where(turn, origin, destination), amount, tariff
    )
