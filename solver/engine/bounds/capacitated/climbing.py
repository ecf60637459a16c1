"""The steps: flows over the open links, how far they are from being conserved, and the move."""

import numpy as np

from solver.engine.bounds.capacitated.arrays import TYPICAL_SOFTNESS, CapacitatedDuals, CapacitatedRelaxation
from solver.engine.bounds.capacitated.cut_multipliers import CutDuals, Subsidies, step_cut_multipliers
from solver.engine.bounds.capacitated.knapsack import BOTH, may_take
from solver.engine.bounds.capacitated.pricing import price_choices
from solver.engine.bounds.dynamics import SPARE_DEGREE, Dynamics, accelerate
from solver.engine.bounds.fractional import WorkingSet, set_fractional_design, set_reduced_costs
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
    relaxation: CapacitatedRelaxation,
    duals: CapacitatedDuals,
    work: WorkingSet,
    cut_duals: CutDuals,
    dynamics: Dynamics,
    trace: Floats,
) -> None:
    """Every few steps, and the last, price all choices. The steps before one share its bound."""
    proven = 0
    for row in range(len(trace)):
        unearned = set_fractional_design(work, dynamics.drift) + _set_out(relaxation, duals)
        for position, choice in enumerate(work.choice):
            if work.fractional[position] > 0:
                unearned += work.fractional[position] * duals.bias[choice]
                for slot in range(2 * relaxation.first_link[choice], 2 * relaxation.first_link[choice + 1]):
                    unearned -= _cross(
                        relaxation, duals, cut_duals.subsidies, slot, work.fractional[position]
                    )
        _step(relaxation, duals, dynamics)
        looks, softness = row % _STEPS_PER_LOOK_AT_SLACK_CUTS == 1, duals.scratch[TYPICAL_SOFTNESS]
        unearned -= step_cut_multipliers(cut_duals, work, dynamics, len(relaxation.amount), softness, looks)

        near_only = (len(trace) - 1 - row) % _STEPS_PER_PROOF > 0
        span = price_choices(relaxation, duals, work, cut_duals, near_only)
        if span == -np.inf:
            return
        bound, trace[row, 1] = span + set_reduced_costs(work, YES), unearned
        while proven <= row and not near_only:
            trace[proven, 0], proven = bound, proven + 1


@inlined
def _set_out(relaxation: CapacitatedRelaxation, duals: CapacitatedDuals) -> float:
    """Put each demand into the imbalance, as far as it is served. Return what serving it forgoes."""
    width, forgone = len(relaxation.amount), 0.0
    for lane in range(width):
        start, end = relaxation.origin[lane] * width + lane, relaxation.destination[lane] * width + lane
        excess = max(duals.multipliers[end] - duals.multipliers[start] - relaxation.cap[lane], 0.0)
        served = max(1 - excess * duals.sharpness[lane], 0.0)
        forgone += served * excess
        duals.imbalance[end] += served
        duals.imbalance[start] -= served
    return forgone


@inlined
def _cross(
    relaxation: CapacitatedRelaxation,
    duals: CapacitatedDuals,
    subsidies: Subsidies,
    slot: int,
    fractional: float,
) -> float:
    """Send the demands that gain by it over the slot. Return what they earn, the toll included."""
    width, bands, toll = len(relaxation.amount), len(relaxation.band_origin), duals.toll[slot]
    tail, head = relaxation.links.ends[slot] * width, relaxation.links.ends[slot ^ 1] * width
    zero, one, row = splat(0.0), splat(1.0), subsidies.row_start[slot]
    earned, imbalance, degree = zero, duals.imbalance, duals.degree
    for band in range(bands):
        if not may_take(relaxation, band, slot):
            continue
        share = duals.forward_share[slot // 2 * bands + band]
        open_share = splat(fractional * (1.0 if share == BOTH else 1 - share if slot & 1 else share))
        gain = splat(relaxation.links.unit_gain[relaxation.band_class[band], slot] - toll)
        lane, end = relaxation.first_lane[band], relaxation.first_lane[band + 1]
        while lane < end:
            amount = load(relaxation.amount, lane)
            rise = load(duals.multipliers, head + lane) - load(duals.multipliers, tail + lane)
            saved = multiply_add(amount, gain + load(subsidies.per_unit, row + lane), rise)
            ramp = saved * load(duals.sharpness, lane)
            flow = smaller(larger(ramp, zero), one) * open_share
            counts = where_positive(ramp + splat(_NEAR), splat(fractional))
            earned = multiply_add(flow, saved, earned)
            store(imbalance, head + lane, load(imbalance, head + lane) - flow)
            store(imbalance, tail + lane, load(imbalance, tail + lane) + flow)
            store(degree, head + lane, load(degree, head + lane) + counts)
            store(degree, tail + lane, load(degree, tail + lane) + counts)
            if row:
                store(subsidies.flow, row + lane, flow * amount)
                store(subsidies.stiffness, row + lane, counts * load(duals.stiffness, lane))
            lane += LANES
    return float(total(earned) + (fractional * toll * relaxation.capacity[slot // 2] if toll else 0.0))


@inlined
def _step(relaxation: CapacitatedRelaxation, duals: CapacitatedDuals, dynamics: Dynamics) -> None:
    width, zero = len(relaxation.amount), splat(0.0)
    for node in range(relaxation.nodes):
        for lane in range(0, width, LANES):
            at = node * width + lane
            step = splat(_STEP) * load(duals.softness, lane) / (load(duals.degree, at) + splat(SPARE_DEGREE))
            velocity, moved = accelerate(dynamics, load(duals.velocity, at), load(duals.imbalance, at), step)
            store(duals.imbalance, at, zero)
            store(duals.degree, at, zero)
            store(duals.velocity, at, velocity)
            store(duals.multipliers, at, load(duals.multipliers, at) + moved)
