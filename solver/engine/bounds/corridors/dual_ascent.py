"""Where the multipliers start: the dual ascent of Wong, and of Balakrishnan, Magnanti and Wong.

A demand raises its multipliers together on a set of nodes around its destination, which charges every arc
into the set. When an arc's choice is paid for in full, its tail joins the set, until the origin does.
Demands take turns, those with the fewest ways in first, since they gain most for what they charge. Steps
would take thousands of passes to carry the same rise along a long path.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.bounds.corridors.arrays import GROUND, Blocks, Graphs, empty_graphs
from solver.engine.bounds.scaling import DEAREST_START
from solver.engine.kernels.atomics import read
from solver.engine.kernels.compiler import ZERO, inner, kernel
from solver.engine.kernels.heap import Heap, new_heap, pop, push
from solver.engine.kernels.lanes import LANES
from solver.engine.problem import Problem, group_of_demand
from solver.engine.routing.trees import may_leave
from solver.network.dtypes import Floats, Ints

_MEMBER_BYTES = 16
_MOST_TRIALS, _MEMBERS_FOR_TRIALS = 10, 1_500_000
_WIDENING = 1.25
# With several groups the dual ascent stops far short. Steps bring multipliers down much faster than up, so it
# is run again at this many times the build costs, if there is memory for so many times the members.
_OVERSHOOT, _OVERSHOOT_MEMORY = 3.0, 6
_END = -1


class DualAscent(NamedTuple):
    """At a member node, a demand's multiplier is its height less the level at which the node joined."""

    height: Floats
    last: Ints
    """Per demand, as is `height`: its latest member."""
    node: NDArray[np.int32]
    level: Floats
    earlier: NDArray[np.int32]
    """Per member: the same demand's member before it."""
    members: Ints


class _Workspace(NamedTuple):
    group: Ints
    width: Floats
    """Per demand: how many nodes lead into its set; infinite once it is done."""
    slack: Floats
    """Per choice and direction: what is left to charge."""
    level: Floats
    """Per node, for the demand whose turn it is."""
    heap: Heap


def best_dual_ascent(
    problem: Problem, distance: Floats, demands: Ints, budget_multiplier: float, most_bytes: int, halt: Ints
) -> tuple[DualAscent, float]:
    """Also return its budget multiplier. Under a budget, others are tried while that is quick."""
    ascend = partial(_ascend, problem, distance, demands, most_members=most_bytes // _MEMBER_BYTES, halt=halt)
    has_budget, least = problem.budget < np.inf, problem.build_weight
    best, factor = ascend(budget_multiplier), 2.0
    if len(problem.origin) > 1 and _OVERSHOOT_MEMORY * best.members[0] * _MEMBER_BYTES <= most_bytes:
        return ascend(_OVERSHOOT * budget_multiplier), budget_multiplier * (_OVERSHOOT if has_budget else 1)
    for _ in range(min(_MOST_TRIALS, _MEMBERS_FOR_TRIALS // max(best.members[0], 1)) * has_budget):
        other = ascend(tried := max(budget_multiplier * factor, least))
        if other.height.sum() - best.height.sum() > (tried - budget_multiplier) * problem.budget:
            best, budget_multiplier = other, tried
        else:
            factor = 1 / factor if factor > 1 else factor**-0.5
    return best, budget_multiplier


def _ascend(
    problem: Problem, distance: Floats, demands: Ints, budget_multiplier: float, most_members: int, halt: Ints
) -> DualAscent:
    count, nodes = len(problem.amount), len(problem.through)
    size = max(min(most_members, len(demands) * nodes), len(demands))
    ascent = DualAscent(
        np.zeros(count),
        np.full(count, _END),
        np.zeros(size, np.int32),
        np.zeros(size),
        np.zeros(size, np.int32),
        np.array([len(demands)]),
    )
    own = np.arange(len(demands))
    ascent.last[demands], ascent.node[own], ascent.earlier[own] = own, problem.destination[demands], _END
    slack = np.repeat(budget_multiplier * problem.build_cost, 2)
    workspace = _Workspace(
        group_of_demand(problem), np.zeros(count), slack, np.full(nodes, np.inf), new_heap(nodes)
    )
    waiting, widest = np.random.default_rng(0).permutation(demands), 1.0
    while len(waiting) and not halt[0]:
        _take_turns(
            problem, distance, ascent, workspace, waiting[workspace.width[waiting] <= widest], widest, halt
        )
        waiting, widest = waiting[np.isfinite(workspace.width[waiting])], max(widest + 1, widest * _WIDENING)
    return ascent


def filled(
    blocks: Blocks, bare: Graphs, demand: Ints, ascent: DualAscent, scale: float, nodes: int
) -> Graphs:
    """Graphs of the members' nodes, without arcs. `demand` is per lane, and negative for padding."""
    graphs = empty_graphs(
        *blocks.counts,
        int(bare.first_node[-1]) + min(int(ascent.members[0]), len(demand) // LANES * nodes),
        0,
        0,
    )
    _fill(bare, demand, ascent, 1 / scale, np.zeros(nodes, np.int64), graphs)
    return graphs


@kernel
def _take_turns(
    problem: Problem,
    distance: Floats,
    ascent: DualAscent,
    workspace: _Workspace,
    demands: Ints,
    widest: float,
    halt: Ints,
) -> None:
    heap = workspace.heap
    for demand in demands:
        if read(halt, 0):
            return
        group, floor = workspace.group[demand], ascent.height[demand]
        detour = (
            problem.unserved_cost[demand]
            - distance[group * len(problem.through) + problem.destination[demand]]
        )
        cap = problem.amount[demand] * detour if detour < np.inf else np.inf
        height, size, done = floor, ZERO, False
        for joined in range(2):
            member = np.int64(ascent.last[demand])
            while member != _END:
                workspace.level[ascent.node[member]] = ascent.level[member]
                if joined:
                    size = _scan(
                        problem, distance, workspace, demand, ascent.node[member], floor, floor, size
                    )
                member = ascent.earlier[member]

        while not done and (size <= widest or heap.key[1] <= height):
            height = min(heap.key[1], cap) if size else floor
            if not size or height == cap or ascent.members[0] == len(ascent.node):
                done = True
                break
            node, size = pop(heap, size)
            done, member = node == problem.origin[group], ascent.members[0]
            if not done:
                ascent.node[member], ascent.level[member], ascent.earlier[member] = (
                    node,
                    height,
                    ascent.last[demand],
                )
                ascent.last[demand], ascent.members[0], workspace.level[node] = member, member + 1, height
                size = _scan(problem, distance, workspace, demand, node, floor, floor, size)
        ascent.height[demand], workspace.width[demand] = height, np.inf if done else size
        for node in heap.node[1 : size + 1]:
            heap.place[node] = 0

        for charged in range(2):
            member = np.int64(ascent.last[demand])
            while member != _END:
                if charged:
                    workspace.level[ascent.node[member]] = np.inf
                elif height > floor:
                    _scan(problem, distance, workspace, demand, ascent.node[member], floor, height, ZERO)
                member = ascent.earlier[member]


@inner
def _scan(
    problem: Problem,
    distance: Floats,
    workspace: _Workspace,
    demand: int,
    node: int,
    floor: float,
    height: float,
    size: int,
) -> int:
    """Charge the arcs into a member for a rise from `floor` to `height`; or, with none, queue their tails."""
    group, heap = workspace.group[demand], workspace.heap
    base, unit_cost = group * len(problem.through), problem.unit_cost[problem.cost_class[group]]
    for back in problem.slots[problem.first_slot[node] : problem.first_slot[node + 1]]:
        tail, choice = problem.ends[back ^ 1], problem.choice[back >> 1]
        if workspace.level[tail] <= floor or not may_leave(problem, group, tail):
            continue
        detour = distance[base + tail] + unit_cost[back ^ 1] - distance[base + node]
        if detour == np.inf:
            continue
        # Only a lone group can be sure that the other direction's charges are its own.
        lone = len(problem.origin) == 1 and problem.first_link[choice + 1] == problem.first_link[choice] + 1
        way, tight = (
            2 * choice + (back & 1) * lone,
            max(floor, workspace.level[node] + problem.amount[demand] * detour),
        )
        if height > floor:
            workspace.slack[way] -= max(min(height, workspace.level[tail]) - tight, 0.0)
        elif workspace.level[tail] == np.inf:
            key = tight + max(workspace.slack[way], 0.0)
            if heap.place[tail] == 0 or key < heap.key[heap.place[tail]]:
                size = push(heap, size, tail, key)
    return size


@kernel
def _fill(
    bare: Graphs, demand: Ints, ascent: DualAscent, per_cost: float, place: Ints, graphs: Graphs
) -> None:
    for block in range(len(bare.first_node) - 1):
        first, count = graphs.first_node[block], 1
        for node in bare.node[bare.first_node[block] + 1 : bare.first_node[block + 1]]:
            graphs.node[first + count], place[node] = node, count
            count += 1
        for lane in range(LANES):
            own = demand[block * LANES + lane]
            member = np.int64(ascent.last[own]) if own >= 0 else _END
            while member != _END:
                node, rise = ascent.node[member], ascent.height[own] - ascent.level[member]
                if rise > 0:
                    if place[node] == GROUND:
                        graphs.node[first + count], place[node] = node, count
                        count += 1
                    graphs.multipliers[(first + place[node]) * LANES + lane] = min(
                        rise * per_cost, DEAREST_START
                    )
                member = ascent.earlier[member]
        graphs.first_node[block + 1] = first + count
        for node in graphs.node[first + 1 : first + count]:
            place[node] = GROUND
