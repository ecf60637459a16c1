"""Cuts in the relaxation. Each has a multiplier, which is paid to its choices and flows.

Any cut multipliers give a valid bound. They take the same kind of steps as the demands' multipliers.
"""

from typing import NamedTuple

import numpy as np

from solver.engine.bounds.capacitated.cuts import PackedCuts
from solver.engine.bounds.dynamics import LOOKAHEAD, Dynamics
from solver.engine.bounds.fractional import WorkingSet, ramp_width
from solver.engine.bounds.scaling import ROUNDING, SUMMING_ERROR
from solver.engine.kernels.compiler import inlined, kernel
from solver.engine.kernels.lanes import LANES, aligned_zeros, load, multiply_add, splat, store, two_totals
from solver.network.dtypes import Floats, Ints, Singles

# In units of a whole design's cost.
_DEAREST = 4.0
_STEP = 0.8
# A cut's curvature is at least that of this many typical choices; and a choice that is off its ramp by one
# width adds this much less to it.
_LEAST_CURVATURE, _FADING = 0.5, 0.3


class Subsidies(NamedTuple):
    """Each is [row][lane], but for `row_start`, which says where a slot's row begins."""

    row_start: Ints
    per_unit: Singles
    flow: Singles
    stiffness: Singles
    """The flow that one more unit of subsidy would bring."""


class CutDuals(NamedTuple):
    """One ascent's state. Steps see only the live cuts, over the positions of the working set."""

    cuts: PackedCuts
    subsidies: Subsidies
    cut_multiplier: Singles
    velocity: Floats
    live: Ints
    """The last entry is how many there are."""
    need: Floats
    first_member: Ints
    position: Ints
    coefficient: Floats
    first_term: Ints
    term: Ints
    position_of: Ints
    """Per choice."""
    give: Floats
    """Per position: how many cuts pay it; and in a step, how readily it follows them all."""
    sharing: Floats
    """Per row: how many cuts pay on it."""


def new_cut_duals(
    cuts: PackedCuts, row_of_slot: Ints, cut_multiplier: Singles, choices: int, width: int
) -> CutDuals:
    count, rows = len(cuts.need), int(row_of_slot.max(initial=0)) + 1
    return CutDuals(
        cuts=cuts,
        subsidies=Subsidies(row_of_slot * width, *(aligned_zeros(rows * width) for _ in range(3))),
        cut_multiplier=cut_multiplier,
        velocity=np.zeros(count),
        live=np.zeros(count + 1, np.int64),
        need=np.zeros(count),
        first_member=np.zeros(count + 1, np.int64),
        position=np.zeros_like(cuts.member),
        coefficient=np.zeros_like(cuts.coefficient),
        first_term=np.zeros(count + 1, np.int64),
        term=np.zeros_like(cuts.term_row),
        position_of=np.zeros(choices, np.int64),
        give=np.zeros(choices),
        sharing=np.zeros(rows),
    )


@kernel
def list_live_cuts(state: CutDuals, work: WorkingSet) -> None:
    """Forced choices go into the need. A cut that they satisfy is not live."""
    cuts, count = state.cuts, 0
    state.position_of[:] = -1
    for position, choice in enumerate(work.choice):
        state.position_of[choice] = position
    for cut in range(len(cuts.need)):
        members, terms, need = state.first_member[count], state.first_term[count], cuts.need[cut]
        for entry in range(cuts.first_member[cut], cuts.first_member[cut + 1]):
            position = state.position_of[cuts.member[entry]]
            if position >= 0 and work.forced[position]:
                need -= cuts.coefficient[entry]
            elif position >= 0:
                state.position[members], state.coefficient[members] = position, cuts.coefficient[entry]
                members += 1
        only_adds = True
        for term in range(cuts.first_term[cut], cuts.first_term[cut + 1]):
            if state.position_of[cuts.term_choice[term]] >= 0:
                state.term[terms], only_adds = term, only_adds and cuts.factor[term] > 0
                terms += 1
        if only_adds and need < 1e-6:
            state.cut_multiplier[cut] = state.velocity[cut] = 0
            continue
        # Coefficient tightening: no choice can then give more than is still needed.
        for entry in range(state.first_member[count], members * only_adds):
            state.coefficient[entry] = min(state.coefficient[entry], need)
        state.live[count], state.need[count] = cut, need
        count += 1
        state.first_member[count], state.first_term[count] = members, terms
    state.live[-1] = count


@inlined
def pay_flows(state: CutDuals, width: int) -> None:
    """Set the subsidies. Each part of one is raised by more than the rounding of their sum can take off."""
    cuts, per_unit, margin = state.cuts, state.subsidies.per_unit, (state.live[-1] + 12) * ROUNDING
    per_unit[:], state.sharing[:] = 0, 0
    for number in range(state.live[-1]):
        cut = state.live[number]
        for entry in range(
            state.first_term[number], state.first_term[number + 1] * (state.cut_multiplier[cut] > 0)
        ):
            term = state.term[entry]
            paid, row = state.cut_multiplier[cut] * cuts.factor[term], cuts.term_row[term]
            state.sharing[row] += 1
            for lane in range(0, width, LANES):
                counted, before = load(cuts.counted, cut * width + lane), load(per_unit, row * width + lane)
                after = multiply_add(splat(paid + abs(paid) * margin), counted, before)
                store(per_unit, row * width + lane, after)


@inlined
def pay_choices(state: CutDuals, work: WorkingSet) -> float:
    """Add the cut multipliers to the savings. Return what they add to the bound's constant term."""
    owed, state.give[:] = 0.0, 0
    for number in range(state.live[-1]):
        cut_multiplier = state.cut_multiplier[state.live[number]]
        owed += cut_multiplier * (state.need[number] - SUMMING_ERROR)
        for entry in range(state.first_member[number], state.first_member[number + 1] * (cut_multiplier > 0)):
            work.savings[state.position[entry]] += cut_multiplier * state.coefficient[entry]
            state.give[state.position[entry]] += 1
    return float(owed)


@inlined
def step_cut_multipliers(
    state: CutDuals, work: WorkingSet, dynamics: Dynamics, width: int, softness: float, looks_at_all: bool
) -> float:
    """Move each cut multiplier by how far its cut is broken. Return what the open choices had of them."""
    for position in range(len(work.choice) * (state.live[-1] > 0)):
        ramp = work.average[position] - work.reduced_cost[position] / ramp_width(work, position)
        beyond = max(-ramp, ramp - 1, 0.0)
        state.give[position] = (1 + state.give[position]) / (
            ramp_width(work, position) * (1 + _FADING * beyond * beyond)
        )
    paid = 0.0
    for number in range(state.live[-1]):
        cut = state.live[number]
        cut_multiplier = np.float64(state.cut_multiplier[cut])
        if not (cut_multiplier > 0 or looks_at_all):
            continue
        met, curvature = 0.0, _LEAST_CURVATURE * state.cuts.largest[cut] ** 2 / softness
        for entry in range(state.first_member[number], state.first_member[number + 1]):
            position, coefficient = state.position[entry], state.coefficient[entry]
            met += coefficient * work.fractional[position]
            curvature += coefficient * coefficient * state.give[position]
        carried, stiffness = _counted_flows(state, number, width)
        short, old = state.need[number] - met - carried, state.velocity[cut]
        kept = 1 - dynamics.friction - dynamics.braking * (short * old < 0)
        new = kept * old + _STEP * short / (curvature + stiffness)
        moved = min(max(cut_multiplier + new + LOOKAHEAD * (new - old), 0.0), _DEAREST)
        state.cut_multiplier[cut], state.velocity[cut] = moved, new * (0 < moved < _DEAREST)
        paid += cut_multiplier * met
    state.subsidies.flow[:], state.subsidies.stiffness[:] = 0, 0
    return float(paid)


@inlined
def _counted_flows(state: CutDuals, number: int, width: int) -> tuple[float, float]:
    """What flows add to a live cut, and to its curvature."""
    cuts, subsidies, first_lane = state.cuts, state.subsidies, state.live[number] * width
    flow = stiffness = splat(0.0)
    for entry in range(state.first_term[number], state.first_term[number + 1]):
        row, factor = cuts.term_row[state.term[entry]], cuts.factor[state.term[entry]]
        once, squared = splat(factor), splat(factor * factor * (1 + state.sharing[row]))
        for lane in range(0, width, LANES):
            counted, at = load(cuts.counted, first_lane + lane), row * width + lane
            flow = multiply_add(counted * once, load(subsidies.flow, at), flow)
            stiffness = multiply_add(counted * squared, load(subsidies.stiffness, at), stiffness)
    carried, stiff = two_totals(flow, stiffness)
    return float(np.float64(carried)), float(np.float64(stiff))
