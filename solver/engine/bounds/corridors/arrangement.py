"""Which demands go into which kind of sheet."""

from typing import NamedTuple

import numpy as np

from solver.engine.bounds.corridors.blocking import bare_corridors, deal_out
from solver.engine.bounds.corridors.scattered import (
    connection_sheet,
    connections_of,
    parts_of,
    poolable,
    pooled_sheet,
)
from solver.engine.bounds.corridors.sheet import Sheet
from solver.engine.bounds.corridors.sweeping import LAYER_SHARE, SUMS
from solver.engine.bounds.demands import Softness, softness_of
from solver.engine.bounds.scaling import SUMMING_ERROR, Scaling
from solver.engine.problem import Problem, demand_labels, route_costs
from solver.network.dtypes import Floats, Mask

# On long paths a demand shares most links, so its multipliers follow its amount more closely.
_AMOUNT_EXPONENT = 0.85


class Family:
    """The sheets that share one group, or a sheet on its own. Arrays are per layer and choice."""

    def __init__(self, sheets: list[Sheet], choices: int, layers: int = 1) -> None:
        self.sheets, self.sums = sheets, np.zeros((len(sheets), SUMS * layers * choices))
        self.shares = np.zeros((layers * choices, 2), np.float32)
        self.shares[:, LAYER_SHARE] = 1 / layers


class Arrangement(NamedTuple):
    families: list[Family]
    constant: float
    """What the demands in corridors, and those with no lane, pay with everything built. It is scaled."""
    coldest: float


def arrange(problem: Problem, distance: Floats, scaling: Scaling) -> Arrangement:
    to_destination = distance[demand_labels(problem)]
    route_cost, connections = route_costs(problem, to_destination), connections_of(problem)
    has_lane = to_destination < problem.unserved_cost
    softness = _softness(problem, route_cost, has_lane, len(connections.node), scaling)
    pooled = np.intersect1d(poolable(problem), np.flatnonzero(has_lane))

    parts = parts_of(problem, len(connections.node), copies=2 * connections.layers)
    choices = len(problem.build_cost)
    sheets = [Sheet(*connection_sheet(problem, connections, part, softness, scaling)) for part in parts]
    families = [Family(sheets, choices, connections.layers)]
    for part in parts_of(problem, len(pooled), copies=1):
        families.append(
            Family([Sheet(*pooled_sheet(problem, distance, pooled[part], softness, scaling))], choices)
        )
    has_lane[pooled] = False
    for parts in deal_out(problem, distance, np.flatnonzero(has_lane)):
        shared = len(parts) > 1
        sheets = [
            Sheet(*bare_corridors(problem, to_destination, part, softness, scaling, shared)) for part in parts
        ]
        families.append(Family(sheets, choices))
    constant = float(np.delete(route_cost, pooled).sum()) / scaling.scale * (1 - SUMMING_ERROR)
    return Arrangement([family for family in families if family.sheets], constant, softness.coldest)


def _softness(
    problem: Problem, route_cost: Floats, has_lane: Mask, connections: int, scaling: Scaling
) -> Softness:
    """Per demand, and then per connection. A demand that no choice can help takes no share."""
    taking = np.append(has_lane, np.ones(connections, np.bool_))
    amount, cost = (
        np.append(column, np.zeros(connections))[taking] for column in (problem.amount, route_cost)
    )
    taken = softness_of(amount, cost, scaling, float(route_cost.sum()), _AMOUNT_EXPONENT)
    share, least = np.zeros((2, len(taking)))
    share[taking], least[taking] = taken.share, taken.least
    return Softness(share, least, taken.coldest)
