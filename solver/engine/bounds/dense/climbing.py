"""The steps. One pass over a group's block finds its imbalance, moves it and prices it, in cache."""

from typing import NamedTuple

from solver.engine.bounds.dense.duals import CHUNKS_DONE, DISMISSED, EARNED, NEXT_CHUNK, Duals
from solver.engine.bounds.dense.imbalance import find_imbalance
from solver.engine.bounds.dense.pricing import add_up_chunks, block_of, price_group
from solver.engine.bounds.dense.relaxation import Relaxation
from solver.engine.bounds.dynamics import SPARE_DEGREE, STEP, Dynamics, accelerate
from solver.engine.bounds.fractional import WorkingSet, set_fractional_design, set_reduced_costs
from solver.engine.bounds.links import LinkList
from solver.engine.kernels.atomics import exchange, fetch_add, give_way, read
from solver.engine.kernels.compiler import YES, inlined, inner, kernel
from solver.engine.kernels.lanes import LANES, load, prefetch, splat, store
from solver.network.dtypes import Floats, Ints


class OpenLinks(NamedTuple):
    """The links of the working set, with their state by position."""

    links: LinkList
    owner: Ints
    """The position of each link's choice in the working set."""
    fractional: Floats
    opened: Ints
    """The positions that are at all open; the last entry is how many there are."""


@kernel
def climb(
    relaxation: Relaxation,
    duals: Duals,
    work: WorkingSet,
    listed: OpenLinks,
    dynamics: Dynamics,
    trace: Floats,
    member: int,
) -> None:
    """Member 0 leads, and other members help with whichever chunks they get to first."""
    if member:
        while not read(duals.board, DISMISSED):
            if read(duals.board, NEXT_CHUNK) < len(duals.chunk_sums):
                _sweep(relaxation, duals, listed, dynamics, member)
            else:
                give_way()
        return

    for row in range(len(trace)):
        unearned = set_fractional_design(work, dynamics.drift)
        _list_open_links(work, listed)
        exchange(duals.board, CHUNKS_DONE, 0)
        exchange(duals.board, NEXT_CHUNK, 0)
        _sweep(relaxation, duals, listed, dynamics, member)
        while read(duals.board, CHUNKS_DONE) < len(duals.chunk_sums):
            give_way()
        if read(duals.halt, 0):
            break
        span = add_up_chunks(relaxation, duals, len(listed.owner), YES)
        work.savings[:], work.softness[:] = 0.0, 0.0
        for position, owner in enumerate(listed.owner):
            work.savings[owner] += duals.chunk_savings[0, position]
            work.softness[owner] += duals.chunk_softness[0, position]
        for chunk in range(len(duals.chunk_sums)):
            unearned -= duals.chunk_sums[chunk, EARNED]
        trace[row, 0], trace[row, 1] = span + set_reduced_costs(work, YES), unearned
    exchange(duals.board, DISMISSED, 1)


@inlined
def _list_open_links(work: WorkingSet, listed: OpenLinks) -> None:
    opened = 0
    for position, owner in enumerate(listed.owner):
        listed.fractional[position], listed.opened[opened] = work.fractional[owner], position
        opened += work.fractional[owner] > 0
    listed.opened[-1] = opened


@inner
def _sweep(relaxation: Relaxation, duals: Duals, listed: OpenLinks, dynamics: Dynamics, member: int) -> None:
    while True:
        chunk = fetch_add(duals.board, NEXT_CHUNK, 1)
        if chunk >= len(duals.chunk_sums):
            return
        earned, opened = 0.0, listed.opened[: listed.opened[-1]]
        for group in range(relaxation.first_group[chunk], relaxation.first_group[chunk + 1]):
            if not read(duals.halt, 0):
                earned += find_imbalance(
                    relaxation, duals, listed.links, opened, listed.fractional, group, member
                )
                _step(relaxation, duals, dynamics, group, member)
                price_group(relaxation, duals, listed.links, chunk, group, member, YES)
        duals.chunk_sums[chunk, EARNED] = earned
        fetch_add(duals.board, CHUNKS_DONE, 1)


@inlined
def _step(relaxation: Relaxation, duals: Duals, dynamics: Dynamics, group: int, member: int) -> None:
    first, width, base = block_of(relaxation, group)
    imbalance = duals.imbalance[member]
    for node in range(relaxation.nodes):
        step = splat(STEP / (duals.open_degree[member, node] + SPARE_DEGREE))
        for lane in range(0, width, LANES):
            at = node * width + lane
            velocity, moved = accelerate(
                dynamics,
                load(duals.velocity, base + at),
                load(imbalance, at),
                step * load(duals.softness, first + lane),
            )
            prefetch(duals.multipliers, base + relaxation.nodes * width + at)  # The next group's.
            store(imbalance, at, splat(0.0))
            store(duals.velocity, base + at, velocity)
            store(duals.multipliers, base + at, load(duals.multipliers, base + at) + moved)
