"""The relaxation's constant data, laid out for vector kernels.

A group's multipliers are one block, [node][lane], with a lane per destination, padded to whole vectors.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.bounds.units import ROUNDING, Units, lowered_into_range
from solver.engine.kernels.lanes import LANES, aligned_zeros
from solver.engine.problem import Problem, group_of_demand
from solver.network.dtypes import Floats, Ints, Singles

ANYONE, NO_ONE = -1, -2
_MOST_CHUNKS = 32
_LEAST_CHUNK_MULTIPLIERS = 20_000


class LinkList(NamedTuple):
    """Some links, packed for streaming through. A link's place in the list is its position."""

    link: Ints
    ends: NDArray[np.uint32]
    gate: NDArray[np.int32]
    """Per slot: who may take it. ANYONE, NO_ONE, or only the demands from the node given."""
    gain_rate: Singles
    """[tariff, slot]: the unit cost, negated."""


class Relaxation(NamedTuple):
    """A padding lane has no amount, and ends at its origin."""

    inflation: float
    nodes: int
    origin: Ints
    tariff: Ints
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
    amount = aligned_zeros(len(destination))
    amount[lanes] = lowered_into_range(problem.amount / units.largest_amount)
    cap, optional = np.full(len(destination), np.inf), np.isfinite(problem.unserved_cost)
    cap[lanes[optional]] = problem.amount[optional] * problem.unserved_cost[optional] / units.scale

    chunks = np.clip(first_lane[-1] * len(problem.through) // _LEAST_CHUNK_MULTIPLIERS, 1, _MOST_CHUNKS)
    cuts = np.linspace(0, first_lane[-1], 2 ** int(np.log2(chunks)) + 1)
    return Relaxation(
        inflation=1 + (int(widths.max(initial=0)) // LANES + 8) * ROUNDING,
        nodes=len(problem.through),
        origin=problem.origin,
        tariff=problem.tariff,
        first_lane=first_lane,
        destination=destination,
        amount=amount,
        cap=cap,
        first_group=np.unique(np.searchsorted(first_lane, cuts)),
    )


def list_all_links(problem: Problem, units: Units) -> LinkList:
    gate = np.where(problem.through[problem.ends], ANYONE, problem.ends)
    return LinkList(
        link=np.arange(len(problem.choice)),
        ends=problem.ends.astype(np.uint32),
        gate=np.where(np.isinf(problem.unit_cost[0]), NO_ONE, gate).astype(np.int32),
        gain_rate=-lowered_into_range(problem.unit_cost * units.per_unit_cost),
    )


def sublist(every: LinkList, links: Ints) -> LinkList:
    def pick(per_slot: NDArray[Any]) -> NDArray[Any]:
        """Seen as 64-bit items, a link's two slots are copied as one."""
        return per_slot.view(np.int64).take(links, axis=-1).view(per_slot.dtype)

    return LinkList(links, pick(every.ends), pick(every.gate), pick(every.gain_rate))


def lane_of_demand(problem: Problem, first_lane: Ints) -> Ints:
    return np.arange(len(problem.amount)) + (first_lane - problem.first_demand)[group_of_demand(problem)]
