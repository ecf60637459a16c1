"""What the demands would save on each link: equations 17 and 32 of the paper."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.bounds.duals import NEXT_CHUNK, SPAN, SPAN_SIZE, UNUSED, Duals
from solver.bounds.relaxation import NO_ARC, Relaxation
from solver.kernels.atomics import fetch_add, read
from solver.kernels.compiler import inlined, inner, kernel
from solver.kernels.lanes import LANES, larger, load, multiply_add, negative, splat, totals, where_positive
from solver.kernels.team import Team

# Covers the rounding of float64 sums of up to several million terms.
_SUMMING_ERROR = 1e-9


@inlined
def block_of(relaxation: Relaxation, group: int) -> tuple[int, int, int]:
    """A group's first lane, its number of lanes, and its first multiplier."""
    first = relaxation.first_lane[group]
    return first, relaxation.first_lane[group + 1] - first, first * len(relaxation.through)


@inlined
def _price_links(
    relaxation: Relaxation, duals: Duals, links: Ints, chunk: int, group: int, steer: bool
) -> None:
    first, width, base = block_of(relaxation, group)
    origin, unit_cost = relaxation.origin[group], relaxation.unit_cost[relaxation.tariff[group]]
    savings, softness = duals.chunk_savings[chunk], duals.chunk_softness[chunk]
    zero = splat(0.0)
    for position in range(len(links)):
        slot = 2 * links[position]
        tail, head = relaxation.ends[slot], relaxation.ends[slot + 1]
        cost_on, cost_back = splat(-unit_cost[slot]), splat(-unit_cost[slot + 1])
        on = back = soft_on = soft_back = zero
        for lane in range(0, width, LANES):
            rise = load(duals.multipliers, base + head * width + lane)
            rise -= load(duals.multipliers, base + tail * width + lane)
            amount = load(relaxation.amount, first + lane)
            saved_on = multiply_add(amount, cost_on, rise)
            saved_back = multiply_add(amount, cost_back, negative(rise))
            on, back = on + larger(saved_on, zero), back + larger(saved_back, zero)
            if steer:
                soft = load(duals.softness, first + lane)
                soft_on += where_positive(saved_on, soft)
                soft_back += where_positive(saved_back, soft)
        forward, backward, forward_soft, backward_soft = totals(on, back, soft_on, soft_back)
        if (unit_cost[slot] == NO_ARC) | ((tail != origin) & (not relaxation.through[tail])):
            forward = np.float32(0)
        if (unit_cost[slot + 1] == NO_ARC) | ((head != origin) & (not relaxation.through[head])):
            backward = np.float32(0)
        savings[position] += max(forward, backward)
        if steer:
            softness[position] += (forward_soft if forward >= backward else backward_soft) * (
                forward + backward > 0
            )
            share = _forward_share(forward, backward, forward_soft + backward_soft)
            duals.forward_share[group * len(links) + position] = share


@inlined
def _forward_share(forward: float, backward: float, softness: float) -> float:
    """All to the direction that saves more (33, 34), but split when the two are within the softness."""
    if backward == 0:
        return 1.0 if forward > 0 else UNUSED
    if forward == 0:
        return 0.0
    if softness == 0:
        return 1.0 if forward >= backward else 0.0
    return min(max(0.5 + (forward - backward) / softness, 0.0), 1.0)


@inner
def price_group(
    relaxation: Relaxation, duals: Duals, links: Ints, chunk: int, group: int, steer: bool
) -> None:
    """Add a group to its chunk's sums. With `steer`, also note what the next step needs."""
    if group == relaxation.first_group[chunk]:
        duals.chunk_savings[chunk, : len(links)] = 0.0
        duals.chunk_softness[chunk, : len(links) * steer] = 0.0
        duals.chunk_sums[chunk, SPAN] = duals.chunk_sums[chunk, SPAN_SIZE] = 0.0
    # Two calls, so that each is compiled for its own case.
    if steer:
        _price_links(relaxation, duals, links, chunk, group, True)
    else:
        _price_links(relaxation, duals, links, chunk, group, False)

    first, width, base = block_of(relaxation, group)
    span = size = 0.0
    for lane in range(width):
        end = duals.multipliers[base + relaxation.destination[first + lane] * width + lane]
        rise = (0.0 + end) - duals.multipliers[base + relaxation.origin[group] * width + lane]
        span, size = span + rise, size + abs(rise)
    duals.chunk_sums[chunk, SPAN] += span
    duals.chunk_sums[chunk, SPAN_SIZE] += size


@kernel
def price_chunks(relaxation: Relaxation, duals: Duals, links: Ints, steer: bool) -> None:
    """Price chunks until none is left. The sums are incomplete after a halt."""
    while True:
        chunk = fetch_add(duals.board, NEXT_CHUNK, 1)
        if chunk >= len(duals.chunk_sums):
            return
        for group in range(relaxation.first_group[chunk], relaxation.first_group[chunk + 1]):
            if not read(duals.halt, 0):
                price_group(relaxation, duals, links, chunk, group, steer)


@kernel
def weigh(relaxation: Relaxation, duals: Duals, links: Ints, weight: Floats) -> float:
    """Fill in the weights of the links just priced, and return the bound's constant term.

    Neither is ever above its exact value.
    """
    span = size = 0.0
    weight[: len(links)] = 0.0
    for chunk in range(len(duals.chunk_sums)):
        span, size = span + duals.chunk_sums[chunk, SPAN], size + duals.chunk_sums[chunk, SPAN_SIZE]
        for position in range(len(links)):
            weight[position] += duals.chunk_savings[chunk, position]
    for position in range(len(links)):
        build_cost = relaxation.build_cost[links[position]] * (1 - _SUMMING_ERROR)
        weight[position] = build_cost - weight[position] * relaxation.inflation
    return span - size * _SUMMING_ERROR


def price(
    relaxation: Relaxation, duals: Duals, links: Ints, team: Team, *, steer: bool
) -> tuple[float, Floats]:
    """Return the bound's constant term and the weights of `links`; the term is −∞ after a halt."""
    duals.board[NEXT_CHUNK] = 0
    team.together(lambda _: price_chunks(relaxation, duals, links, steer), len(duals.imbalance))
    weight = np.empty(len(links))
    span = weigh(relaxation, duals, links, weight)
    return -np.inf if duals.halt[0] else span, weight
