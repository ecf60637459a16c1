"""The relaxation's constant data, laid out for vector kernels.

A group's multipliers are one block, [node][lane], with a lane per destination, padded to whole
vectors. They are float32, and yet every bound is a proof. With u = 2⁻²⁴, a saving takes at most three
roundings. Unit costs are stored lower by 8u, which outweighs the errors that scale with a cost. What
remains scales with the saving: 2u, and u for each addition that it goes through. `inflation` covers that.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.kernels.lanes import LANES, aligned_zeros
from solver.engine.problem import Problem, group_of_demand
from solver.network.dtypes import Floats, Ints, Singles

ANYONE, NO_ONE = -1, -2
ROUNDING = 2.0**-24
# Scaled values stay in this range, so that no product of two underflows or overflows in float32.
_TINY, _HUGE = 1e-18, 1e18
_MOST_CHUNKS = 32
_LEAST_CHUNK_MULTIPLIERS = 20_000


class LinkList(NamedTuple):
    """Some links, packed for streaming through. A link's place in the list is its position."""

    link: Ints
    build_cost: Floats
    ends: NDArray[np.uint32]
    gate: NDArray[np.int32]
    """Per slot: who may take it. ANYONE, NO_ONE, or only the demands from the node given."""
    gain_rate: Singles
    """[tariff, slot]: the unit cost, negated."""


class Relaxation(NamedTuple):
    """Costs are in units of `scale`. A padding lane has no amount, and ends at its origin."""

    scale: float
    largest_amount: float
    inflation: float
    nodes: int
    origin: Ints
    tariff: Ints
    first_lane: Ints
    destination: Ints
    amount: Singles
    """Per lane, as a fraction of the largest amount, which unit costs are multiplied by instead."""
    first_group: Ints
    """Per chunk: the piece of a pass that one thread takes at a time."""


def relax(problem: Problem, typical_cost: float) -> Relaxation:
    """`typical_cost` is that of some design; it sets the scale, so that results don't depend on units."""
    scale = 2.0 ** np.frexp(typical_cost)[1]
    widths = -(-np.diff(problem.first_demand) // LANES) * LANES
    first_lane = np.append(0, np.cumsum(widths))
    lanes = lane_of_demand(problem, first_lane)
    destination = np.repeat(problem.origin, widths)
    destination[lanes] = problem.destination
    largest = problem.amount.max(initial=0) or 1.0
    amount = aligned_zeros(len(destination))
    amount[lanes] = _lowered_into_range(problem.amount / largest)

    chunks = np.clip(first_lane[-1] * len(problem.through) // _LEAST_CHUNK_MULTIPLIERS, 1, _MOST_CHUNKS)
    cuts = np.linspace(0, first_lane[-1], 2 ** int(np.log2(chunks)) + 1)
    return Relaxation(
        scale=float(scale),
        largest_amount=float(largest),
        inflation=1 + (int(widths.max(initial=0)) // LANES + 8) * ROUNDING,
        nodes=len(problem.through),
        origin=problem.origin,
        tariff=problem.tariff,
        first_lane=first_lane,
        destination=destination,
        amount=amount,
        first_group=np.unique(np.searchsorted(first_lane, cuts)),
    )


def list_all_links(problem: Problem, relaxation: Relaxation) -> LinkList:
    factor = relaxation.largest_amount / relaxation.scale * (1 - 8 * ROUNDING)
    gate = np.where(problem.through[problem.ends], ANYONE, problem.ends)
    return LinkList(
        link=np.arange(len(problem.build_cost)),
        build_cost=problem.build_cost / relaxation.scale,
        ends=problem.ends.astype(np.uint32),
        gate=np.where(np.isinf(problem.unit_cost[0]), NO_ONE, gate).astype(np.int32),
        gain_rate=-_lowered_into_range(problem.unit_cost * factor),
    )


def sublist(every: LinkList, links: Ints) -> LinkList:
    def pick(per_slot: NDArray[Any]) -> NDArray[Any]:
        """Seen as 64-bit items, a link's two slots are copied as one."""
        return per_slot.view(np.int64).take(links, axis=-1).view(per_slot.dtype)

    return LinkList(links, every.build_cost[links], pick(every.ends), pick(every.gate), pick(every.gain_rate))


def lane_of_demand(problem: Problem, first_lane: Ints) -> Ints:
    return np.arange(len(problem.amount)) + (first_lane - problem.first_demand)[group_of_demand(problem)]


def _lowered_into_range(values: Floats) -> Singles:
    """Lowering a cost or an amount keeps a lower bound valid."""
    return np.where(values < _TINY, 0, np.minimum(values, _HUGE)).astype(np.float32)
