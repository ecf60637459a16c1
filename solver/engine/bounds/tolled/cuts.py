"""Cuts: inequalities that every design meets, though a fractional one may not. Each asks that

Σ weight × built + Σ factor × (flow of the cut's demands over a slot) ≥ need.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from solver.engine.kernels.lanes import aligned_zeros
from solver.engine.problem import Problem
from solver.network.dtypes import Floats, Ints, Mask, Singles

MOST_CUTS = 512


class Cuts(NamedTuple):
    need: Floats
    largest: Floats
    """The most that one link can add to the cut, or take from it."""
    weight: csr_array
    """[cut, choice]"""
    factor: csr_array
    """[cut, slot]"""
    counted: csr_array
    """[cut, demand]"""

    def only(self, kept: Mask) -> "Cuts":
        return Cuts._make(column[np.flatnonzero(kept)] for column in self)

    def followed_by(self, more: "Cuts") -> "Cuts":
        rows = (vstack(pair, "csr") for pair in zip(self[2:], more[2:], strict=True))
        return Cuts(np.append(self.need, more.need), np.append(self.largest, more.largest), *rows)


def no_cuts(problem: Problem) -> Cuts:
    sizes = len(problem.build_cost), len(problem.ends), len(problem.amount)
    return Cuts(np.zeros(0), np.zeros(0), *(csr_array((0, size)) for size in sizes))


class PackedCuts(NamedTuple):
    """For kernels. Each slot that a cut has a factor on has a row of lanes. All others share row 0."""

    need: Floats
    largest: Floats
    first_member: Ints
    member: Ints
    weight: Floats
    first_term: Ints
    term_choice: Ints
    term_row: Ints
    factor: Floats
    """Per unit of `Lanework.amount`."""
    counted: Singles
    """[cut][lane]: 1 for the cut's demands."""


def packed(
    cuts: Cuts, problem: Problem, lane: Ints, width: int, largest_amount: float
) -> tuple[PackedCuts, Ints]:
    """Also return each slot's row."""
    slots, row = np.unique(cuts.factor.indices, return_inverse=True)
    row_of_slot, counted = np.zeros(len(problem.ends), np.int64), aligned_zeros(len(cuts.need) * width)
    row_of_slot[slots] = np.arange(1, len(slots) + 1)
    cut, demand = cuts.counted.nonzero()
    counted.reshape(-1, width)[cut, lane[demand]] = 1
    return PackedCuts(
        cuts.need,
        cuts.largest,
        cuts.weight.indptr.astype(np.int64),
        cuts.weight.indices.astype(np.int64),
        cuts.weight.data,
        cuts.factor.indptr.astype(np.int64),
        problem.choice[cuts.factor.indices // 2],
        row + 1,
        cuts.factor.data * largest_amount,
        counted,
    ), row_of_slot
