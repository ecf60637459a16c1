"""The arrays of a sheet, whose blocks each have a small graph of their own.

A *sheet* is the blocks that one thread sweeps at a time. It holds whole groups, or is `shared`: a part of one
group, whose savings meet those of its other parts before the group picks a direction. Costs are in the
relaxation's units.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.bounds.demands import Placement
from solver.engine.bounds.scaling import Scaling
from solver.engine.kernels.lanes import LANES, aligned_zeros
from solver.engine.problem import Problem, starts_of
from solver.network.dtypes import Floats, Ints, Singles

GROUND = 0
# Columns of `Graphs.arcs`. An end is given as the place of its first multiplier in the block.
TAIL, HEAD, WAY = range(3)


class Bypasses(NamedTuple):
    """Arcs that are always open, but to one lane only. Leaving a demand unserved is one."""

    lane: Ints
    tail: Ints
    head: Ints
    cost: Floats


class Blocks(NamedTuple):
    """What stays the same as corridors change. A padding lane has no amount, and ends where it starts."""

    group: Ints
    first_block: Ints
    """Per group of the sheet, as is its number in the problem."""
    amount: Singles
    share: Singles
    least: Singles
    source: Ints
    sink: Ints
    """Per lane, as are the three above. Nodes are numbered within the block."""
    first_bypass: Ints
    bypasses: Bypasses
    grounded: bool
    shared: bool

    @property
    def counts(self) -> tuple[int, int]:
        """Of blocks, and of groups."""
        return int(self.first_block[-1]), len(self.group)


class Graphs(NamedTuple):
    first_node: Ints
    node: NDArray[np.int32]
    """The problem's number for each node of each block."""
    first_arc: Ints
    """Two entries per block: where its free arcs start, and where the others do."""
    arcs: NDArray[np.uint32]
    """An arc's way is 2 × crossing + direction, counted within its group. Free arcs have way 0."""
    unit_gain: Singles
    first_crossing: Ints
    crossing: NDArray[np.int32]
    """Per group, the choices that its arcs belong to. The first stands for the free links."""
    forward_share: Singles
    multipliers: Singles
    velocity: Singles


class Scratch(NamedTuple):
    pull: Singles
    """Per node, two vectors: the imbalance, and how many open arcs are about to carry flow."""
    open_share: Singles
    """Per way: how far it is open, and how far its choice is."""
    sums: Floats
    """Per way: the savings, and the softness of the demands that make them."""


class PlacedDemands(NamedTuple):
    """Demands that have been given their places in a sheet."""

    lane: Ints
    amount: Floats
    share: Floats
    least: Floats
    source: Ints
    sink: Ints


def new_blocks(
    group: Ints,
    first_block: Ints,
    lanes: PlacedDemands,
    bypasses: Bypasses,
    scaling: Scaling,
    *,
    grounded: bool,
    shared: bool,
) -> Blocks:
    blocks = int(first_block[-1])
    amount = Placement(lanes.lane, blocks * LANES).amounts(lanes.amount, scaling)
    share, least = aligned_zeros(blocks * LANES), aligned_zeros(blocks * LANES)
    source, sink = (np.zeros(blocks * LANES, np.int64) for _ in range(2))
    share[:], least[:] = 0, 1
    share[lanes.lane], least[lanes.lane] = lanes.share * scaling.scale, lanes.least
    source[lanes.lane], sink[lanes.lane] = lanes.source, lanes.sink
    order = np.argsort(bypasses.lane, kind="stable")
    first_bypass = starts_of(np.bincount(bypasses.lane // LANES, minlength=blocks))
    in_order = Bypasses._make(column[order] for column in bypasses)
    return Blocks(
        group, first_block, amount, share, least, source, sink, first_bypass, in_order, grounded, shared
    )


def empty_graphs(blocks: int, groups: int, nodes: int, arcs: int, crossings: int) -> Graphs:
    """Pages that are never written take no memory."""
    return Graphs(
        first_node=np.zeros(blocks + 1, np.int64),
        node=np.zeros(nodes, np.int32),
        first_arc=np.zeros(2 * blocks + 1, np.int64),
        arcs=np.zeros((arcs, 3), np.uint32),
        unit_gain=np.zeros(arcs, np.float32),
        first_crossing=np.zeros(groups + 1, np.int64),
        crossing=np.zeros(crossings, np.int32),
        forward_share=np.zeros(crossings, np.float32),
        multipliers=aligned_zeros(nodes * LANES),
        velocity=aligned_zeros(nodes * LANES),
    )


def trimmed(graphs: Graphs) -> Graphs:
    """A copy of just the size needed: a large page that is barely used takes memory in full."""
    sizes = graphs.first_node[-1], graphs.first_arc[-1], graphs.first_crossing[-1]
    exact = empty_graphs(len(graphs.first_node) - 1, len(graphs.first_crossing) - 1, *sizes)
    for name in Graphs._fields:
        copy = getattr(exact, name)
        copy[:] = getattr(graphs, name)[: len(copy)]
    return exact


def new_scratch(graphs: Graphs) -> Scratch:
    nodes, ways = int(np.diff(graphs.first_node).max()), 2 * int(np.diff(graphs.first_crossing).max())
    return Scratch(aligned_zeros(2 * LANES * nodes), np.zeros(2 * ways, np.float32), np.zeros(2 * ways))


def free_choice(problem: Problem) -> int:
    """Presolve leaves at most one. If there is none, no arc is free, and any choice will do."""
    return int(np.argmin(problem.build_cost))
