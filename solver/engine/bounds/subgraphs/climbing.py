"""The steps. One pass over a demand's graph finds its imbalance, moves it and prices it."""

from typing import NamedTuple

import numpy as np

from solver.engine.bounds.dynamics import LOOKAHEAD, SPARE_DEGREE, STEP, Dynamics
from solver.engine.bounds.fractional import WorkingSet, set_fractional_design, set_reduced_costs
from solver.engine.bounds.scaling import SUMMING_ERROR
from solver.engine.bounds.subgraphs.extraction import (
    CHOICE,
    DETOUR,
    HEAD,
    NODES,
    SINK,
    TAIL,
    THROUGH,
    Subgraphs,
)
from solver.engine.kernels.atomics import read
from solver.engine.kernels.compiler import YES, inlined, kernel
from solver.network.dtypes import Floats, Ints

# Columns of `SubgraphDuals.choices` and of `SubgraphDuals.nodes`.
VALUE, SAVINGS, SOFTNESS = range(3)
PULL, DEGREE = range(2)
# An arc this many ramps short of saving counts towards a node's degree. With none, the steps would jitter.
_NEAR = 2.0


class SubgraphDuals(NamedTuple):
    """Costs are scaled, and for a demand's whole amount."""

    constant: float
    """What the demands pay on their shortest paths."""
    multipliers: Floats
    velocity: Floats
    softness: Floats
    last_arc: Ints
    """Per demand, as is `softness`: the end of the arcs that are priced."""
    choices: Floats
    nodes: Floats
    arcs_priced: Ints
    halt: Ints


@kernel
def climb(
    graphs: Subgraphs, duals: SubgraphDuals, work: WorkingSet, dynamics: Dynamics, trace: Floats
) -> None:
    for row in range(len(trace)):
        owed = set_fractional_design(work, dynamics.drift)
        span, earned = sweep(graphs, duals, work, dynamics, YES)
        if span == -np.inf:
            return
        trace[row, 0], trace[row, 1] = span + set_reduced_costs(work, YES), owed - earned


@kernel
def sweep(
    graphs: Subgraphs, duals: SubgraphDuals, work: WorkingSet, dynamics: Dynamics, moving: bool
) -> tuple[float, float]:
    """Fill in the savings, after a step if `moving`. Return the constant term, and what the flows earned."""
    if read(duals.halt, 0):
        return -np.inf, 0.0
    choices, span, earned = duals.choices, duals.constant, 0.0
    choices[:] = 0.0
    for position, choice in enumerate(work.choice):
        choices[choice, VALUE] = work.fractional[position]
    for demand in range(len(graphs.cap)):
        u = duals.multipliers[graphs.first_node[demand] :]
        if moving:
            earned += _find_imbalance(graphs, duals, demand, u)
            _step(graphs, duals, dynamics, demand, u)
        _price(graphs, duals, demand, u)
        span += u[SINK]
    for position, choice in enumerate(work.choice):
        work.savings[position] = choices[choice, SAVINGS] * (1 + SUMMING_ERROR)
        work.softness[position] = choices[choice, SOFTNESS]
    return span * (1 - SUMMING_ERROR), earned


@inlined
def _priced(graphs: Subgraphs, duals: SubgraphDuals, demand: int) -> range:
    """Unsigned, so that indexing needs no test for a negative."""
    return range(np.uint64(graphs.first_arc[demand]), np.uint64(duals.last_arc[demand]))


@inlined
def _nodes_before(graphs: Subgraphs, demand: int, arc: int) -> int:
    return int(np.int64(graphs.arcs[arc - 1, NODES]) if arc > graphs.first_arc[demand] else SINK + 1)


@inlined
def _find_imbalance(graphs: Subgraphs, duals: SubgraphDuals, demand: int, u: Floats) -> float:
    nodes, sharpness, earned = duals.nodes, 1 / duals.softness[demand], 0.0
    for arc in _priced(graphs, duals, demand):
        value = duals.choices[graphs.arcs[arc, CHOICE], VALUE]
        if value > 0:
            tail, head = graphs.arcs[arc, TAIL], graphs.arcs[arc, HEAD]
            saved = u[head] - u[tail] - graphs.costs[arc, DETOUR]
            flow, near = min(max(saved * sharpness, 0.0), 1.0) * value, value * (saved * sharpness > -_NEAR)
            earned += flow * saved
            nodes[head, PULL] -= flow
            nodes[tail, PULL] += flow
            nodes[head, DEGREE] += near
            nodes[tail, DEGREE] += near
    nodes[SINK, PULL] += 1
    return earned


@inlined
def _step(graphs: Subgraphs, duals: SubgraphDuals, dynamics: Dynamics, demand: int, u: Floats) -> None:
    """Projected: no multiplier is of use below the origin's, or above the destination's."""
    velocity, ceiling = duals.velocity[graphs.first_node[demand] :], graphs.cap[demand]
    for node in range(SINK, _nodes_before(graphs, demand, duals.last_arc[demand])):
        pull, old = duals.nodes[node, PULL], velocity[node]
        kept = 1 - dynamics.friction - dynamics.braking * (pull * old < 0)
        new = kept * old + pull * STEP * duals.softness[demand] / (duals.nodes[node, DEGREE] + SPARE_DEGREE)
        moved = u[node] + new + LOOKAHEAD * (new - old)
        u[node], velocity[node] = (
            min(max(moved, 0.0), ceiling),
            new * (0 < moved < ceiling) * (abs(new) > 1e-30),
        )
        duals.nodes[node, PULL] = duals.nodes[node, DEGREE] = 0.0
        ceiling = u[SINK]


@inlined
def _price(graphs: Subgraphs, duals: SubgraphDuals, demand: int, u: Floats) -> None:
    last, softness = duals.last_arc[demand], duals.softness[demand]
    while last < graphs.first_arc[demand + 1] and graphs.costs[last, THROUGH] < u[SINK]:
        last += 1
    while last > graphs.first_arc[demand] and graphs.costs[last - 1, THROUGH] >= u[SINK]:
        last -= 1
    # A node that comes back starts afresh.
    for node in range(
        _nodes_before(graphs, demand, last), _nodes_before(graphs, demand, duals.last_arc[demand])
    ):
        u[node] = duals.velocity[graphs.first_node[demand] + node] = 0.0
    duals.last_arc[demand] = last
    duals.arcs_priced[0] += last - graphs.first_arc[demand] + 4
    for arc in _priced(graphs, duals, demand):
        saved = u[graphs.arcs[arc, HEAD]] - u[graphs.arcs[arc, TAIL]] - graphs.costs[arc, DETOUR]
        duals.choices[graphs.arcs[arc, CHOICE], SAVINGS] += max(saved, 0.0)
        duals.choices[graphs.arcs[arc, CHOICE], SOFTNESS] += softness * (saved > 0)
