"""Short random walks, which look for the nodes and demands whose rounded inequality is broken most.

`separation` explains the rounding, and repeats it over every arc for what these find.
"""

from typing import NamedTuple

import numpy as np

from solver.engine.kernels.compiler import inlined, inner, kernel
from solver.network.dtypes import Floats, Ints, Mask

# A share of a link, or of a demand, that is only the ascent's noise.
TRACE = 2e-3
# A rounding gains nothing but numerical trouble from a remainder below this, or a quotient above that.
LEAST_REMAINDER, _MOST_QUOTIENT = 0.02, 1e3
# The demand that must cross is taken to be less by this share of all that is counted, which outweighs the
# rounding of sums and of flows.
DEMAND_MARGIN = 1e-7
MOVES = 50
DRAWS_PER_WALK = 11
# A term on a flow slows the ascent, so it counts this much against a cut, beside one on a choice.
_FLOW_NORM = 0.3
_HEAT, _NODE_MOVES = 0.03, 0.35


class Support(NamedTuple):
    """The arcs in use, and the demands that must be served."""

    ends: Ints
    capacity: Floats
    fractional: Floats
    flow: Floats
    """[demand, arc]"""
    demand_ends: Ints
    amount: Floats


class Walks(NamedTuple):
    arc: Ints
    """Per walk: a fractional arc, which stays in the cut."""
    draws: Floats
    nodes: Mask
    demands: Mask
    score: Floats
    divisor: Floats
    threshold: Floats
    """These five are each walk's best. The rest are where the present walk is."""
    inside: Mask
    counted: Mask
    carried: Floats
    crossing: Ints


def new_walks(support: Support, arcs: Ints, nodes: int, random: np.random.Generator) -> Walks:
    count, demands = len(arcs), len(support.amount)
    return Walks(
        arc=arcs,
        draws=random.random(DRAWS_PER_WALK * (count + 1) + 3 * MOVES),
        nodes=np.zeros((count, nodes), np.bool_),
        demands=np.zeros((count, demands), np.bool_),
        score=np.zeros(count),
        divisor=np.zeros(count),
        threshold=np.zeros(count),
        inside=np.zeros(nodes, np.bool_),
        counted=np.zeros(demands, np.bool_),
        carried=np.zeros(len(support.capacity)),
        crossing=np.zeros(len(support.capacity) + 1, np.int64),
    )


@kernel
def walk(support: Support, walks: Walks) -> None:
    inside = walks.inside
    for number, start in enumerate(walks.arc):
        draws, tail, head = (
            walks.draws[number * DRAWS_PER_WALK :],
            support.ends[start, 0],
            support.ends[start, 1],
        )
        # The set starts as one end of the arc, or as all but one end; the demands, as those that use it.
        inside[:], walks.counted[:], walks.carried[:] = draws[0] < 0.35, False, 0.0
        inside[tail if draws[1] < 0.5 else head] = draws[0] >= 0.35
        for demand in range(len(support.amount)):
            leaves = inside[support.demand_ends[demand, 0]] and not inside[support.demand_ends[demand, 1]]
            if _uses(support, demand, start) or (leaves and draws[2] < 0.4):
                _count(support, walks, demand)
        threshold, by_widest, score = 0.5 if draws[3] < 0.4 else 1 - TRACE, draws[4] < 0.25, -np.inf
        node = demand = -1
        for move in range(MOVES):
            tried, crossing = _look(support, walks, number, threshold, by_widest)
            if tried >= score + _HEAT * np.log(draws[5 + 3 * move]):
                score = tried
            else:
                _flip(support, walks, node, demand)
            pick = draws[6 + 3 * move] * crossing
            arc, node, demand = walks.crossing[int(pick)], -1, -1
            if draws[7 + 3 * move] < _NODE_MOVES:
                for side in (int(pick % 1 < 0.5), int(pick % 1 >= 0.5)):
                    end = support.ends[arc, side]
                    node = end if end != tail and end != head else node
            else:
                demand = _user_of(support, arc, int(pick % 1 * len(support.amount)))
            _flip(support, walks, node, demand)


@inlined
def _uses(support: Support, demand: int, arc: int) -> bool:
    return bool(support.flow[demand, arc] > TRACE * support.amount[demand])


@inlined
def _user_of(support: Support, arc: int, demand: int) -> int:
    for _ in range(len(support.amount)):
        if _uses(support, demand, arc):
            break
        demand = demand + 1 if demand + 1 < len(support.amount) else 0
    return demand


@inlined
def _flip(support: Support, walks: Walks, node: int, demand: int) -> None:
    if node >= 0:
        walks.inside[node] = not walks.inside[node]
    if demand >= 0:
        _count(support, walks, demand)


@inlined
def _count(support: Support, walks: Walks, demand: int) -> None:
    walks.counted[demand] = not walks.counted[demand]
    sign = 1.0 if walks.counted[demand] else -1.0
    for arc in range(len(walks.carried)):
        walks.carried[arc] += sign * support.flow[demand, arc]


@inner
def _look(
    support: Support, walks: Walks, number: int, threshold: float, by_widest: bool
) -> tuple[float, int]:
    """Score the walk's place, and keep it if it is the best. Also return how many arcs cross."""
    inside, count, need, most = walks.inside, 0, 0.0, 0.0
    for demand in range(len(support.amount)):
        amount, ends = support.amount[demand] * walks.counted[demand], support.demand_ends
        most, need = (
            most + amount,
            need + amount * (np.int64(inside[ends[demand, 0]]) - inside[ends[demand, 1]]),
        )
    for arc in range(len(support.capacity)):
        walks.crossing[count] = arc
        count += inside[support.ends[arc, 0]] != inside[support.ends[arc, 1]]
    divisor = support.capacity[walks.arc[number]]
    for arc in walks.crossing[: count * by_widest]:
        if 2 * walks.carried[arc] > support.capacity[arc] * support.fractional[arc]:
            divisor = max(divisor, support.capacity[arc])
    divisor, need = min(divisor, most), need - most * DEMAND_MARGIN
    score = (
        _score(support, walks, walks.crossing[:count], need, most, divisor, threshold) if most else -np.inf
    )
    if score > walks.score[number]:
        walks.score[number], walks.divisor[number], walks.threshold[number] = score, divisor, threshold
        for node in range(len(inside)):
            walks.nodes[number, node] = inside[node]
        for demand in range(len(walks.counted)):
            walks.demands[number, demand] = walks.counted[demand]
    return score, count


@inlined
def _score(
    support: Support, walks: Walks, crossing: Ints, need: float, most: float, divisor: float, threshold: float
) -> float:
    """How far the rounded inequality is broken, against the size of its coefficients."""
    for arc in crossing:
        capacity, fractional = min(support.capacity[arc], most), support.fractional[arc]
        if fractional > threshold and 2 * walks.carried[arc] > capacity * fractional:
            need -= capacity if walks.inside[support.ends[arc, 0]] else -capacity
    quotient = need / divisor
    remainder = quotient - np.floor(quotient)
    if remainder < LEAST_REMAINDER or abs(quotient) > _MOST_QUOTIENT:
        return -1.0
    short, norm, factor = np.ceil(quotient), 0.1, 1 / (remainder * divisor)
    for arc in crossing:
        capacity, fractional, carried = (
            min(support.capacity[arc], most),
            support.fractional[arc],
            walks.carried[arc],
        )
        leaves, is_full = (
            walks.inside[support.ends[arc, 0]],
            fractional > threshold and 2 * carried > capacity * fractional,
        )
        ratio, enters = capacity / divisor if leaves != is_full else -capacity / divisor, 1 - leaves
        coefficient = np.floor(ratio) + min((ratio - np.floor(ratio)) / remainder, 1.0)
        by_link = coefficient * (1 - fractional if is_full else fractional) + enters * factor * (
            capacity * fractional - carried
        )
        by_flow, flow_norm = leaves * factor * carried, _FLOW_NORM * (factor * capacity) ** 2
        if is_full or by_link < by_flow:
            coefficient = (-coefficient if is_full else coefficient) + enters * factor * capacity
            short, norm = (
                short - by_link,
                norm + coefficient * coefficient * (fractional < 1) + enters * flow_norm,
            )
        else:
            short, norm = short - by_flow, norm + flow_norm * (by_flow > 0)
    return float(short / np.sqrt(norm) if short > 0 else short * remainder)
