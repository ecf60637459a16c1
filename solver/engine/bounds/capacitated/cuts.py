"""Cuts: inequalities that every design meets, though a fractional one may not. Each asks that

Σ coefficient × built + Σ factor × (flow of the cut's demands over a slot) ≥ need.
"""

from typing import NamedTuple

import numpy as np

from solver.engine.kernels.lanes import aligned_zeros
from solver.engine.problem import Problem
from solver.network.dtypes import Floats, Ints, Mask, Singles

MOST_CUTS = 512


class Entries(NamedTuple):
    """Of a sparse matrix with a row for each cut, in the order of the rows."""

    cut: Ints
    column: Ints
    value: Floats

    def only(self, kept: Mask) -> "Entries":
        own = kept[self.cut]
        return Entries((np.cumsum(kept) - 1)[self.cut[own]], self.column[own], self.value[own])

    def followed_by(self, more: "Entries", cuts: int) -> "Entries":
        return Entries._make(map(np.append, self, more._replace(cut=more.cut + cuts)))

    def starts(self, cuts: int) -> Ints:
        return np.searchsorted(self.cut, np.arange(cuts + 1))


class Cuts(NamedTuple):
    need: Floats
    largest: Floats
    """The most that one link can add to the cut, or take from it."""
    coefficient: Entries
    """By choice."""
    factor: Entries
    """By slot."""
    counted: Entries
    """By demand."""

    def only(self, kept: Mask) -> "Cuts":
        return Cuts(self.need[kept], self.largest[kept], *(entries.only(kept) for entries in self[2:]))

    def followed_by(self, more: "Cuts") -> "Cuts":
        rows = (own.followed_by(other, len(self.need)) for own, other in zip(self[2:], more[2:], strict=True))
        return Cuts(np.append(self.need, more.need), np.append(self.largest, more.largest), *rows)


NO_CUTS = Cuts(
    np.zeros(0), np.zeros(0), *[Entries(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))] * 3
)


def entries_of(cut: Ints, column: Ints, value: Floats, columns: int) -> Entries:
    """Repeated ones, as of a project's links, add up."""
    keys, entry = np.unique((cut * columns + column)[value != 0], return_inverse=True)
    return Entries(keys // columns, keys % columns, np.bincount(entry, value[value != 0]).astype(np.float64))


class PackedCuts(NamedTuple):
    """For kernels. Each slot that a cut has a factor on has a row of lanes. All others share row 0."""

    need: Floats
    largest: Floats
    first_member: Ints
    member: Ints
    coefficient: Floats
    first_term: Ints
    term_choice: Ints
    term_row: Ints
    factor: Floats
    """Per unit of `CapacitatedRelaxation.amount`."""
    counted: Singles
    """[cut][lane]: 1 for the cut's demands."""


def packed(
    cuts: Cuts, problem: Problem, lane: Ints, width: int, largest_amount: float
) -> tuple[PackedCuts, Ints]:
    """Also return each slot's row."""
    slots, row = np.unique(cuts.factor.column, return_inverse=True)
    row_of_slot, counted = np.zeros(len(problem.ends), np.int64), aligned_zeros(len(cuts.need) * width)
    row_of_slot[slots] = np.arange(1, len(slots) + 1)
    counted.reshape(-1, width)[cuts.counted.cut, lane[cuts.counted.column]] = 1
    return PackedCuts(
        cuts.need,
        cuts.largest,
        cuts.coefficient.starts(len(cuts.need)),
        cuts.coefficient.column,
        cuts.coefficient.value,
        cuts.factor.starts(len(cuts.need)),
        problem.choice[cuts.factor.column // 2],
        row + 1,
        cuts.factor.value * largest_amount,
        counted,
    ), row_of_slot
