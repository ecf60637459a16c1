"""The annealing: take up the paths around one edge, lay their demands again, and keep or undo the lot."""

from typing import NamedTuple

import numpy as np

from solver.engine.heuristics.ruin_and_recreate.ladders import Ladders
from solver.engine.heuristics.ruin_and_recreate.recreate import (
    BUDGET_MULTIPLIER,
    EFFORT,
    MARKUP,
    SLACK,
    SPENT,
    SPLITTING,
    LoadedPaths,
    carry,
    lay,
    objective,
)
from solver.engine.kernels.atomics import read
from solver.engine.kernels.compiler import inlined, inner, kernel
from solver.network.dtypes import Floats, Ints

# The chances that a move shuns its edge; prices a neighbouring one at nothing; takes up all its edge's paths;
# and takes up their demands' other paths too.
_SHUNNING, _LURING, _CLEARING, _WHOLE_DEMANDS = 0.5, 0.3, 0.8, 0.4
# It also takes up at most this share of the paths that come near, and about this many from anywhere.
_MOST_NEAR, _STRAYS = 0.2, 0.5
# While it lays paths, build costs count this many times, and a split costs up to this many edges.
_LEAST_MARKUP, _MOST_MARKUP, _MOST_SPLITTING = 0.5, 1.1, 3.0
# Designs are noted from this share of the effort on. The first flows were cheaper than any that are laid.
_COOL_ENOUGH = 0.5


class Annealing(NamedTuple):
    heat: float
    """At the start. It falls to nothing."""
    typical_cost: float
    """Of building an edge, at the budget multiplier."""
    budget: float
    effort: float
    draws: Floats
    drawn: Ints
    missing: Floats
    """Per demand."""
    waiting: Ints
    best_rung: Ints
    halt: Ints


@kernel
def anneal(ladders: Ladders, paths: LoadedPaths, annealing: Annealing, count: int) -> None:
    """From the first `count` paths. Leave the best sizes in `best_rung`."""
    figures = paths.figures
    for path in range(count):
        carry(ladders, paths, path, 1.0)
    best = np.inf
    while figures[EFFORT] < annealing.effort and not read(annealing.halt, 0):
        heat = annealing.heat * (1 - figures[EFFORT] / annealing.effort)
        count = _move(ladders, paths, annealing, count, objective(paths) - heat * np.log(_draw(annealing)))
        if objective(paths) < best and figures[EFFORT] > _COOL_ENOUGH * annealing.effort:
            best = objective(paths)
            for edge, rung in enumerate(paths.rung):
                annealing.best_rung[edge] = rung


@inlined
def _draw(annealing: Annealing) -> float:
    """From a table, which is walked with a longer stride each time round."""
    rounds, at = divmod(annealing.drawn[0], len(annealing.draws))
    annealing.drawn[0] += 1
    return float(annealing.draws[at * (2 * rounds + 1) % len(annealing.draws)])


@inlined
def _pick(annealing: Annealing, count: int) -> int:
    return int(_draw(annealing) * count)


@inner
def _move(ladders: Ladders, paths: LoadedPaths, annealing: Annealing, count: int, dearest: float) -> int:
    """Return how many paths are then in use."""
    figures, order = paths.figures, paths.order
    figures[EFFORT] += 30 + 3 * count
    edge = _pick(annealing, len(paths.rung))
    for _ in range(200):
        if paths.rung[edge] > ladders.first_rung[edge]:
            break
        edge = _pick(annealing, len(paths.rung))
    shunned, lure = edge if _draw(annealing) < _SHUNNING else -1, -1
    if _draw(annealing) < _LURING:
        node = ladders.ends[2 * edge + _pick(annealing, 2)]
        ways = ladders.first_way[node + 1] - ladders.first_way[node]
        lure = ladders.ways[ladders.first_way[node] + _pick(annealing, ways)] // 2 if ways else -1
    kept, waiting = _ruin(ladders, paths, annealing, count, edge)

    figures[MARKUP] = figures[BUDGET_MULTIPLIER] * (
        _LEAST_MARKUP + (_MOST_MARKUP - _LEAST_MARKUP) * _draw(annealing)
    )
    figures[SPLITTING] = annealing.typical_cost * _MOST_SPLITTING * _draw(annealing) ** 2
    end, is_well = count, True
    while waiting:
        at = _pick(annealing, waiting)
        demand = annealing.waiting[at]
        annealing.waiting[at], waiting = annealing.waiting[waiting - 1], waiting - 1
        while is_well and annealing.missing[demand] > figures[SLACK]:
            is_well = end < len(order) and not read(annealing.halt, 0)
            if is_well:
                paths.demand[order[end]] = demand
                is_well = lay(ladders, paths, order[end], annealing.missing[demand], shunned, lure)
            if is_well:
                carry(ladders, paths, order[end], 1.0)
                annealing.missing[demand] -= paths.amount[order[end]]
                end, is_well = end + 1, objective(paths) < dearest and figures[SPENT] <= annealing.budget
        annealing.missing[demand] = 0

    if is_well:
        for at in range(end - count):
            order[kept + at], order[count + at] = order[count + at], order[kept + at]
        return kept + end - count
    for at in range(end - 1, kept - 1, -1):
        carry(ladders, paths, order[at], 1.0 if at < count else -1.0)
    return count


@inner
def _ruin(
    ladders: Ladders, paths: LoadedPaths, annealing: Annealing, count: int, edge: int
) -> tuple[int, int]:
    """Most paths over the edge, some that come near it, and maybe the others of their demands.

    They go to the end of those in use. Return how many are left, and how many demands wait.
    """
    order, kept, waiting = paths.order, count, 0
    over, near = 1.0 if _draw(annealing) < _CLEARING else _draw(annealing), _MOST_NEAR * _draw(annealing) ** 2
    tail, head, wholly = ladders.ends[2 * edge], ladders.ends[2 * edge + 1], _draw(annealing) < _WHOLE_DEMANDS
    for second_pass in range(1 + wholly):
        for at in range(kept - 1, -1, -1):
            path, chance = order[at], _STRAYS / count
            for step in range(paths.length[path] * (1 - second_pass)):
                way = paths.way[path, step]
                start, end = ladders.ends[way], ladders.ends[way ^ 1]
                touches = (start == tail) | (start == head) | (end == tail) | (end == head)
                chance = max(chance, over if way // 2 == edge else near * touches)
            demand = paths.demand[path]
            if annealing.missing[demand] > 0 if second_pass else _draw(annealing) < chance:
                carry(ladders, paths, path, -1.0)
                annealing.waiting[waiting] = demand
                waiting += annealing.missing[demand] == 0
                annealing.missing[demand] += paths.amount[path]
                kept -= 1
                order[at], order[kept] = order[kept], path
    return kept, waiting
