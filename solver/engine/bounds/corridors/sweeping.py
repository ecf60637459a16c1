"""One pass over a sheet: each block's imbalance, its step, and its savings, while it is in cache."""

from typing import Any

import numpy as np

from solver.engine.bounds.corridors.arrays import HEAD, TAIL, WAY, Blocks, Graphs, Scratch
from solver.engine.bounds.dynamics import SPARE_DEGREE, STEP, UNUSED, Dynamics, accelerate, forward_share
from solver.engine.bounds.fractional import WorkingSet
from solver.engine.bounds.scaling import ROUNDING, SUMMING_ERROR
from solver.engine.kernels.atomics import read
from solver.engine.kernels.compiler import inlined, kernel
from solver.engine.kernels.lanes import (
    LANES,
    Lanes,
    larger,
    load,
    multiply_add,
    prefetch,
    smaller,
    splat,
    store,
    total,
    two_totals,
    where_positive,
)
from solver.network.dtypes import Floats, Ints, Singles

# Per choice, a sheet's sums are the savings and softness one way, then the other way.
SUMS = 4
# Columns of a family's shares: how much of a choice is crossed forwards, and how much of it a layer has.
FORWARD_SHARE, LAYER_SHARE = range(2)
_INFLATION = 1 + 10 * ROUNDING
# An arc this many ramps short of saving counts towards a node's degree. With none, the steps would jitter.
_NEAR = 8.0


@kernel
def sweep(
    blocks: Blocks,
    graphs: Graphs,
    scratch: Scratch,
    fractional: Floats,
    shares: Singles,
    sums: Floats,
    dynamics: Dynamics,
    temperature: float,
    moving: bool,
    halt: Ints,
) -> tuple[float, float]:
    """Fill in `sums`, after a step if `moving`. Return the constant term, and what the flows earned."""
    span = earned = 0.0
    sums[:] = 0.0
    for group in range(len(blocks.group)):
        first, last = graphs.first_crossing[group], graphs.first_crossing[group + 1]
        for crossing in range(last - first):
            choice = graphs.crossing[first + crossing]
            if blocks.shared:
                share = shares[choice, FORWARD_SHARE]
                value = fractional[choice % len(fractional)] * shares[choice, LAYER_SHARE]
            else:
                share, value = graphs.forward_share[first + crossing], fractional[choice]
            open_share = value * (share != UNUSED)
            scratch.open_share[4 * crossing], scratch.open_share[4 * crossing + 2] = (
                open_share * share,
                open_share - open_share * share,
            )
            scratch.open_share[4 * crossing + 1] = scratch.open_share[4 * crossing + 3] = open_share
        scratch.open_share[0] = scratch.open_share[1] = 1
        scratch.sums[: 4 * (last - first)] = 0.0

        for block in range(blocks.first_block[group], blocks.first_block[group + 1]):
            if read(halt, 0):
                return span, earned
            lane = block * LANES
            softness = multiply_add(load(blocks.share, lane), splat(temperature), load(blocks.least, lane))
            if moving:
                earned += _find_imbalance(blocks, graphs, scratch, block, softness, temperature)
                _step(blocks, graphs, scratch, block, softness, dynamics)
            span += _price(blocks, graphs, scratch, block, softness)

        for crossing in range(last - first):
            at, found = SUMS * graphs.crossing[first + crossing], scratch.sums[4 * crossing :]
            if blocks.shared:
                for column in range(SUMS):
                    sums[at + column] += found[column]
            else:
                graphs.forward_share[first + crossing] = forward_share(
                    found[0], found[2], found[1] + found[3]
                )
                sums[at] += max(found[0], found[2])
                sums[at + 1] += found[1] if found[0] >= found[2] else found[3]
    return span, earned


@kernel
def add_up_group(sums: Floats, shares: Singles, choices: int, work: WorkingSet) -> None:
    """Add the rows of a family's sheets to the working set. A choice counts its best layer and direction."""
    for position, choice in enumerate(work.choice):
        best = softness = width = 0.0
        for layered in range(choice, len(shares), choices):
            on = soft_on = back = soft_back = 0.0
            at = SUMS * layered
            for row in range(len(sums)):
                on, soft_on = on + sums[row, at], soft_on + sums[row, at + 1]
                back, soft_back = back + sums[row, at + 2], soft_back + sums[row, at + 3]
            shares[layered, FORWARD_SHARE] = forward_share(on, back, soft_on + soft_back)
            shares[layered, LAYER_SHARE], width = max(on, back), width + max(soft_on, soft_back)
            if max(on, back) >= best:
                best, softness = max(on, back), soft_on if on >= back else soft_back
        work.savings[position] += best * _INFLATION
        work.softness[position] += softness
        _share_among_layers(shares, choice, choices, best - width)


@inlined
def _share_among_layers(shares: Singles, choice: int, choices: int, floor: float) -> None:
    """Each layer's savings become its share of the choice, by how far they are above the floor."""
    if len(shares) == choices:
        shares[choice, LAYER_SHARE] = 1
        return
    whole = 1e-37
    for layered in range(choice, len(shares), choices):
        saved = shares[layered, LAYER_SHARE]
        shares[layered, LAYER_SHARE] = max(saved - floor, 1e-30) * (saved > 0)
        whole += shares[layered, LAYER_SHARE]
    for layered in range(choice, len(shares), choices):
        shares[layered, LAYER_SHARE] /= whole


@inlined
def _saving(graphs: Graphs, u: Singles, amount: Lanes, arc: Any) -> Lanes:
    rise = load(u, graphs.arcs[arc, HEAD]) - load(u, graphs.arcs[arc, TAIL])
    return multiply_add(amount, splat(graphs.unit_gain[arc]), rise)


@inlined
def _arcs(graphs: Graphs, start: int, stop: int) -> range:
    """Unsigned, so that indexing needs no test for a negative."""
    return range(np.uint64(graphs.first_arc[start]), np.uint64(graphs.first_arc[stop]))


@inlined
def _bypass(blocks: Blocks, u: Singles, bypass: int) -> tuple[int, int, int, float]:
    """Its lane, its two ends, and what it saves."""
    lane = blocks.bypasses.lane[bypass] % LANES
    tail, head = blocks.bypasses.tail[bypass] * LANES, blocks.bypasses.head[bypass] * LANES
    return lane, tail, head, np.float64(u[head + lane]) - u[tail + lane] - blocks.bypasses.cost[bypass]


@inlined
def _find_imbalance(
    blocks: Blocks, graphs: Graphs, scratch: Scratch, block: int, softness: Lanes, temperature: float
) -> float:
    u, pull, first = graphs.multipliers[graphs.first_node[block] * LANES :], scratch.pull, block * LANES
    for lane in range(LANES):
        pull[2 * LANES * blocks.sink[first + lane] + lane] += 1
        pull[2 * LANES * blocks.source[first + lane] + lane] -= 1
    forgone = 0.0
    for bypass in range(blocks.first_bypass[block], blocks.first_bypass[block + 1]):
        lane, tail, head, saved = _bypass(blocks, u, bypass)
        if saved > 0:
            taken = min(saved / (blocks.share[first + lane] * temperature + blocks.least[first + lane]), 1.0)
            forgone += (1 - taken) * saved
            for end, sign in ((tail, 1), (head, -1)):
                pull[2 * end + lane] += sign * taken
                pull[2 * end + LANES + lane] += 1

    zero, one, amount = splat(0.0), splat(1.0), load(blocks.amount, first)
    sharpness, margin, earned = one / softness, softness * splat(_NEAR), zero
    for arc in _arcs(graphs, 2 * block, 2 * block + 2):
        way = np.uint32(2 * graphs.arcs[arc, WAY])
        if scratch.open_share[way + np.uint32(1)] > 0:
            saved = _saving(graphs, u, amount, arc)
            flow = smaller(larger(saved, zero) * sharpness, one) * splat(scratch.open_share[way])
            near = where_positive(saved + margin, splat(scratch.open_share[way + np.uint32(1)]))
            earned = multiply_add(flow, saved, earned)
            tail, head = 2 * graphs.arcs[arc, TAIL], 2 * graphs.arcs[arc, HEAD]
            store(pull, head, load(pull, head) - flow)
            store(pull, head + LANES, load(pull, head + LANES) + near)
            store(pull, tail, load(pull, tail) + flow)
            store(pull, tail + LANES, load(pull, tail + LANES) + near)
    return float(total(earned)) - forgone


@inlined
def _step(
    blocks: Blocks, graphs: Graphs, scratch: Scratch, block: int, softness: Lanes, dynamics: Dynamics
) -> None:
    base, nodes = graphs.first_node[block] * LANES, graphs.first_node[block + 1] - graphs.first_node[block]
    zero, pull, stride = splat(0.0), scratch.pull, splat(STEP) * softness
    floor = splat(0.0 if blocks.grounded else -np.inf)
    for at in range(LANES * blocks.grounded, nodes * LANES, LANES):
        step = stride / (load(pull, 2 * at + LANES) + splat(SPARE_DEGREE))
        velocity, moved = accelerate(dynamics, load(graphs.velocity, base + at), load(pull, 2 * at), step)
        moved += load(graphs.multipliers, base + at)
        prefetch(graphs.multipliers, base + nodes * LANES + at)  # The next block's.
        store(graphs.velocity, base + at, where_positive(moved - floor, velocity))
        store(graphs.multipliers, base + at, larger(moved, floor))
        store(pull, 2 * at, zero)
        store(pull, 2 * at + LANES, zero)
    store(pull, 0, zero)
    store(pull, LANES, zero)


@inlined
def _price(blocks: Blocks, graphs: Graphs, scratch: Scratch, block: int, softness: Lanes) -> float:
    u, first = graphs.multipliers[graphs.first_node[block] * LANES :], block * LANES
    zero, amount = splat(0.0), load(blocks.amount, first)
    free, free_arcs = zero, _arcs(graphs, 2 * block, 2 * block + 1)
    for arc in free_arcs:
        free += larger(_saving(graphs, u, amount, arc), zero)
    scratch.sums[0] += total(free) * (1 + (len(free_arcs) + LANES) * 2 * ROUNDING)
    for arc in _arcs(graphs, 2 * block + 1, 2 * block + 2):
        saved, way = _saving(graphs, u, amount, arc), np.uint32(2 * graphs.arcs[arc, WAY])
        savings, soft = two_totals(larger(saved, zero), where_positive(saved, softness))
        scratch.sums[way] += savings
        scratch.sums[way + np.uint32(1)] += soft

    span = size = 0.0
    for lane in range(LANES):
        rise = (
            np.float64(u[blocks.sink[first + lane] * LANES + lane])
            - u[blocks.source[first + lane] * LANES + lane]
        )
        span, size = span + rise, size + abs(rise)
    for bypass in range(blocks.first_bypass[block], blocks.first_bypass[block + 1]):
        saved = max(_bypass(blocks, u, bypass)[3], 0.0)
        span, size = span - saved, size + saved
    return span - size * SUMMING_ERROR
