"""Finding cuts that the fractional design and its flows break: flow cutset inequalities.

Take a set of nodes and some demands. Their flow out of the set, less their flow in, is known. On each arc
that flow is at most capacity × built, and links come whole, so the equation can be rounded (mixed-integer
rounding; Marchand and Wolsey). An arc counts by its flow or by its link, whichever adds less; one that is
open and full counts by its link, from 1 down.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from solver.engine.bounds.capacitated.cuts import NO_CUTS, Cuts, Entries, entries_of
from solver.engine.bounds.capacitated.walks import (
    DEMAND_MARGIN,
    LEAST_REMAINDER,
    MOVES,
    TRACE,
    Support,
    Walks,
    new_walks,
    walk,
)
from solver.engine.kernels.team import Team
from solver.engine.problem import Problem, demand_rows
from solver.network.dtypes import Floats, Ints

_WALKS_PER_ARC, _LEAST_WALKS, _MOST_WALKS = 8, 50, 600
# In arcs and demands looked at: about a tenth of a second.
_MOST_EFFORT = 30_000_000
_LEAST_SCORE, _LARGEST_COEFFICIENT = 0.05, 1e4
# Of the largest amount. Smaller demands and capacities are left out, so that no factor is huge.
_LEAST_AMOUNT = 1e-6


class Separator:
    def __init__(self, problem: Problem) -> None:
        rows, self._least = demand_rows(problem), _LEAST_AMOUNT * problem.amount.max()
        self._needed = np.flatnonzero(np.isinf(rows.unserved_cost) & (rows.amount > self._least))
        self._rows, self._problem = rows.only(self._needed), problem
        capacity = np.minimum(np.repeat(problem.capacity, 2), self._rows.amount.sum())
        self._slot = slot = np.flatnonzero(np.isfinite(problem.unit_cost[0]) & (capacity > 0))
        self._ends = np.column_stack([problem.ends[slot], problem.ends[slot ^ 1]])
        self._capacity, self._choice = capacity[slot], problem.choice[slot // 2]

    def broken_cuts(
        self,
        fractional: Floats,
        flows_over: Callable[[Ints], Floats],
        most: int,
        random: np.random.Generator,
        team: Team,
    ) -> Cuts:
        """The most broken that are found, and no more than one for each fractional arc."""
        fractional = np.where(fractional > 1 - TRACE, 1.0, fractional * (fractional > TRACE))[self._choice]
        rows, in_use = self._rows, np.flatnonzero(fractional)
        flow = np.ascontiguousarray(flows_over(self._slot[in_use])[self._needed])
        capacity, demand_ends = self._capacity[in_use], np.column_stack([rows.origin, rows.destination])
        doubtful = np.flatnonzero(
            (fractional[in_use] < 1) & (flow.sum(axis=0) > 0) & (capacity > self._least)
        )
        if not len(doubtful):
            return NO_CUTS

        support = Support(self._ends[in_use], capacity, fractional[in_use], flow, demand_ends, rows.amount)
        affordable = _MOST_EFFORT // (MOVES * sum(flow.shape))
        count = min(_WALKS_PER_ARC * len(doubtful) + _LEAST_WALKS, _MOST_WALKS, affordable) // 2 + 1
        nodes = len(self._problem.through)
        halves = [new_walks(support, random.choice(doubtful, count), nodes, random) for _ in range(2)]
        team.share_out([partial(_walk, support, half) for half in halves])
        walks = Walks._make(map(np.concatenate, zip(*halves, strict=True)))

        scores, best_first = np.unique(-walks.score.round(7), return_index=True)
        best_first = best_first[scores < -_LEAST_SCORE]
        chosen = best_first[np.sort(np.unique(walks.arc[best_first], return_index=True)[1])][:most]
        carried = np.zeros((len(chosen), len(fractional)))
        carried[:, in_use] = np.einsum("cd,da->ca", walks.demands[chosen].astype(np.float64), flow)
        return self._rounded(walks, chosen, fractional, carried)

    def _rounded(self, walks: Walks, chosen: Ints, fractional: Floats, carried: Floats) -> Cuts:
        """Arrays are per cut, or per arc that crosses one."""
        rows, problem, cuts = self._rows, self._problem, len(chosen)
        inside, counted = walks.nodes[chosen].astype(np.int8), walks.demands[chosen]
        divisor, threshold, amount = walks.divisor[chosen], walks.threshold[chosen], counted * rows.amount
        most = amount.sum(axis=1)
        need = (amount * (inside[:, rows.origin] - inside[:, rows.destination])).sum(axis=1)

        outward = inside[:, self._ends[:, 0]] - inside[:, self._ends[:, 1]]
        cut, arc = np.nonzero(outward)
        leaves, enters, fractional, flow = (
            outward[cut, arc] > 0,
            outward[cut, arc] < 0,
            fractional[arc],
            carried[cut, arc],
        )
        capacity = np.minimum(self._capacity[arc], most[cut])
        is_full = (fractional > threshold[cut]) & (2 * flow > capacity * fractional)
        full_capacity = np.bincount(cut, np.where(leaves, capacity, -capacity) * is_full, cuts)
        quotient = (need - most * DEMAND_MARGIN - full_capacity) / divisor
        remainder = np.maximum(quotient - np.floor(quotient), 1e-9)

        ratio, factor = (
            np.where(leaves != is_full, capacity, -capacity) / divisor[cut],
            1 / (remainder * divisor)[cut],
        )
        coefficient = np.floor(ratio) + np.minimum((ratio - np.floor(ratio)) / remainder[cut], 1)
        by_link = coefficient * np.where(is_full, 1 - fractional, fractional) + enters * factor * (
            capacity * fractional - flow
        )
        # A closed arc adds nothing either way, and by its link it slows the ascent less.
        counts_link = is_full | (by_link < leaves * factor * flow) | (leaves & (fractional == 0))
        wanted = np.ceil(quotient) - np.bincount(cut, coefficient * is_full, cuts)
        coefficient = counts_link * np.maximum(
            np.where(is_full, -coefficient, coefficient) + enters * factor * capacity, 0
        )
        factor *= np.where(counts_link, -1.0 * enters, 1.0 * leaves)

        largest = np.zeros(cuts)
        np.maximum.at(largest, cut, np.maximum(coefficient, np.abs(factor) * capacity))
        member, demand = np.nonzero(counted)
        found = Cuts(
            wanted - 1e-7,
            largest,
            entries_of(cut, self._choice[arc], coefficient, len(problem.build_cost)),
            entries_of(cut, self._slot[arc], factor, len(problem.ends)),
            Entries(member, self._needed[demand], np.ones(len(member))),
        )
        return found.only(
            (remainder > LEAST_REMAINDER / 2) & (largest > 0) & (largest < _LARGEST_COEFFICIENT)
        )


def _walk(support: Support, walks: Walks, _: int) -> None:
    walk(support, walks)
