"""What the demands would save on one link, at the tolls that keep them within its capacity."""

from typing import NamedTuple

import numpy as np

from solver.engine.bounds.capacitated.arrays import POOLED, CapacitatedDuals, CapacitatedRelaxation
from solver.engine.bounds.capacitated.cut_multipliers import Subsidies
from solver.engine.bounds.dynamics import forward_share
from solver.engine.bounds.links import ANYONE
from solver.engine.bounds.scaling import HUGE, TINY
from solver.engine.kernels.compiler import inlined
from solver.engine.kernels.lanes import (
    LANES,
    add_where_positive,
    larger,
    load,
    multiply_add,
    smaller,
    splat,
    store_totals,
)

BOTH = -1.0
"""For the forward share of a band that is held to neither direction."""
_MOST_TRIALS = 8
# Within this share of the capacity, a last Newton step is taken on trust.
_NEAR_ENOUGH = 0.05


class Use(NamedTuple):
    """Of a link in one direction, at its toll."""

    savings: float
    softness: float
    flow: float
    slope: float
    """The flow that one more unit of toll would take off."""


class Bracket(NamedTuple):
    toll: float
    low: float
    high: float
    is_settled: bool


@inlined
def price_link(
    relaxation: CapacitatedRelaxation, duals: CapacitatedDuals, subsidies: Subsidies, link: int
) -> tuple[float, float]:
    """Return the savings, never too low, and the softness of the demands that make them."""
    capacity, savings, softness = relaxation.capacity[link], np.inf, 0.0
    on = Bracket(np.float64(duals.toll[2 * link]), -1.0, np.inf, False)
    back = Bracket(np.float64(duals.toll[2 * link + 1]), -1.0, np.inf, False)
    for _ in range(_MOST_TRIALS):
        duals.toll[2 * link], duals.toll[2 * link + 1] = on.toll, back.toll
        use_on, use_back = _uses(relaxation, duals, subsidies, link)
        tolls, softness = on.toll + back.toll, use_on.softness + use_back.softness
        savings = min(savings, use_on.savings + use_back.savings + (tolls * capacity if tolls else 0.0))
        on, back = _next_toll(on, use_on, capacity), _next_toll(back, use_back, capacity)
        if on.is_settled and back.is_settled:
            duals.toll[2 * link], duals.toll[2 * link + 1] = on.toll, back.toll
            break
    return savings * relaxation.inflation, softness


@inlined
def may_take(relaxation: CapacitatedRelaxation, band: int, slot: int) -> bool:
    gate = relaxation.links.gate[slot]
    return bool((gate == ANYONE) | (gate == relaxation.band_origin[band]))


@inlined
def _uses(
    relaxation: CapacitatedRelaxation, duals: CapacitatedDuals, subsidies: Subsidies, link: int
) -> tuple[Use, Use]:
    """A group's savings count in one direction only."""
    bands = len(relaxation.band_origin)
    all_on = all_back = Use(0.0, 0.0, 0.0, 0.0)
    for band in range(bands):
        on = _use_by(relaxation, duals, subsidies, band, 2 * link)
        back = _use_by(relaxation, duals, subsidies, band, 2 * link + 1)
        if back.savings == 0 or on.savings == 0 or relaxation.band_origin[band] == POOLED:
            duals.forward_share[link * bands + band] = BOTH
            all_on, all_back = _added(all_on, on, 1.0, 1.0), _added(all_back, back, 1.0, 1.0)
            continue
        softness, goes_on = on.softness + back.softness, 1.0 * (on.savings >= back.savings)
        share = np.float64(forward_share(on.savings, back.savings, softness))
        duals.forward_share[link * bands + band] = share
        all_on, all_back = _added(all_on, on, goes_on, share), _added(all_back, back, 1 - goes_on, 1 - share)
    return all_on, all_back


@inlined
def _use_by(
    relaxation: CapacitatedRelaxation, duals: CapacitatedDuals, subsidies: Subsidies, band: int, slot: int
) -> Use:
    if not may_take(relaxation, band, slot):
        return Use(0.0, 0.0, 0.0, 0.0)
    width, ends, row = len(relaxation.amount), relaxation.links.ends, subsidies.row_start[slot]
    tail, head = ends[slot] * width, ends[slot ^ 1] * width
    gain = splat(relaxation.links.unit_gain[relaxation.band_class[band], slot] - duals.toll[slot])
    zero, one = splat(0.0), splat(1.0)
    savings = softness = flow = slope = zero
    lane, end = relaxation.first_lane[band], relaxation.first_lane[band + 1]
    while lane < end:
        amount = load(relaxation.amount, lane)
        rise = load(duals.multipliers, head + lane) - load(duals.multipliers, tail + lane)
        saved = larger(multiply_add(amount, gain + load(subsidies.per_unit, row + lane), rise), zero)
        taken = smaller(saved * load(duals.sharpness, lane), one)
        savings += saved
        flow = multiply_add(amount, taken, flow)
        softness = add_where_positive(saved, softness, load(duals.softness, lane))
        slope = add_where_positive(smaller(taken, one - taken), slope, load(duals.stiffness, lane))
        lane += LANES
    sums = duals.scratch
    store_totals(sums, 0, savings, softness, flow, slope)
    return Use(np.float64(sums[0]), np.float64(sums[1]), np.float64(sums[2]), np.float64(sums[3]))


@inlined
def _added(use: Use, more: Use, counted: float, share: float) -> Use:
    return Use(
        use.savings + counted * more.savings,
        use.softness + counted * more.softness,
        use.flow + share * more.flow,
        use.slope + share * more.slope,
    )


@inlined
def _next_toll(bracket: Bracket, use: Use, capacity: float) -> Bracket:
    """Newton's method, kept inside what is known."""
    toll, low, high, _ = bracket
    excess = use.flow - capacity
    if excess <= 0 and toll == 0:
        return Bracket(toll, low, high, True)
    guess = max(toll + excess / (use.slope + 1e-300), 0.0)
    if abs(excess) <= _NEAR_ENOUGH * capacity * (1 if use.slope else 0.1):
        return Bracket(_as_stored(guess) if use.slope else toll, low, high, True)
    low, high = (toll, high) if excess > 0 else (low, toll)
    if excess > 0:
        # Where the slope says little, the mean saving per unit says how far the toll may have to go.
        guess = min(guess, toll + use.savings / use.flow * (1 if use.slope else excess / use.flow))
    elif use.slope == 0 and low < 0:
        guess = toll * max(2 * use.flow / capacity - 1, 0.0)
    if not low < guess < high:
        guess = (max(low, 0.0) + high) / 2 if high < np.inf else 2 * toll
    return Bracket(_as_stored(guess), low, high, False)


@inlined
def _as_stored(toll: float) -> float:
    return float(np.float64(np.float32(min(toll, HUGE) if toll > TINY else 0.0)))
