"""How far the relaxed flows are from being conserved: equations 33 to 35 of the paper."""

import numpy as np

from solver.engine.bounds.dense.duals import Duals
from solver.engine.bounds.dense.pricing import block_of
from solver.engine.bounds.dense.relaxation import Relaxation
from solver.engine.bounds.dynamics import UNUSED
from solver.engine.bounds.links import LinkList
from solver.engine.kernels.compiler import inner
from solver.engine.kernels.lanes import (
    LANES,
    larger,
    load,
    multiply_add,
    negative,
    smaller,
    splat,
    store,
    total,
)
from solver.network.dtypes import Floats, Ints


@inner
def find_imbalance(
    relaxation: Relaxation,
    duals: Duals,
    links: LinkList,
    opened: Ints,
    fractional: Floats,
    group: int,
    member: int,
) -> float:
    """Add a group's unmet demand at each node to the member's scratch, which must be zero.

    `opened` lists the positions that are at all open. Return the savings that the flows earn.
    """
    first, width, base = block_of(relaxation, group)
    imbalance, degree = duals.imbalance[member], duals.open_degree[member]
    block, amount, sharpness = duals.multipliers[base:], relaxation.amount[first:], duals.sharpness[first:]
    unit_gain, forward_share = (
        links.unit_gain[relaxation.cost_class[group]],
        duals.forward_share[group * len(links.link) :],
    )
    forgone = 0.0
    for lane in range(width):
        start, end = (
            relaxation.source[first + lane] * width + lane,
            relaxation.destination[first + lane] * width + lane,
        )
        served, excess = 1.0, block[end] - block[start] - relaxation.cap[first + lane]
        if excess > 0:
            served = max(1 - excess * sharpness[lane], 0.0)
            forgone += served * excess
        imbalance[end] += served
        imbalance[start] -= served
    degree[:] = 0

    # Listing the links in use first keeps an unpredictable branch out of the main loop.
    used, count = duals.used[member], np.uint32(0)
    for position in opened:
        used[count] = position
        count = np.uint32(count + (forward_share[np.uint32(position)] != UNUSED))

    zero, one = splat(0.0), splat(1.0)
    earned = zero
    for position in used[:count]:
        share, open_share = forward_share[position], np.float32(fractional[position])
        tail, head = links.ends[2 * position], links.ends[2 * position + 1]
        degree[tail] += open_share
        degree[head] += open_share
        gain_on, gain_back = splat(unit_gain[2 * position]), splat(unit_gain[2 * position + 1])
        open_on, open_back = splat(open_share * share), splat(open_share - open_share * share)
        earned_here, lane = zero, 0
        while True:
            at_tail, at_head = tail * width + lane, head * width + lane
            rise = load(block, at_head) - load(block, at_tail)
            saved_on = larger(multiply_add(load(amount, lane), gain_on, rise), zero)
            saved_back = larger(multiply_add(load(amount, lane), gain_back, negative(rise)), zero)
            on = smaller(saved_on * load(sharpness, lane), one) * open_on
            back = smaller(saved_back * load(sharpness, lane), one) * open_back
            earned_here += multiply_add(on, saved_on, back * saved_back)
            store(imbalance, at_head, load(imbalance, at_head) - (on - back))
            store(imbalance, at_tail, load(imbalance, at_tail) + (on - back))
            lane += LANES
            if lane == width:
                break
        earned += earned_here
    return float(total(earned)) - forgone
