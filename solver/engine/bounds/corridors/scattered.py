"""Blocks for demands that have little to do with each other. Each spans the whole network, with no ground.

Demands whose groups would leave a block nearly empty are pooled, and give up the rule against counterflow.

That rule is what makes the relaxation strong, and *connections* bring it back, as in the directed
formulations of the Steiner forest problem. Number the sets of nodes that demands tie together, and give each
a root. Any design holds a forest. Direct each of its trees away from the first root that it contains.
Then each node of set k, and the root of set k, are reached from one root among the first k.

A connection is that pair of paths as one: from the root of set k against the forest's direction, over a
bypass at an earlier root or its own, and then with the direction to the node. All
connections follow the same forest, so they are one group.

A fractional design could still serve several roots with the same half of a link. So the trees of the first
roots each have a *layer* of their own, and the rest share the last. A link is in one tree, and so counts the
savings of only one layer (after Schmidt, Zey and Margot's extended directed formulation).
"""

from typing import NamedTuple

import numpy as np

from solver.engine.bounds.corridors.arrays import (
    HEAD,
    TAIL,
    WAY,
    Blocks,
    Bypasses,
    Graphs,
    PlacedDemands,
    empty_graphs,
    free_choice,
    new_blocks,
)
from solver.engine.bounds.demands import Softness
from solver.engine.bounds.scaling import DEAREST_START, Scaling, lowered_into_range
from solver.engine.kernels.lanes import LANES
from solver.engine.problem import (
    Problem,
    demand_components,
    demand_labels,
    demand_rows,
    group_of_demand,
    runs,
)
from solver.engine.routing.shortest_paths import distances_within, graph_of, new_search
from solver.network.dtypes import Floats, Ints

_LARGEST_POOLED_GROUP, _LEAST_POOLED = 2, 4
_MOST_ARCS = 2_000_000
_CLEAR_OF_SUBNORMALS = 1e-9
_MOST_DEMANDS_PER_GROUP, _LEAST_NODES = 4, 300
# With fewer, branching in the dense layout is over sooner.
_LEAST_CHOICES = 50
_LEAST_ARCS_PER_SHEET, _MOST_SHEETS = 30_000, 8
# Each layer is two more copies of the network in every step, and the second gains the most.
_MOST_LAYERS, _MOST_LAYERED_ARCS = 5, 100_000
# With more, paths are short and trees seldom cross, so layers gain less than they cost.
_MOST_LINKS_PER_NODE = 8


class Connections(NamedTuple):
    roots: Ints
    rank: Ints
    node: Ints
    """Per connection, as is `rank`, the number of its set."""
    layers: int = 1


def is_scattered(problem: Problem) -> bool:
    """Whether the dense layout would leave most lanes empty, where pooling or connections would pay."""
    if (
        len(problem.amount) > _MOST_DEMANDS_PER_GROUP * len(problem.origin)
        or len(problem.build_cost) < _LEAST_CHOICES
    ):
        return False
    mostly_pooled = 2 * len(poolable(problem)) > len(problem.amount)
    return len(_sets(problem)[2]) > 0 or (mostly_pooled and len(problem.through) >= _LEAST_NODES)


def poolable(problem: Problem) -> Ints:
    small = np.diff(problem.first_demand) <= _LARGEST_POOLED_GROUP
    demands = runs(
        problem.first_demand,
        np.flatnonzero(small & (problem.cost_class == 0) & problem.through[problem.origin]),
    )
    fits = _LEAST_POOLED <= len(demands) <= _MOST_ARCS // (len(problem.ends) + 1) * LANES
    return demands if fits else demands[:0]


def _sets(problem: Problem) -> tuple[Ints, Ints, Ints]:
    """Each node's set, the sets' roots, and their other nodes: none if connections would not help or fit."""
    nodes = len(problem.through)
    component = demand_components(demand_rows(problem), nodes)
    # Roots taken in the order of a map would all lie to one side, and ask little of the forest's direction.
    shuffled = np.random.default_rng(0).permutation(nodes)
    _, first, sizes = np.unique(component[shuffled], return_index=True, return_counts=True)
    roots = shuffled[first[sizes > 1]]
    others = np.setdiff1d(np.flatnonzero(sizes[component] > 1), roots)
    fits = (
        len(others) <= _MOST_ARCS // (2 * len(problem.ends) + 1) * LANES
        and len(others) * len(roots) <= _MOST_ARCS // 8
    )
    two_way = np.isfinite(problem.unit_cost[0]).all()
    return component, roots, others if len(roots) > 1 and fits and two_way else others[:0]


def connections_of(problem: Problem) -> Connections:
    """The sets that are dearest to span come first."""
    component, roots, others = _sets(problem)
    if not len(others):
        return Connections(others, others, others)
    cost = np.repeat(problem.build_cost[problem.choice], 2)
    graph, search = (
        graph_of(problem, np.ones(len(problem.build_cost), np.bool_), cost),
        new_search(len(component)),
    )
    extent = [
        distances_within(graph, search, root, np.inf)[component == component[root]].clip(max=1e300).max()
        for root in roots
    ]
    roots = roots[np.argsort(np.negative(extent), kind="stable")]
    rank = np.zeros(len(component), np.int64)
    rank[component[roots]] = np.arange(len(roots))
    arcs = 2 * len(problem.ends) * -(-len(others) // LANES)
    is_sparse = len(problem.choice) <= _MOST_LINKS_PER_NODE * len(problem.through)
    layers = max(min(_MOST_LAYERS, len(roots), _MOST_LAYERED_ARCS // arcs) * is_sparse, 1)
    return Connections(roots, rank[component[others]], others, layers)


def parts_of(problem: Problem, lanes: int, copies: int) -> list[Ints]:
    blocks = -(-lanes // LANES)
    parts = min(blocks, max(blocks * copies * len(problem.ends) // _LEAST_ARCS_PER_SHEET, 1), _MOST_SHEETS)
    return [np.flatnonzero(np.arange(lanes) // LANES % parts == part) for part in range(parts)]


def pooled_sheet(
    problem: Problem, distance: Floats, demands: Ints, softness: Softness, scaling: Scaling
) -> tuple[Blocks, Graphs]:
    lane, nodes, group = np.arange(len(demands)), len(problem.through), group_of_demand(problem)[demands]
    source, sink, amount = problem.origin[group], problem.destination[demands], problem.amount[demands]
    optional = np.flatnonzero(np.isfinite(limit := problem.unserved_cost[demands]))
    bypasses = Bypasses(
        optional, source[optional], sink[optional], amount[optional] * limit[optional] / scaling.scale
    )
    lanes = PlacedDemands(lane, amount, softness.share[demands], softness.least[demands], source, sink)
    blocks = _one_group(lanes, bypasses, scaling, shared=False)

    slot = np.flatnonzero(np.isfinite(problem.unit_cost[0]) & problem.through[problem.ends])
    cost = problem.unit_cost[0, slot] * scaling.per_unit_cost
    graphs = _copies(
        problem, blocks, nodes, problem.ends[slot], problem.ends[slot ^ 1], slot & ~1, cost, 0 * slot
    )
    furthest = np.minimum(distance[demand_labels(problem)[demands]], limit)
    start = (
        np.minimum(distance.reshape(-1, nodes)[group], furthest[:, None]) * (amount / scaling.scale)[:, None]
    )
    graphs.multipliers[:] = _CLEAR_OF_SUBNORMALS
    graphs.multipliers.reshape(-1, nodes, LANES)[lane // LANES, :, lane % LANES] = (
        start.clip(max=DEAREST_START) + _CLEAR_OF_SUBNORMALS
    )
    return blocks, graphs


def connection_sheet(
    problem: Problem, connections: Connections, part: Ints, softness: Softness, scaling: Scaling
) -> tuple[Blocks, Graphs]:
    """In each layer, node n is n on the way up to a root, and nodes + n on the way down.

    A connection starts and ends in the first layer, and bypasses lead to the others.
    Their softness comes last.
    """
    nodes, roots, rank, layers = (
        len(problem.through),
        connections.roots,
        connections.rank[part],
        connections.layers,
    )
    source, sink = roots[rank], nodes + connections.node[part]
    turning, earlier = np.nonzero(np.arange(len(roots)) <= rank[:, None])
    turn = 2 * nodes * np.minimum(earlier, layers - 1) + roots[earlier]
    lane, other = np.nonzero(np.arange(1, layers) <= rank[:, None])
    offset = 2 * nodes * (other + 1)
    bypasses = Bypasses(
        np.concatenate([turning, lane, lane]),
        np.concatenate([turn, source[lane], offset + sink[lane]]),
        np.concatenate([turn + nodes, offset + source[lane], sink[lane]]),
        np.zeros(len(turn) + 2 * len(lane)),
    )
    own = part - len(connections.node)
    lanes = PlacedDemands(
        np.arange(len(part)), np.zeros(len(part)), softness.share[own], softness.least[own], source, sink
    )
    blocks = _one_group(lanes, bypasses, scaling, shared=True)

    copy, slot = np.divmod(np.arange(2 * layers * len(problem.ends)), len(problem.ends))
    is_up = copy % 2 == 0
    tail, head = copy * nodes + problem.ends[slot ^ is_up], copy * nodes + problem.ends[slot ^ ~is_up]
    graphs = _copies(problem, blocks, 2 * layers * nodes, tail, head, slot, np.zeros(len(slot)), copy // 2)
    graphs.multipliers[:] = _CLEAR_OF_SUBNORMALS
    return blocks, graphs


def _one_group(lanes: PlacedDemands, bypasses: Bypasses, scaling: Scaling, *, shared: bool) -> Blocks:
    first_block = np.array([0, -(-len(lanes.lane) // LANES)])
    return new_blocks(
        np.zeros(1, np.int64), first_block, lanes, bypasses, scaling, grounded=False, shared=shared
    )


def _copies(
    problem: Problem,
    blocks: Blocks,
    nodes: int,
    tail: Ints,
    head: Ints,
    slot: Ints,
    cost: Floats,
    layer: Ints,
) -> Graphs:
    """The same graph for every block. An arc's savings count for the slot and layer given.

    A project's links may be crossed in different directions and layers, so all their savings add up.
    """
    choice, count = problem.choice[slot >> 1], int(blocks.first_block[-1])
    choices, layers = len(problem.build_cost), int(layer.max(initial=0)) + 1
    paid, alone = problem.build_cost[choice] > 0, np.diff(problem.first_link)[choice] == 1
    arcs = np.empty((len(slot), 3), np.uint32)
    arcs[:, TAIL], arcs[:, HEAD], arcs[:, WAY] = (
        tail * LANES,
        head * LANES,
        (2 * (choice + 1) + (2 * choices * layer + (slot & 1)) * alone) * paid,
    )
    order = np.lexsort((choice, layer, paid))

    graphs = empty_graphs(*blocks.counts, count * nodes, count * len(slot), layers * choices + 1)
    graphs.first_node[:] = np.arange(count + 1) * nodes
    graphs.first_arc[0::2] = np.arange(count + 1) * len(slot)
    graphs.first_arc[1::2] = graphs.first_arc[:-1:2] + np.count_nonzero(~paid)
    graphs.arcs[:], graphs.unit_gain[:] = (
        np.tile(arcs[order], (count, 1)),
        np.tile(-lowered_into_range(cost[order]), count),
    )
    graphs.first_crossing[1] = len(graphs.crossing)
    graphs.crossing[:] = np.append(free_choice(problem), np.arange(layers * choices))
    return graphs
