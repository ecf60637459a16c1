"""Putting demands into blocks of neighbours, and blocks into sheets."""

import numpy as np

from solver.engine.bounds.corridors.arrays import (
    GROUND,
    Blocks,
    Bypasses,
    Graphs,
    PlacedDemands,
    empty_graphs,
    new_blocks,
)
from solver.engine.bounds.demands import Softness
from solver.engine.bounds.scaling import Scaling
from solver.engine.kernels.compiler import kernel
from solver.engine.kernels.lanes import LANES
from solver.engine.problem import Problem, group_of_demand, starts_of
from solver.engine.routing.trees import may_leave
from solver.network.dtypes import Floats, Ints

_LEAST_BLOCKS_PER_SHEET, _MOST_SHEETS = 32, 16


def deal_out(problem: Problem, distance: Floats, demands: Ints) -> list[list[Ints]]:
    """Cut the demands into sheets. Those of one inner list share a group, unless there is only one."""
    rank, stack = np.zeros(len(problem.amount), np.int64), np.zeros(len(problem.through), np.int64)
    _rank_depth_first(problem, distance, rank, stack, np.zeros_like(stack))
    group = group_of_demand(problem)
    demands = demands[np.lexsort((rank[demands], group[demands]))]
    groups = np.split(demands, np.flatnonzero(np.diff(group[demands])) + 1) if len(demands) else []
    sizes = np.array([-(-len(members) // LANES) for members in groups], np.int64)
    fair_share = sizes.sum() / np.clip(sizes.sum() // _LEAST_BLOCKS_PER_SHEET // 2 * 2, 2, _MOST_SHEETS)

    families = []
    for large in np.flatnonzero(sizes > max(1.5 * fair_share, 1)):
        parts, block = round(sizes[large] / fair_share), np.arange(len(groups[large])) // LANES
        families.append([groups[large][block % parts == part] for part in range(min(parts, sizes[large]))])
    small = np.flatnonzero(sizes <= max(1.5 * fair_share, 1))
    sheets = int(np.ceil(sizes[small].sum() / fair_share - 1e-9)) if len(small) else 0
    families += [
        [np.concatenate([groups[k] for k in small[turn::sheets]])] for turn in range(min(sheets, len(small)))
    ]
    return families


def bare_corridors(
    problem: Problem,
    to_destination: Floats,
    demands: Ints,
    softness: Softness,
    scaling: Scaling,
    shared: bool,
) -> tuple[Blocks, Graphs, Ints]:
    """Blocks whose graphs have only their destinations, and each lane's demand, or -1."""
    groups, first, sizes = np.unique(group_of_demand(problem)[demands], return_index=True, return_counts=True)
    first_block = starts_of(-(-sizes // LANES))
    lane = np.arange(len(demands)) + np.repeat(first_block[:-1] * LANES - first, sizes)

    block, nodes = lane // LANES, len(problem.through)
    sinks, sink = np.unique(block * nodes + problem.destination[demands], return_inverse=True)
    first_node = starts_of(np.bincount(sinks // nodes) + 1)
    place = np.arange(len(sinks)) + sinks // nodes + 1
    sink, source = place[sink] - first_node[block], np.full(len(demands), GROUND)

    amount, detour = problem.amount[demands], problem.unserved_cost[demands] - to_destination[demands]
    optional = np.isfinite(detour)
    bypasses = Bypasses(
        lane[optional], source[optional], sink[optional], amount[optional] * detour[optional] / scaling.scale
    )
    lanes = PlacedDemands(lane, amount, softness.share[demands], softness.least[demands], source, sink)
    blocks = new_blocks(groups, first_block, lanes, bypasses, scaling, grounded=True, shared=shared)
    graphs = empty_graphs(*blocks.counts, int(first_node[-1]), 0, 0)
    graphs.first_node[:], graphs.node[place] = first_node, sinks % nodes
    demand = np.full(len(blocks.amount), -1)
    demand[lane] = demands
    return blocks, graphs, demand


@kernel
def _rank_depth_first(problem: Problem, distance: Floats, rank: Ints, stack: Ints, visit: Ints) -> None:
    """Destinations that are next to each other in their group's tree share most of their way."""
    for group in range(len(problem.origin)):
        base, size, visited = group * len(problem.through), 1, 0
        visit[:] = 0
        stack[0], visit[problem.origin[group]] = problem.origin[group], -1
        while size:
            size, visited = size - 1, visited + 1
            node = stack[size]
            visit[node] = visited
            if may_leave(problem, group, node):
                for slot in problem.slots[problem.first_slot[node] : problem.first_slot[node + 1]]:
                    head, reached = (
                        problem.ends[slot ^ 1],
                        distance[base + node] + problem.unit_cost[problem.cost_class[group], slot],
                    )
                    if visit[head] == 0 and reached <= distance[base + head] < np.inf:
                        stack[size], visit[head] = head, -1
                        size += 1
        for demand in range(problem.first_demand[group], problem.first_demand[group + 1]):
            rank[demand] = visit[problem.destination[demand]]
