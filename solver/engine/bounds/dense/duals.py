"""Multipliers, with what the kernels work out from them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.bounds.dense.relaxation import Relaxation
from solver.engine.bounds.scaling import DEAREST_START, Scaling
from solver.engine.kernels.atomics import read
from solver.engine.kernels.compiler import kernel
from solver.engine.kernels.lanes import aligned_zeros
from solver.network.dtypes import Floats, Ints, Singles

# Places in `Duals.board`, a cache line apart.
NEXT_CHUNK, CHUNKS_DONE, DISMISSED = 0, 8, 16
# Columns of `Duals.chunk_sums`.
SPAN, SPAN_SIZE, EARNED, SQUARED_NORM = range(4)

LINKS_AT_A_TIME = 512


class Duals(NamedTuple):
    """Only the links in the list that a kernel is given have entries, by their position in that list."""

    multipliers: Singles
    velocity: Singles
    softness: Singles
    sharpness: Singles
    """Per lane: the saving at which the demand takes a link in full, and its inverse."""
    forward_share: Singles
    """[group][position]: how much of the link the group uses from tail to head, or UNUSED."""
    chunk_savings: Floats
    chunk_softness: Floats
    """[chunk, position]: the savings on a link, and the softness of the demands that make them."""
    chunk_sums: Floats
    imbalance: Singles
    open_degree: Singles
    link_sums: Singles
    used: NDArray[np.uint32]
    """Scratch for one group, a row per thread."""
    board: Ints
    halt: Ints


def new_duals(relaxation: Relaxation, links: int, threads: int, halt: Ints) -> Duals:
    nodes, lanes = relaxation.nodes, len(relaxation.amount)
    chunks, block = len(relaxation.first_group) - 1, nodes * int(np.diff(relaxation.first_lane).max())
    threads = min(threads, chunks)
    sharpness = aligned_zeros(lanes)
    sharpness[:] = 1e30
    return Duals(
        multipliers=aligned_zeros(lanes * nodes),
        velocity=aligned_zeros(lanes * nodes),
        softness=aligned_zeros(lanes),
        sharpness=sharpness,
        # Pages beyond the working set are never touched, and so take no memory.
        forward_share=np.empty(len(relaxation.origin) * links, np.float32),
        chunk_savings=np.zeros((chunks, links)),
        chunk_softness=np.zeros((chunks, links)),
        chunk_sums=np.zeros((chunks, 8)),
        imbalance=aligned_zeros(threads * block).reshape(threads, block),
        open_degree=np.zeros((threads, nodes + 16), np.float32),
        link_sums=np.zeros((threads, 4 * LINKS_AT_A_TIME), np.float32),
        used=np.zeros((threads, links + 16), np.uint32),
        board=np.zeros(24, np.int64),
        halt=halt,
    )


def start_multipliers(
    relaxation: Relaxation, duals: Duals, distance: Floats, scaling: Scaling, *, level_off: bool
) -> None:
    """Set each multiplier to the demand's cost of reaching the node, with every link built.

    With `level_off`, or where there is no path, it goes no higher than it is at the destination.
    """
    _fill(relaxation, duals, distance * (scaling.largest_amount / scaling.scale), level_off)


@kernel
def _fill(relaxation: Relaxation, duals: Duals, distance: Floats, level_off: bool) -> None:
    nodes = relaxation.nodes
    for group in range(len(relaxation.origin)):
        if read(duals.halt, 0):
            return
        first = relaxation.first_lane[group]
        width = relaxation.first_lane[group + 1] - first
        for node in range(nodes):
            for lane in range(width):
                base = relaxation.tree[first + lane] * nodes
                here, there = distance[base + node], distance[base + relaxation.destination[first + lane]]
                reach = min(here, there) if level_off or here == np.inf else here
                cost = min(
                    relaxation.amount[first + lane] * reach, relaxation.cap[first + lane], DEAREST_START
                )
                duals.multipliers[first * nodes + node * width + lane] = cost
