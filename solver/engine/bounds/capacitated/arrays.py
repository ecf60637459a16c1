"""The arrays that the capacitated kernels work on. Multipliers are [node][lane], with a lane per demand."""

from typing import NamedTuple

import numpy as np

from solver.engine.bounds.demands import Placement
from solver.engine.bounds.links import NO_ONE, LinkList, list_all_links
from solver.engine.bounds.scaling import HUGE, ROUNDING, TINY, Scaling
from solver.engine.kernels.lanes import LANES, aligned_zeros
from solver.engine.problem import Problem, group_of_demand, starts_of
from solver.network.dtypes import Floats, Ints, Singles

POOLED = NO_ONE - 1
"""For the origin of a band that has several, and so no rule against counterflow."""
# Places in `CapacitatedDuals.scratch`, after the four sums of a band.
TYPICAL_SOFTNESS = 4


class CapacitatedRelaxation(NamedTuple):
    """What never changes. Lanes come in bands, padded to whole vectors; a padding lane goes nowhere.

    A band is a group. Where no rule tells groups apart, it is all the demands of a cost class.
    """

    inflation: float
    nodes: int
    first_lane: Ints
    band_origin: Ints
    band_class: Ints
    origin: Ints
    destination: Ints
    amount: Singles
    cap: Floats
    """The cost of leaving the whole demand unserved."""
    links: LinkList
    capacity: Floats
    """Per link, in the units of `amount`."""
    choice: Ints
    first_link: Ints


class CapacitatedDuals(NamedTuple):
    multipliers: Singles
    toll: Singles
    """Per slot, and per unit of scaled amount. The next search for the toll starts from it."""
    velocity: Singles
    softness: Singles
    sharpness: Singles
    stiffness: Singles
    """Per lane: the width of its ramp; the inverse; and the flow that a unit of toll takes off it."""
    forward_share: Singles
    """[link, band]"""
    imbalance: Singles
    degree: Singles
    """Like the multipliers: how many open links the demand is near to using at the node."""
    savings: Floats
    """Per choice, as last priced, without cut multipliers."""
    bias: Floats
    """Per choice, taken off its savings. It is 0 in any ascent that proves a bound."""
    scratch: Singles
    halt: Ints


def lay_out(problem: Problem, scaling: Scaling) -> tuple[CapacitatedRelaxation, Ints]:
    """Also return each demand's lane."""
    group = group_of_demand(problem)
    is_two_way = np.isfinite(problem.unit_cost[0]).reshape(-1, 2).all(axis=1)
    keeps_groups = (is_two_way & (problem.build_cost[problem.choice] > 0)).any() or not problem.through.all()
    _, first_demand, band, sizes = np.unique(
        group if keeps_groups else problem.cost_class[group],
        return_index=True,
        return_inverse=True,
        return_counts=True,
    )
    vectors, leader = -(-sizes // LANES), group[first_demand]
    first_lane = starts_of(vectors * LANES)
    lane, width = np.arange(len(band)) + (first_lane[:-1] - first_demand)[band], int(first_lane[-1])

    origin, destination = np.zeros((2, width), np.int64)
    origin[lane], destination[lane] = problem.origin[group], problem.destination
    placement = Placement(lane, width)

    links = list_all_links(problem, scaling)
    links.unit_gain[:, np.repeat(problem.capacity == 0, 2)] = -HUGE
    return CapacitatedRelaxation(
        # As in `scaling`. It also hands back 8u more toll than is charged, which does for tolls what is
        # done for unit costs by storing them lower.
        inflation=1 + (int(vectors.max()) + 12) * ROUNDING,
        nodes=len(problem.through),
        first_lane=first_lane,
        band_origin=problem.origin[leader] if keeps_groups else np.full(len(sizes), POOLED),
        band_class=problem.cost_class[leader],
        origin=origin,
        destination=destination,
        amount=placement.amounts(problem.amount, scaling),
        cap=placement.unserved_costs(problem, scaling),
        links=links,
        capacity=np.maximum(problem.capacity / scaling.largest_amount, TINY),
        choice=problem.choice,
        first_link=problem.first_link,
    ), lane


def new_duals(relaxation: CapacitatedRelaxation, halt: Ints) -> CapacitatedDuals:
    width, links, choices = len(relaxation.amount), len(relaxation.capacity), len(relaxation.first_link) - 1
    return CapacitatedDuals(
        multipliers=aligned_zeros(relaxation.nodes * width),
        toll=aligned_zeros(2 * links),
        velocity=aligned_zeros(relaxation.nodes * width),
        softness=aligned_zeros(width),
        sharpness=aligned_zeros(width),
        stiffness=aligned_zeros(width),
        forward_share=np.zeros(links * len(relaxation.band_origin), np.float32),
        imbalance=aligned_zeros(relaxation.nodes * width),
        degree=aligned_zeros(relaxation.nodes * width),
        savings=np.zeros(choices),
        bias=np.zeros(choices),
        scratch=aligned_zeros(LANES),
        halt=halt,
    )
