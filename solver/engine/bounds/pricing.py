"""What the demands would save on each link: equations 17 and 32 of the paper."""

from typing import Any

import numpy as np

from solver.engine.bounds.duals import LINKS_AT_A_TIME, NEXT_CHUNK, SPAN, SPAN_SIZE, UNUSED, Duals
from solver.engine.bounds.relaxation import ANYONE, LinkList, Relaxation
from solver.engine.kernels.atomics import fetch_add, read
from solver.engine.kernels.compiler import inlined, inner, kernel
from solver.engine.kernels.lanes import (
    LANES,
    add_where_positive,
    load,
    multiply_add,
    negative,
    prefetch,
    splat,
    store_totals,
)
from solver.engine.kernels.team import Team
from solver.network.dtypes import Floats, Singles

# Covers the rounding of float64 sums of up to several million terms.
_SUMMING_ERROR = 1e-9


@inlined
def block_of(relaxation: Relaxation, group: int) -> tuple[int, int, int]:
    """A group's first lane, its number of lanes, and its first multiplier."""
    first = relaxation.first_lane[group]
    return first, relaxation.first_lane[group + 1] - first, first * relaxation.nodes


@inlined
def _sum_savings(
    block: Singles,
    amount: Singles,
    softness: Singles,
    ends: Any,
    gain_rate: Singles,
    sums: Singles,
    steer: bool,
) -> None:
    """Per link, four sums: the savings each way, and the softness of the demands that make them."""
    width, zero = len(amount), splat(0.0)
    for position in range(len(ends) // 2):
        tail, head = ends[2 * position] * width, ends[2 * position + 1] * width
        rate_on, rate_back = splat(gain_rate[2 * position]), splat(gain_rate[2 * position + 1])
        on = back = soft_on = soft_back = zero
        lane = 0
        while True:
            rise = load(block, head + lane) - load(block, tail + lane)
            saved_on = multiply_add(load(amount, lane), rate_on, rise)
            saved_back = multiply_add(load(amount, lane), rate_back, negative(rise))
            on = add_where_positive(saved_on, on, saved_on)
            back = add_where_positive(saved_back, back, saved_back)
            if steer:
                soft_on = add_where_positive(saved_on, soft_on, load(softness, lane))
                soft_back = add_where_positive(saved_back, soft_back, load(softness, lane))
            lane += LANES
            if lane == width:
                break
        store_totals(sums, 4 * position, on, back, soft_on, soft_back)


@inlined
def _gated(sums: Singles, gate: Any, origin: int, position: int, direction: int) -> Any:
    allowed = gate[2 * position + direction]
    return sums[4 * position + direction] * np.float32((allowed == ANYONE) | (allowed == origin))


@inlined
def _steer(sums: Singles, gate: Any, origin: int, softness: Floats, forward_share: Singles) -> None:
    """Give a link to the direction that saves more (33, 34), but split it when the two are close."""
    zero, half, one, tiny = np.float32(0), np.float32(0.5), np.float32(1), np.float32(1e-37)
    for position in range(len(forward_share)):
        on, back = _gated(sums, gate, origin, position, 0), _gated(sums, gate, origin, position, 1)
        soft_on, soft_back = sums[4 * position + 2], sums[4 * position + 3]
        softness[position] += (soft_on if on >= back else soft_back) if on + back > zero else zero
        share = min(max(half + (on - back + tiny) / (soft_on + soft_back + tiny), zero), one)
        share = share if on > zero else zero
        forward_share[position] = share if back > zero else one if on > zero else np.float32(UNUSED)


@inner
def price_group(
    relaxation: Relaxation, duals: Duals, links: LinkList, chunk: int, group: int, member: int, steer: bool
) -> None:
    """Add a group to its chunk's sums. With `steer`, also note what the next step needs."""
    count, origin = len(links.link), relaxation.origin[group]
    if group == relaxation.first_group[chunk]:
        duals.chunk_savings[chunk, :count] = 0.0
        duals.chunk_softness[chunk, : count * steer] = 0.0
        duals.chunk_sums[chunk, SPAN] = duals.chunk_sums[chunk, SPAN_SIZE] = 0.0

    first, width, base = block_of(relaxation, group)
    block, sums = duals.multipliers[base:], duals.link_sums[member]
    amount, softness = relaxation.amount[first : first + width], duals.softness[first:]
    for start in range(0, count, LINKS_AT_A_TIME):
        stop = min(start + LINKS_AT_A_TIME, count)
        ends, gate = links.ends[2 * start : 2 * stop], links.gate[2 * start : 2 * stop]
        gain_rate = links.gain_rate[relaxation.tariff[group]][2 * start :]
        # Two calls, so that each is compiled for its own case.
        if steer:
            _sum_savings(block, amount, softness, ends, gain_rate, sums, True)
            shares = duals.forward_share[group * count + start : group * count + stop]
            _steer(sums, gate, origin, duals.chunk_softness[chunk][start:], shares)
        else:
            _sum_savings(block, amount, softness, ends, gain_rate, sums, False)
        savings = duals.chunk_savings[chunk][start:stop]
        for position in range(len(savings)):
            savings[position] += max(
                _gated(sums, gate, origin, position, 0), _gated(sums, gate, origin, position, 1)
            )

    span = size = 0.0
    for lane in range(width):
        end = block[relaxation.destination[first + lane] * width + lane]
        rise = np.float64(end) - np.float64(block[origin * width + lane])
        span, size = span + rise, size + abs(rise)
    duals.chunk_sums[chunk, SPAN] += span
    duals.chunk_sums[chunk, SPAN_SIZE] += size


@kernel
def price_chunks(relaxation: Relaxation, duals: Duals, links: LinkList, member: int, steer: bool) -> None:
    """Price chunks until none is left. The sums are incomplete after a halt."""
    while True:
        chunk = fetch_add(duals.board, NEXT_CHUNK, 1)
        if chunk >= len(duals.chunk_sums):
            return
        for group in range(relaxation.first_group[chunk], relaxation.first_group[chunk + 1]):
            if not read(duals.halt, 0):
                # Links jump about the block, so it is fetched in order first.
                _, width, base = block_of(relaxation, group)
                for at in range(base, base + relaxation.nodes * width, LANES):
                    prefetch(duals.multipliers, at)
                price_group(relaxation, duals, links, chunk, group, member, steer)


@kernel
def weigh(relaxation: Relaxation, duals: Duals, links: LinkList, weight: Floats) -> float:
    """Fill in the weights of the links just priced, and return the bound's constant term.

    Neither is ever above its exact value.
    """
    span = size = 0.0
    weight[: len(links.link)] = 0.0
    for chunk in range(len(duals.chunk_sums)):
        span, size = span + duals.chunk_sums[chunk, SPAN], size + duals.chunk_sums[chunk, SPAN_SIZE]
        for position in range(len(links.link)):
            weight[position] += duals.chunk_savings[chunk, position]
    for position in range(len(links.link)):
        build_cost = links.build_cost[position] * (1 - _SUMMING_ERROR)
        weight[position] = build_cost - weight[position] * relaxation.inflation
    return span - size * _SUMMING_ERROR


def price(
    relaxation: Relaxation, duals: Duals, links: LinkList, team: Team, *, steer: bool
) -> tuple[float, Floats]:
    """Return the bound's constant term and the weights of `links`; the term is −∞ after a halt."""
    duals.board[NEXT_CHUNK] = 0
    team.together(lambda member: price_chunks(relaxation, duals, links, member, steer), len(duals.imbalance))
    weight = np.empty(len(links.link))
    span = weigh(relaxation, duals, links, weight)
    return -np.inf if duals.halt[0] else span, weight
