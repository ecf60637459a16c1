"""Accelerated gradient steps on a smoothed relaxation.

The relaxation makes three all-or-nothing choices: whether a demand takes a link, which way its group
crosses, and whether the link is open. Here each is a ramp instead, as wide as the demands' softness,
so the imbalance is a true gradient and momentum applies. Only the steps see the ramps: the bound is
always that of the exact relaxation. One pass over a group's block finds its imbalance, steps and
prices it again while it is in cache.
"""

from typing import NamedTuple

from solver.engine.bounds.duals import CHUNKS_DONE, DISMISSED, EARNED, NEXT_CHUNK, Duals
from solver.engine.bounds.imbalance import find_imbalance
from solver.engine.bounds.pricing import block_of, price_group, weigh
from solver.engine.bounds.relaxation import LinkList, Relaxation
from solver.engine.kernels.atomics import exchange, fetch_add, give_way, read
from solver.engine.kernels.compiler import YES, inlined, inner, kernel
from solver.engine.kernels.lanes import LANES, load, multiply_add, prefetch, splat, store, where_positive
from solver.network.dtypes import Floats, Ints, Mask

# In units of a demand's softness, over the number of open links at the node. Much more is unstable.
_STEP = 0.92
_LOOKAHEAD = 0.75
# Of a link's opening, in units of the softness of the demands that want it. Much less is unstable.
_RAMP_WIDTH = 1.1


class Dynamics(NamedTuple):
    momentum: float
    braking: float
    """Momentum lost by a multiplier that is moving against its gradient."""
    drift: float
    """How fast the middle of a link's ramp follows its opening, which takes the bias out of it."""


def dynamics_after(steps: int) -> Dynamics:
    """What is left after many steps are slow changes along long paths, which need less friction."""
    friction = min(max(80 / (steps + 1), 0.2), 1.0)
    return Dynamics(momentum=1 - 0.03 * friction, braking=0.04 * friction**0.5, drift=0.055 * friction)


class WorkingSet(NamedTuple):
    """The links that each step prices, with their state by position."""

    links: LinkList
    forced: Mask
    weight: Floats
    opening: Floats
    average: Floats
    opened: Ints
    """The positions with a positive opening; the last entry is how many there are."""


@kernel
def climb(
    relaxation: Relaxation, duals: Duals, work: WorkingSet, dynamics: Dynamics, trace: Floats, member: int
) -> None:
    """Take one step per row of `trace`, noting the bound over the working set and what smoothing cost it.

    Member 0 leads, and other members help with whichever chunks they get to first. The working set
    must have been priced. A halt leaves the remaining rows as they are.
    """
    if member:
        while not read(duals.board, DISMISSED):
            if read(duals.board, NEXT_CHUNK) < len(duals.chunk_sums):
                _sweep(relaxation, duals, work, dynamics, member)
            else:
                give_way()
        return

    for row in range(len(trace)):
        unearned = _open_links(duals, work, dynamics)
        exchange(duals.board, CHUNKS_DONE, 0)
        exchange(duals.board, NEXT_CHUNK, 0)
        _sweep(relaxation, duals, work, dynamics, member)
        while read(duals.board, CHUNKS_DONE) < len(duals.chunk_sums):
            give_way()
        if read(duals.halt, 0):
            break
        bound = weigh(relaxation, duals, work.links, work.weight)
        for position in range(len(work.weight)):
            bound += work.weight[position] if work.forced[position] else min(work.weight[position], 0.0)
        for chunk in range(len(duals.chunk_sums)):
            unearned -= duals.chunk_sums[chunk, EARNED]
        trace[row, 0], trace[row, 1] = bound, unearned
    exchange(duals.board, DISMISSED, 1)


@inlined
def _open_links(duals: Duals, work: WorkingSet, dynamics: Dynamics) -> float:
    """Set each link's opening from its weight. Return what flows would earn if smoothing cost nothing."""
    opened, owed = 0, 0.0
    for position in range(len(work.weight)):
        weight, opening = work.weight[position], 1.0
        if not work.forced[position]:
            softness = 1e-300
            for chunk in range(len(duals.chunk_sums)):
                softness += duals.chunk_softness[chunk, position]
            opening = min(max(work.average[position] - weight / (_RAMP_WIDTH * softness), 0.0), 1.0)
        work.opening[position] = opening
        work.average[position] += dynamics.drift * (opening - work.average[position])
        owed += opening * work.links.build_cost[position]
        owed -= weight if work.forced[position] else min(weight, 0.0)
        work.opened[opened] = position
        opened += opening > 0
    work.opened[-1] = opened
    return owed


@inner
def _sweep(relaxation: Relaxation, duals: Duals, work: WorkingSet, dynamics: Dynamics, member: int) -> None:
    while True:
        chunk = fetch_add(duals.board, NEXT_CHUNK, 1)
        if chunk >= len(duals.chunk_sums):
            return
        earned, opened = 0.0, work.opened[: work.opened[-1]]
        for group in range(relaxation.first_group[chunk], relaxation.first_group[chunk + 1]):
            if not read(duals.halt, 0):
                earned += find_imbalance(relaxation, duals, work.links, opened, work.opening, group, member)
                _step(relaxation, duals, dynamics, group, member)
                price_group(relaxation, duals, work.links, chunk, group, member, YES)
        duals.chunk_sums[chunk, EARNED] = earned
        fetch_add(duals.board, CHUNKS_DONE, 1)


@inlined
def _step(relaxation: Relaxation, duals: Duals, dynamics: Dynamics, group: int, member: int) -> None:
    first, width, base = block_of(relaxation, group)
    imbalance, zero = duals.imbalance[member], splat(0.0)
    momentum, braking, lookahead = (
        splat(dynamics.momentum),
        splat(dynamics.braking),
        splat(_LOOKAHEAD),
    )
    # A velocity left to decay would become subnormal, which many CPUs handle very slowly.
    creep = splat(1e-25)
    for node in range(relaxation.nodes):
        step = splat(_STEP / (duals.open_degree[member, node] + 0.9))
        for lane in range(0, width, LANES):
            at = node * width + lane
            pull, old = load(imbalance, at), load(duals.velocity, base + at)
            push = multiply_add(pull * step, load(duals.softness, first + lane), creep)
            new = multiply_add(momentum - where_positive(zero - pull * old, braking), old, push)
            prefetch(duals.multipliers, base + relaxation.nodes * width + at)  # The next group's.
            store(imbalance, at, zero)
            store(duals.velocity, base + at, new)
            moved = load(duals.multipliers, base + at) + multiply_add(lookahead, new - old, new)
            store(duals.multipliers, base + at, moved)
