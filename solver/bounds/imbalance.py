"""How far the relaxed flows are from being conserved: equations 33 to 35 of the paper."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.bounds.duals import UNUSED, Duals
from solver.bounds.pricing import block_of
from solver.bounds.relaxation import Relaxation
from solver.kernels.compiler import inner
from solver.kernels.lanes import LANES, larger, load, multiply_add, negative, smaller, splat, store, totals


@inner
def find_imbalance(
    relaxation: Relaxation, duals: Duals, links: Ints, opened: Ints, opening: Floats, group: int, member: int
) -> float:
    """Add a group's unmet demand at each node to the member's scratch, which must be zero.

    `opened` lists the positions whose opening is positive. Return the savings that the flows earn.
    """
    first, width, base = block_of(relaxation, group)
    imbalance, degree = duals.imbalance[member], duals.open_degree[member]
    unit_cost = relaxation.unit_cost[relaxation.tariff[group]]
    for lane in range(width):
        imbalance[relaxation.destination[first + lane] * width + lane] += 1
        imbalance[relaxation.origin[group] * width + lane] -= 1
    degree[:] = 0
    zero, one = splat(0.0), splat(1.0)
    earned = zero
    for position in opened:
        share = duals.forward_share[group * len(links) + position]
        if share == UNUSED:
            continue
        slot, room = 2 * links[position], np.float32(opening[position])
        tail, head = relaxation.ends[slot], relaxation.ends[slot + 1]
        degree[tail] += room
        degree[head] += room
        cost_on, cost_back = splat(-unit_cost[slot]), splat(-unit_cost[slot + 1])
        room_on, room_back = splat(room * share), splat(room - room * share)
        earned_here = zero
        for lane in range(0, width, LANES):
            at_tail, at_head = tail * width + lane, head * width + lane
            rise = load(duals.multipliers, base + at_head) - load(duals.multipliers, base + at_tail)
            amount, sharpness = load(relaxation.amount, first + lane), load(duals.sharpness, first + lane)
            saved_on = larger(multiply_add(amount, cost_on, rise), zero)
            saved_back = larger(multiply_add(amount, cost_back, negative(rise)), zero)
            on = smaller(saved_on * sharpness, one) * room_on
            back = smaller(saved_back * sharpness, one) * room_back
            earned_here += multiply_add(on, saved_on, back * saved_back)
            store(imbalance, at_head, load(imbalance, at_head) - (on - back))
            store(imbalance, at_tail, load(imbalance, at_tail) + (on - back))
        earned += earned_here
    return float(totals(earned, zero, zero, zero)[0])
