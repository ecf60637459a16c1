"""Finding cuts that the fractional design and its flows break: flow cutset inequalities.

Take a set of nodes and some demands. Their flow out of the set, less their flow in, is known. On each arc
that flow is at most room × built, and links come whole, so the equation can be rounded (mixed-integer
rounding; Marchand and Wolsey). An arc counts by its flow or by its link, whichever adds less; one that is
open and full counts by its link, from 1 down.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from solver.engine.bounds.tolled.cuts import NO_CUTS, Cuts, Entries, entries_of
from solver.engine.bounds.tolled.walks import (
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
        room = np.minimum(np.repeat(problem.capacity, 2), self._rows.amount.sum())
        self._slot = slot = np.flatnonzero(np.isfinite(problem.unit_cost[0]) & (room > 0))
        self._ends = np.column_stack([problem.ends[slot], problem.ends[slot ^ 1]])
        self._room, self._choice = room[slot], problem.choice[slot // 2]

    def broken_cuts(
        self,
        opening: Floats,
        flows_over: Callable[[Ints], Floats],
        most: int,
        random: np.random.Generator,
        team: Team,
    ) -> Cuts:
        """The most broken that are found, and no more than one for each fractional arc."""
        opening = np.where(opening > 1 - TRACE, 1.0, opening * (opening > TRACE))[self._choice]
        rows, in_use = self._rows, np.flatnonzero(opening)
        flow = np.ascontiguousarray(flows_over(self._slot[in_use])[self._needed])
        room, demand_ends = self._room[in_use], np.column_stack([rows.origin, rows.destination])
        doubtful = np.flatnonzero((opening[in_use] < 1) & (flow.sum(axis=0) > 0) & (room > self._least))
        if not len(doubtful):
            return NO_CUTS

        support = Support(self._ends[in_use], room, opening[in_use], flow, demand_ends, rows.amount)
        affordable = _MOST_EFFORT // (MOVES * sum(flow.shape))
        count = min(_WALKS_PER_ARC * len(doubtful) + _LEAST_WALKS, _MOST_WALKS, affordable) // 2 + 1
        nodes = len(self._problem.through)
        halves = [new_walks(support, random.choice(doubtful, count), nodes, random) for _ in range(2)]
        team.share_out([partial(_walk, support, half) for half in halves])
        walks = Walks._make(map(np.concatenate, zip(*halves, strict=True)))

        scores, best_first = np.unique(-walks.score.round(7), return_index=True)
        best_first = best_first[scores < -_LEAST_SCORE]
        chosen = best_first[np.sort(np.unique(walks.arc[best_first], return_index=True)[1])][:most]
        carried = np.zeros((len(chosen), len(opening)))
        carried[:, in_use] = np.einsum("cd,da->ca", walks.demands[chosen].astype(np.float64), flow)
        return self._rounded(walks, chosen, opening, carried)

    def _rounded(self, walks: Walks, chosen: Ints, opening: Floats, carried: Floats) -> Cuts:
        """Arrays are per cut, or per arc that crosses one."""
        rows, problem, cuts = self._rows, self._problem, len(chosen)
        inside, counted = walks.nodes[chosen].astype(np.int8), walks.demands[chosen]
        divisor, threshold, amount = walks.divisor[chosen], walks.threshold[chosen], counted * rows.amount
        most = amount.sum(axis=1)
        need = (amount * (inside[:, rows.origin] - inside[:, rows.destination])).sum(axis=1)

        outward = inside[:, self._ends[:, 0]] - inside[:, self._ends[:, 1]]
        cut, arc = np.nonzero(outward)
        leaves, enters, opening, flow = (
            outward[cut, arc] > 0,
            outward[cut, arc] < 0,
            opening[arc],
            carried[cut, arc],
        )
        room = np.minimum(self._room[arc], most[cut])
        is_full = (opening > threshold[cut]) & (2 * flow > room * opening)
        full_room = np.bincount(cut, np.where(leaves, room, -room) * is_full, cuts)
        quotient = (need - most * DEMAND_MARGIN - full_room) / divisor
        remainder = np.maximum(quotient - np.floor(quotient), 1e-9)

        ratio, factor = (
            np.where(leaves != is_full, room, -room) / divisor[cut],
            1 / (remainder * divisor)[cut],
        )
        weight = np.floor(ratio) + np.minimum((ratio - np.floor(ratio)) / remainder[cut], 1)
        by_link = weight * np.where(is_full, 1 - opening, opening) + enters * factor * (room * opening - flow)
        # A closed arc adds nothing either way, and by its link it slows the ascent less.
        counts_link = is_full | (by_link < leaves * factor * flow) | (leaves & (opening == 0))
        wanted = np.ceil(quotient) - np.bincount(cut, weight * is_full, cuts)
        weight = counts_link * np.maximum(np.where(is_full, -weight, weight) + enters * factor * room, 0)
        factor *= np.where(counts_link, -1.0 * enters, 1.0 * leaves)

        largest = np.zeros(cuts)
        np.maximum.at(largest, cut, np.maximum(weight, np.abs(factor) * room))
        member, demand = np.nonzero(counted)
        found = Cuts(
            wanted - 1e-7,
            largest,
            entries_of(cut, self._choice[arc], weight, len(problem.build_cost)),
            entries_of(cut, self._slot[arc], factor, len(problem.ends)),
            Entries(member, self._needed[demand], np.ones(len(member))),
        )
        return found.only(
            (remainder > LEAST_REMAINDER / 2) & (largest > 0) & (largest < _LARGEST_COEFFICIENT)
        )


def _walk(support: Support, walks: Walks, _: int) -> None:
    walk(support, walks)
