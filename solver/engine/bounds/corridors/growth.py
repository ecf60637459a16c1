"""Drawing a sheet's corridors anew: the nodes where multipliers have risen, and a few hops beyond.

A corridor widens where flow comes in from the ground, since its demands could pay more if it reached
further. Every arc that ends inside is listed, but for those that a free arc from the ground beats.
"""

from typing import NamedTuple

import numpy as np

from solver.engine.bounds.corridors.arrays import (
    GROUND,
    HEAD,
    TAIL,
    WAY,
    Blocks,
    Graphs,
    empty_graphs,
    trimmed,
)
from solver.engine.bounds.scaling import HUGE, TINY
from solver.engine.kernels.atomics import read
from solver.engine.kernels.compiler import inlined, inner, kernel
from solver.engine.kernels.lanes import LANES, load, store
from solver.engine.problem import Problem
from solver.engine.routing.trees import may_leave
from solver.network.dtypes import Floats, Ints

CLOSED = -1.0
# Multipliers may rise by this much before the next drawing.
_HEADROOM = 1.3
# A multiplier below this share of its demand's softness is not worth a node.
_NEGLIGIBLE = 0.01


class DrawingContext(NamedTuple):
    distance: Floats
    """[group × nodes + node], with everything built."""
    fractional: Floats
    """Per choice, or CLOSED."""
    free_choice: int
    scale: float
    per_unit_cost: float
    temperature: float


class Allowance(NamedTuple):
    nodes: int
    arcs: int


class Marks(NamedTuple):
    place: Ints
    """Per node of the problem: its number in the block being drawn, or GROUND."""
    reach: Floats
    """Per place: the greatest detour from the shortest paths that a demand could pay for from there."""
    queue: Ints
    hop: Ints
    crossing: Ints
    """Per choice: its number in the group being drawn, or 0."""


def redrawn(
    problem: Problem,
    context: DrawingContext,
    blocks: Blocks,
    old: Graphs,
    hops: int,
    allowance: Allowance,
    halt: Ints,
) -> Graphs | None:
    """None if they pass the allowance, or after a halt."""
    count, choices = len(problem.through) + 1, len(problem.build_cost)
    crossings = min(allowance.arcs, choices * len(blocks.group)) + len(blocks.group)
    new = empty_graphs(*blocks.counts, *allowance, crossings)
    marks = Marks(
        np.zeros(count, np.int64),
        np.zeros(count),
        np.zeros(count, np.int64),
        np.zeros(count, np.int64),
        np.zeros(choices, np.int64),
    )
    return trimmed(new) if _draw(problem, context, blocks, old, new, marks, hops, halt) else None


@kernel
def _draw(
    problem: Problem,
    context: DrawingContext,
    blocks: Blocks,
    old: Graphs,
    new: Graphs,
    marks: Marks,
    hops: int,
    halt: Ints,
) -> bool:
    for index, group in enumerate(blocks.group):
        first = new.first_crossing[index]
        new.crossing[first], new.first_crossing[index + 1] = context.free_choice, first + 1
        for block in range(blocks.first_block[index], blocks.first_block[index + 1]):
            if read(halt, 0) or not _keep_support(context, blocks, old, new, marks, block):
                return False
            if not _widen(problem, context, new, marks, group, block, hops):
                return False
            if not _list_arcs(problem, context, new, marks, group, index, block):
                return False
            for node in new.node[new.first_node[block] + 1 : new.first_node[block + 1]]:
                marks.place[node] = GROUND
        for choice in new.crossing[first : new.first_crossing[index + 1]]:
            marks.crossing[choice] = 0
    return True


@inlined
def _keep_support(
    context: DrawingContext,
    blocks: Blocks,
    old: Graphs,
    new: Graphs,
    marks: Marks,
    block: int,
) -> bool:
    """The ground and the destinations keep their places, at the front."""
    first, kept, lanes = new.first_node[block], 0, block * LANES
    last_sink = 0
    for lane in range(lanes, lanes + LANES):
        last_sink = max(last_sink, blocks.sink[lane])
    for at in range(old.first_node[block], old.first_node[block + 1]):
        reach, risen = 0.0, False
        for lane in range(LANES):
            u = old.multipliers[at * LANES + lane]
            if u > _NEGLIGIBLE * (
                blocks.share[lanes + lane] * context.temperature + blocks.least[lanes + lane]
            ):
                reach, risen = (
                    max(reach, _HEADROOM * u / (blocks.amount[lanes + lane] * context.per_unit_cost)),
                    True,
                )
        if risen or kept <= last_sink:
            if first + kept == len(new.node):
                return False
            new.node[first + kept], marks.reach[kept] = old.node[at], reach
            if kept != GROUND:
                marks.place[old.node[at]] = kept
            store(new.multipliers, (first + kept) * LANES, load(old.multipliers, at * LANES))
            store(new.velocity, (first + kept) * LANES, load(old.velocity, at * LANES))
            kept += 1
    new.first_node[block + 1] = first + kept
    return True


@inlined
def _detour(problem: Problem, context: DrawingContext, group: int, slot: int) -> float:
    """What the slot adds to the shortest path to its head; infinite if the group cannot take it."""
    tail, base = problem.ends[slot], group * len(problem.through)
    if context.fractional[problem.choice[slot >> 1]] == CLOSED or not may_leave(problem, group, tail):
        return np.inf
    reached = context.distance[base + tail] + problem.unit_cost[problem.cost_class[group], slot]
    return float(max(reached - context.distance[base + problem.ends[slot ^ 1]], 0.0))


@inner
def _widen(
    problem: Problem, context: DrawingContext, new: Graphs, marks: Marks, group: int, block: int, hops: int
) -> bool:
    """Search backwards, breadth first. The first hop must be over a link that is open."""
    first, size = new.first_node[block], len(marks.queue)
    count = kept = new.first_node[block + 1] - first
    for place in range(1, kept):
        marks.queue[place], marks.hop[place] = place, 0
    taken, queued = 1, kept
    while taken < queued:
        place = marks.queue[taken % size]
        hop, node = marks.hop[place], new.node[first + place]
        taken, marks.hop[place] = taken + 1, -1
        for at in range(problem.first_slot[node], problem.first_slot[node + 1] * (hop < hops)):
            slot = problem.slots[at] ^ 1
            tail = problem.ends[slot]
            other = marks.place[tail]
            if 0 < other < kept or tail == problem.origin[group]:
                continue
            if hop == 0 and context.fractional[problem.choice[slot >> 1]] <= 0:
                continue
            reach = marks.reach[place] - _detour(problem, context, group, slot)
            if not reach > (marks.reach[other] if other else 0):
                continue
            if other == GROUND:
                if first + count == len(new.node):
                    return False
                other, count = count, count + 1
                new.node[first + other], marks.place[tail], marks.hop[other] = tail, other, -1
            marks.reach[other] = reach
            if marks.hop[other] < 0:
                marks.queue[queued % size], marks.hop[other] = other, hop + 1
                queued += 1
    new.first_node[block + 1] = first + count
    return True


@inner
def _list_arcs(
    problem: Problem, context: DrawingContext, new: Graphs, marks: Marks, group: int, index: int, block: int
) -> bool:
    first, arc = new.first_node[block], new.first_arc[2 * block]
    from_ground = marks.reach
    for paid in range(2):
        for place in range(1, new.first_node[block + 1] - first):
            node, listed = new.node[first + place], -1
            if not paid:
                from_ground[place] = np.inf
            for slot in problem.slots[problem.first_slot[node] : problem.first_slot[node + 1]]:
                choice, tail = problem.choice[slot >> 1], marks.place[problem.ends[slot ^ 1]]
                if (problem.build_cost[choice] > 0) != paid:
                    continue
                detour = _detour(problem, context, group, slot ^ 1)
                if detour >= from_ground[place]:
                    continue
                if arc == len(new.arcs):
                    return False
                at, way = arc, 0
                if paid:
                    if not marks.crossing[choice]:
                        marks.crossing[choice] = new.first_crossing[index + 1] - new.first_crossing[index]
                        new.crossing[new.first_crossing[index + 1]] = choice
                        new.first_crossing[index + 1] += 1
                    # A group may cross different links of a project in opposite directions.
                    alone = problem.first_link[choice + 1] == problem.first_link[choice] + 1
                    way = 2 * marks.crossing[choice] + ((slot ^ 1) & 1) * alone
                elif tail == GROUND:
                    at = listed = arc if listed < 0 else listed
                    from_ground[place] = detour
                new.arcs[at, TAIL], new.arcs[at, HEAD], new.arcs[at, WAY] = tail * LANES, place * LANES, way
                cost = detour * context.per_unit_cost
                new.unit_gain[at] = -min(cost, HUGE) * (cost >= TINY)
                arc += at == arc
        new.first_arc[2 * block + 1 + paid] = arc
    return True
