"""The relaxation's constant data, laid out for vector kernels.

A group's multipliers are one block, [node][lane], with a lane per destination, padded to whole vectors.
"""

from typing import NamedTuple

import numpy as np

from solver.engine.bounds.demands import Placement
from solver.engine.bounds.units import ROUNDING, Units
from solver.engine.kernels.lanes import LANES
from solver.engine.problem import Problem, group_of_demand
from solver.network.dtypes import Floats, Ints, Singles

_MOST_CHUNKS = 32
_LEAST_CHUNK_MULTIPLIERS = 20_000


class Relaxation(NamedTuple):
    """A padding lane has no amount, and ends at its origin."""

    inflation: float
    nodes: int
    origin: Ints
    cost_class: Ints
    first_lane: Ints
    destination: Ints
    amount: Singles
    cap: Floats
    """Per lane, as are `destination` and `amount`: the cost of leaving the whole demand unserved."""
    first_group: Ints
    """Per chunk: the piece of a pass that one thread takes at a time."""


def relax(problem: Problem, units: Units) -> Relaxation:
    widths = -(-np.diff(problem.first_demand) // LANES) * LANES
    first_lane = np.append(0, np.cumsum(widths))
    lanes = lane_of_demand(problem, first_lane)
    destination = np.repeat(problem.origin, widths)
    destination[lanes] = problem.destination
    placement = Placement(lanes, len(destination))

    chunks = np.clip(first_lane[-1] * len(problem.through) // _LEAST_CHUNK_MULTIPLIERS, 1, _MOST_CHUNKS)
    cuts = np.linspace(0, first_lane[-1], 2 ** int(np.log2(chunks)) + 1)
    return Relaxation(
        inflation=1 + (int(widths.max(initial=0)) // LANES + 8) * ROUNDING,
        nodes=len(problem.through),
        origin=problem.origin,
        cost_class=problem.cost_class,
        first_lane=first_lane,
        destination=destination,
        amount=placement.amounts(problem.amount, units),
        cap=placement.unserved_costs(problem, units),
        first_group=np.unique(np.searchsorted(first_lane, cuts)),
    )


def lane_of_demand(problem: Problem, first_lane: Ints) -> Ints:
    return np.arange(len(problem.amount)) + (first_lane - problem.first_demand)[group_of_demand(problem)]
