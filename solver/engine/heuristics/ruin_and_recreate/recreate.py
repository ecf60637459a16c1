"""Paths over the edges, with the loads and sizes that they add up to; and laying one more."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.heuristics.ruin_and_recreate.ladders import Ladders
from solver.engine.kernels.compiler import ZERO, inlined, inner
from solver.engine.kernels.heap import Heap, new_heap, pop, push
from solver.network.dtypes import Floats, Ints

# Places in `Layout.figures`. SLACK is an amount too small to count.
ROUTING, SPENT, BUDGET_MULTIPLIER, SLACK, MARKUP, SPLITTING, EFFORT = range(7)
_PATHS_PER_DEMAND, _SPARE_PATHS, _LONGEST_PATH = 3, 400, 400


class LoadedPaths(NamedTuple):
    """A path without ways is demand that goes unserved."""

    demand: Ints
    amount: Floats
    length: Ints
    way: NDArray[np.int32]
    """[path, step]"""
    order: Ints
    """The paths in use, and then the rest."""
    load: Floats
    rung: Ints
    figures: Floats
    distance: Floats
    came_by: Ints
    offered: Floats
    """Per node: how much the last way to it can take."""
    heap: Heap


def new_paths(ladders: Ladders, least: int, longest: int) -> LoadedPaths:
    nodes, count = len(ladders.through), least + _PATHS_PER_DEMAND * len(ladders.origin) + _SPARE_PATHS
    return LoadedPaths(
        demand=np.zeros(count, np.int64),
        amount=np.zeros(count),
        length=np.zeros(count, np.int64),
        way=np.zeros((count, max(min(nodes, _LONGEST_PATH), longest)), np.int32),
        order=np.arange(count),
        load=np.zeros(len(ladders.ends)),
        rung=ladders.first_rung[:-1].copy(),
        figures=np.zeros(7),
        distance=np.zeros(nodes),
        came_by=np.zeros(nodes, np.int64),
        offered=np.zeros(nodes),
        heap=new_heap(nodes),
    )


@inlined
def objective(paths: LoadedPaths) -> float:
    return float(paths.figures[ROUTING] + paths.figures[BUDGET_MULTIPLIER] * paths.figures[SPENT])


@inner
def carry(ladders: Ladders, paths: LoadedPaths, path: int, sign: float) -> None:
    """Add a path's amount to its ways, or take it off, and size their edges to fit."""
    demand, amount, figures = paths.demand[path], sign * paths.amount[path], paths.figures
    if not paths.length[path]:
        figures[ROUTING] += amount * ladders.unserved_cost[demand]
    for step in range(paths.length[path]):
        way = paths.way[path, step]
        edge = way // 2
        paths.load[way] += amount
        figures[ROUTING] += amount * ladders.unit_cost[ladders.cost_class[demand], way]
        load = max(paths.load[way], paths.load[way ^ 1]) - figures[SLACK]
        rung = _rung_for(ladders, ladders.first_rung[edge], edge, load)
        figures[SPENT] += ladders.cost[rung] - ladders.cost[paths.rung[edge]]
        paths.rung[edge] = rung


@inlined
def _rung_for(ladders: Ladders, rung: int, edge: int, load: float) -> int:
    while ladders.capacity[rung] < load and rung + 1 < ladders.first_rung[edge + 1]:
        rung += 1
    return rung


@inlined
def _offer(
    ladders: Ladders, paths: LoadedPaths, way: int, amount: float, is_lure: bool
) -> tuple[float, float]:
    """How much of the amount the way would take, and at what cost per unit beyond its unit cost.

    Where it has some residual capacity, but too little, it either takes a part or grows.
    """
    figures, rung, load = paths.figures, paths.rung[way // 2], paths.load[way]
    residual = ladders.capacity[rung] - load
    if residual >= amount - figures[SLACK]:
        return amount, 0.0
    cost = figures[SPLITTING] * (1 / residual - 1 / amount) if residual > 10 * figures[SLACK] else np.inf
    higher = _rung_for(ladders, rung, way // 2, load + amount - figures[SLACK])
    if higher > rung:
        more = min(amount, ladders.capacity[higher] - load)
        price = 0.0 if is_lure else figures[MARKUP] * (ladders.cost[higher] - ladders.cost[rung])
        if price < cost * more:
            return more, price / more
    return residual, cost


@inner
def lay(ladders: Ladders, paths: LoadedPaths, path: int, amount: float, shunned: int, lure: int) -> bool:
    """Make `path` the cheapest for its demand, with as much of the amount as it takes. False without one."""
    demand, heap, distance = paths.demand[path], paths.heap, paths.distance
    origin, goal, cost_class = ladders.origin[demand], ladders.destination[demand], ladders.cost_class[demand]
    distance[:], heap.place[:] = ladders.unserved_cost[demand], 0
    distance[origin], size = 0.0, push(heap, ZERO, origin, 0.0)
    while size:
        node, size = pop(heap, size)
        if node == goal:
            break
        if not (ladders.through[node] or node == origin):
            continue
        paths.figures[EFFORT] += 4 + ladders.first_way[node + 1] - ladders.first_way[node]
        for at in range(ladders.first_way[node], ladders.first_way[node + 1]):
            way = ladders.ways[at]
            head, reach = ladders.ends[way ^ 1], distance[node] + ladders.unit_cost[cost_class, way]
            if reach < min(distance[head], distance[goal]) and way // 2 != shunned:
                taken, extra = _offer(ladders, paths, way, amount, way // 2 == lure)
                if reach + extra < min(distance[head], distance[goal]):
                    distance[head], paths.came_by[head], paths.offered[head] = reach + extra, way, taken
                    size = push(heap, size, head, reach + extra)

    length, node = 0, goal if distance[goal] < ladders.unserved_cost[demand] else origin
    while node != origin and length < paths.way.shape[1]:
        paths.way[path, length], amount = paths.came_by[node], min(amount, paths.offered[node])
        length, node = length + 1, ladders.ends[paths.came_by[node]]
    paths.length[path], paths.amount[path] = length, amount
    return bool(node == origin and (length > 0 or ladders.unserved_cost[demand] < np.inf))
