"""The steps: flows over the open links, how far they are from being conserved, and the move."""

import numpy as np

from solver.engine.bounds.dynamics import SPARE_DEGREE, Dynamics, accelerate
from solver.engine.bounds.opening import WorkingSet, open_choices, weigh_choices
from solver.engine.bounds.tolled.arrays import TYPICAL_SOFTNESS, Lanework, Prices
from solver.engine.bounds.tolled.bounties import Bounties, Subsidies, step_bounties
from solver.engine.bounds.tolled.knapsack import BOTH, may_take
from solver.engine.bounds.tolled.pricing import price_choices
from solver.engine.kernels.compiler import YES, inlined, kernel
from solver.engine.kernels.lanes import (
    LANES,
    larger,
    load,
    multiply_add,
    smaller,
    splat,
    store,
    total,
    where_positive,
)
from solver.network.dtypes import Floats

# Shorter than without tolls and cuts, which move at the same time.
_STEP = 0.8
# A demand is near to using a link when it is this share of its softness short of a saving.
_NEAR = 0.3
_STEPS_PER_PROOF, _STEPS_PER_LOOK_AT_SLACK_CUTS = 5, 4


@kernel
def climb(
    lanework: Lanework,
    prices: Prices,
    work: WorkingSet,
    bounties: Bounties,
    dynamics: Dynamics,
    trace: Floats,
) -> None:
    """Every few steps, and the last, price all choices. The steps before one share its bound."""
    proven = 0
    for row in range(len(trace)):
        unearned = open_choices(work, dynamics.drift) + _set_out(lanework, prices)
        for position, choice in enumerate(work.choice):
            if work.opening[position] > 0:
                unearned += work.opening[position] * prices.bias[choice]
                for slot in range(2 * lanework.first_link[choice], 2 * lanework.first_link[choice + 1]):
                    unearned -= _cross(lanework, prices, bounties.subsidies, slot, work.opening[position])
        _step(lanework, prices, dynamics)
        looks, softness = row % _STEPS_PER_LOOK_AT_SLACK_CUTS == 1, prices.scratch[TYPICAL_SOFTNESS]
        unearned -= step_bounties(bounties, work, dynamics, len(lanework.amount), softness, looks)

        near_only = (len(trace) - 1 - row) % _STEPS_PER_PROOF > 0
        span = price_choices(lanework, prices, work, bounties, near_only)
        if span == -np.inf:
            return
        bound, trace[row, 1] = span + weigh_choices(work, YES), unearned
        while proven <= row and not near_only:
            trace[proven, 0], proven = bound, proven + 1


@inlined
def _set_out(lanework: Lanework, prices: Prices) -> float:
    """Put each demand into the imbalance, as far as it is served. Return what serving it forgoes."""
    width, forgone = len(lanework.amount), 0.0
    for lane in range(width):
        start, end = lanework.origin[lane] * width + lane, lanework.destination[lane] * width + lane
        excess = max(prices.multipliers[end] - prices.multipliers[start] - lanework.cap[lane], 0.0)
        served = max(1 - excess * prices.sharpness[lane], 0.0)
        forgone += served * excess
        prices.imbalance[end] += served
        prices.imbalance[start] -= served
    return forgone


@inlined
def _cross(lanework: Lanework, prices: Prices, subsidies: Subsidies, slot: int, opening: float) -> float:
    """Send the demands that gain by it over the slot. Return what they earn, the toll included."""
    width, bands, toll = len(lanework.amount), len(lanework.band_origin), prices.toll[slot]
    tail, head = lanework.links.ends[slot] * width, lanework.links.ends[slot ^ 1] * width
    zero, one, row = splat(0.0), splat(1.0), subsidies.row_start[slot]
    earned, imbalance, degree = zero, prices.imbalance, prices.degree
    for band in range(bands):
        if not may_take(lanework, band, slot):
            continue
        share = prices.forward_share[slot // 2 * bands + band]
        room = splat(opening * (1.0 if share == BOTH else 1 - share if slot & 1 else share))
        rate = splat(lanework.links.gain_rate[lanework.band_tariff[band], slot] - toll)
        lane, end = lanework.first_lane[band], lanework.first_lane[band + 1]
        while lane < end:
            amount = load(lanework.amount, lane)
            rise = load(prices.multipliers, head + lane) - load(prices.multipliers, tail + lane)
            saved = multiply_add(amount, rate + load(subsidies.per_unit, row + lane), rise)
            ramp = saved * load(prices.sharpness, lane)
            flow = smaller(larger(ramp, zero), one) * room
            counts = where_positive(ramp + splat(_NEAR), splat(opening))
            earned = multiply_add(flow, saved, earned)
            store(imbalance, head + lane, load(imbalance, head + lane) - flow)
            store(imbalance, tail + lane, load(imbalance, tail + lane) + flow)
            store(degree, head + lane, load(degree, head + lane) + counts)
            store(degree, tail + lane, load(degree, tail + lane) + counts)
            if row:
                store(subsidies.flow, row + lane, flow * amount)
                store(subsidies.stiffness, row + lane, counts * load(prices.stiffness, lane))
            lane += LANES
    return float(total(earned) + (opening * toll * lanework.capacity[slot // 2] if toll else 0.0))


@inlined
def _step(lanework: Lanework, prices: Prices, dynamics: Dynamics) -> None:
    width, zero = len(lanework.amount), splat(0.0)
    for node in range(lanework.nodes):
        for lane in range(0, width, LANES):
            at = node * width + lane
            step = (
                splat(_STEP) * load(prices.softness, lane) / (load(prices.degree, at) + splat(SPARE_DEGREE))
            )
            velocity, moved = accelerate(
                dynamics, load(prices.velocity, at), load(prices.imbalance, at), step
            )
            store(prices.imbalance, at, zero)
            store(prices.degree, at, zero)
            store(prices.velocity, at, velocity)
            store(prices.multipliers, at, load(prices.multipliers, at) + moved)
