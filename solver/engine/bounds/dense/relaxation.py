"""The relaxation's constant data, laid out for vector kernels.

A group's multipliers are one block, [node][lane], with a lane per destination, padded to whole vectors.
Where no rule tells origins apart, small groups are *pooled*: the kernels then see 16 demands as one group.
"""

import itertools
from typing import NamedTuple

import numpy as np

from solver.engine.bounds.demands import Placement
from solver.engine.bounds.scaling import ROUNDING, Scaling
from solver.engine.kernels.lanes import LANES
from solver.engine.problem import Problem, group_of_demand, starts_of
from solver.network.dtypes import Floats, Ints, Singles

_MOST_CHUNKS = 32
_LEAST_CHUNK_MULTIPLIERS = 20_000
# Unrelated demands use more links between them, and so take shorter steps. Pooling must make up for that.
_LEAST_POOLING_GAIN = 1.3


class Relaxation(NamedTuple):
    """A padding lane has no amount, and ends at its origin."""

    inflation: float
    nodes: int
    origin: Ints
    cost_class: Ints
    first_lane: Ints
    source: Ints
    destination: Ints
    amount: Singles
    cap: Floats
    """Per lane, as are `source`, `destination` and `amount`: the cost of leaving it all unserved."""
    tree: Ints
    """Per lane: the problem's group, whose shortest paths it starts from."""
    first_group: Ints
    """Per chunk: the piece of a pass that one thread takes at a time."""


def relax(problem: Problem, scaling: Scaling, *, may_pool: bool) -> tuple[Relaxation, Placement]:
    tree, first_demand = group_of_demand(problem), problem.first_demand
    if (
        may_pool
        and _LEAST_POOLING_GAIN * (len(pooled := _pools(problem)) - 1) <= _widths(first_demand).sum() / LANES
    ):
        first_demand = pooled
    widths, leader = _widths(first_demand), tree[first_demand[:-1]]
    first_lane = starts_of(widths)
    lanes = np.arange(len(tree)) + np.repeat((first_lane - first_demand)[:-1], np.diff(first_demand))
    trees, placement = np.repeat(leader, widths), Placement(lanes, int(first_lane[-1]))
    trees[lanes] = tree
    destination = problem.origin[trees]
    destination[lanes] = problem.destination

    chunks = np.clip(first_lane[-1] * len(problem.through) // _LEAST_CHUNK_MULTIPLIERS, 1, _MOST_CHUNKS)
    cuts = np.linspace(0, first_lane[-1], 2 ** int(np.log2(chunks)) + 1)
    return Relaxation(
        inflation=1 + (int(widths.max(initial=0)) // LANES + 8) * ROUNDING,
        nodes=len(problem.through),
        origin=problem.origin[leader],
        cost_class=problem.cost_class[leader],
        first_lane=first_lane,
        source=problem.origin[trees],
        destination=destination,
        amount=placement.amounts(problem.amount, scaling),
        cap=placement.unserved_costs(problem, scaling),
        tree=trees,
        first_group=np.unique(np.searchsorted(first_lane, cuts)),
    ), placement


def _widths(first_demand: Ints) -> Ints:
    widths: Ints = -(-np.diff(first_demand) // LANES) * LANES
    return widths


def _pools(problem: Problem) -> Ints:
    """The first demand of each. A two-way link or a closed node treats origins differently."""
    is_way = np.isfinite(problem.unit_cost[0])
    if (is_way[0::2] & is_way[1::2]).any() or not problem.through.all():
        return np.arange(len(problem.amount) + 1)
    first = problem.first_demand[np.flatnonzero(np.diff(problem.cost_class, prepend=-1, append=-1))]
    return np.concatenate([*(np.arange(*span, LANES) for span in itertools.pairwise(first)), first[-1:]])
