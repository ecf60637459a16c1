"""What the demands would save on each link: equations 17 and 32 of the paper."""

from typing import Any

import numpy as np

from solver.engine.bounds.dense.duals import LINKS_AT_A_TIME, NEXT_CHUNK, SPAN, SPAN_SIZE, Duals
from solver.engine.bounds.dense.relaxation import Relaxation
from solver.engine.bounds.dynamics import forward_share
from solver.engine.bounds.links import ANYONE, LinkList
from solver.engine.bounds.scaling import SUMMING_ERROR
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
    unit_gain: Singles,
    sums: Singles,
    steer: bool,
) -> None:
    """Per link, four sums: the savings each way, and the softness of the demands that make them."""
    width, zero = len(amount), splat(0.0)
    for position in range(len(ends) // 2):
        tail, head = ends[2 * position] * width, ends[2 * position + 1] * width
        gain_on, gain_back = splat(unit_gain[2 * position]), splat(unit_gain[2 * position + 1])
        on = back = soft_on = soft_back = zero
        lane = 0
        while True:
            rise = load(block, head + lane) - load(block, tail + lane)
            saved_on = multiply_add(load(amount, lane), gain_on, rise)
            saved_back = multiply_add(load(amount, lane), gain_back, negative(rise))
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
def _steer(sums: Singles, gate: Any, origin: int, softness: Floats, shares: Singles) -> None:
    for position in range(len(shares)):
        on, back = _gated(sums, gate, origin, position, 0), _gated(sums, gate, origin, position, 1)
        soft_on, soft_back = sums[4 * position + 2], sums[4 * position + 3]
        softness[position] += (soft_on if on >= back else soft_back) if on + back > 0 else np.float32(0)
        shares[position] = forward_share(on, back, soft_on + soft_back)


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
        unit_gain = links.unit_gain[relaxation.cost_class[group]][2 * start :]
        # Two calls, so that each is compiled for its own case.
        if steer:
            _sum_savings(block, amount, softness, ends, unit_gain, sums, True)
            shares = duals.forward_share[group * count + start : group * count + stop]
            _steer(sums, gate, origin, duals.chunk_softness[chunk][start:], shares)
        else:
            _sum_savings(block, amount, softness, ends, unit_gain, sums, False)
        savings = duals.chunk_savings[chunk][start:stop]
        for position in range(len(savings)):
            savings[position] += max(
                _gated(sums, gate, origin, position, 0), _gated(sums, gate, origin, position, 1)
            )

    span = size = 0.0
    for lane in range(width):
        end = block[relaxation.destination[first + lane] * width + lane]
        start = block[relaxation.source[first + lane] * width + lane]
        rise = min(np.float64(end) - np.float64(start), relaxation.cap[first + lane])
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
def add_up_chunks(relaxation: Relaxation, duals: Duals, count: int, steer: bool) -> float:
    """Leave the totals for the links just priced in the first chunk's rows, and return the constant term.

    The term is never above its exact value, nor the savings below theirs.
    """
    span, size = duals.chunk_sums[0, SPAN], duals.chunk_sums[0, SPAN_SIZE]
    savings, softness = duals.chunk_savings[0], duals.chunk_softness[0]
    for chunk in range(1, len(duals.chunk_sums)):
        span, size = span + duals.chunk_sums[chunk, SPAN], size + duals.chunk_sums[chunk, SPAN_SIZE]
        for position in range(count):
            savings[position] += duals.chunk_savings[chunk, position]
        for position in range(count * steer):
            softness[position] += duals.chunk_softness[chunk, position]
    for position in range(count):
        savings[position] *= relaxation.inflation
    return float(span - size * SUMMING_ERROR)


def price(
    relaxation: Relaxation, duals: Duals, links: LinkList, team: Team, *, steer: bool
) -> tuple[float, Floats, Floats]:
    """Return the bound's constant term, which is −∞ after a halt, and views of the savings and softness."""
    duals.board[NEXT_CHUNK], count = 0, len(links.link)
    team.together(lambda member: price_chunks(relaxation, duals, links, member, steer), len(duals.imbalance))
    span = add_up_chunks(relaxation, duals, count, steer)
    return -np.inf if duals.halt[0] else span, duals.chunk_savings[0, :count], duals.chunk_softness[0, :count]
