"""The subproblems that wait to be bounded, within a memory budget.

They are taken lowest bound first, which raises the global bound fastest. When warm starts have used up
their budget, a subproblem makes do with an ancestor's, unless it is near enough to the cutoff to be
finished off depth first.

When the subproblems have used up their own budget, the search goes on by iterative deepening. The lowest is
searched depth first, but only as far as a *ceiling*, and a copy of it waits with that ceiling as its bound.
So the global bound keeps rising in constant memory.
"""

import heapq
import itertools
import math
from collections import Counter
from typing import NamedTuple

from solver.engine.bounds.ascent import WarmStart
from solver.engine.search.subproblem import Subproblem


class OpenListParameters(NamedTuple):
    overhead_bytes: int = 400
    """Of a subproblem's Python objects."""
    reserve: float = 0.25
    """The part of the warm starts' budget that only depth-first subproblems may use."""
    first_lift: float = 0.1
    """A ceiling is above the last by this share of what branching has gained, or of a fifth of the gap."""
    least_growth: float = 3
    """Each pass repeats the work of the last. If it is not this many times as long, the lift doubles."""


_OPEN_LIST = OpenListParameters()


class OpenList:
    def __init__(self, root: WarmStart, warm_start_bytes: int, subproblem_bytes: int) -> None:
        self._by_bound: list[tuple[float, int, Subproblem]] = []
        self._by_depth: list[Subproblem] = []
        self._arrivals = itertools.count()
        self._users: Counter[int] = Counter()
        self._root_bound = root.bound
        self.most_starts = max(warm_start_bytes // root.nbytes, 1)
        self._most_waiting = max(subproblem_bytes // (len(root.average) // 2 + _OPEN_LIST.overhead_bytes), 2)
        self._ceiling, self._lift = -math.inf, _OPEN_LIST.first_lift
        self._taken = self._taken_in_the_last_pass = 0

    def __len__(self) -> int:
        return len(self._by_bound) + len(self._by_depth)

    @property
    def bound(self) -> float:
        return min([self._lowest_waiting, *(subproblem.bound for subproblem in self._by_depth)])

    @property
    def _lowest_waiting(self) -> float:
        return self._by_bound[0][0] if self._by_bound else math.inf

    def add(self, siblings: list[Subproblem], ancestral: WarmStart, cutoff: float) -> None:
        crowded = len(self._users) >= (1 - _OPEN_LIST.reserve) * self.most_starts
        # What is left below them is then no deeper than the tree that is already there.
        nearly_done = (
            cutoff - siblings[0].bound < min(self._lowest_waiting, siblings[0].bound) - self._root_bound
        )
        depth_first = (crowded and nearly_done) or siblings[0].ceiling < math.inf
        fits = len(self._users) < self.most_starts if depth_first else not crowded
        for subproblem in siblings if fits else [sibling._replace(start=ancestral) for sibling in siblings]:
            self._push(subproblem, depth_first)

    def pop(self, cutoff: float) -> Subproblem:
        self._taken += 1
        if self._by_depth:
            subproblem = self._by_depth.pop()
        else:
            is_full, subproblem = len(self._by_bound) >= self._most_waiting, heapq.heappop(self._by_bound)[-1]
            if is_full and subproblem.bound < cutoff:
                subproblem = self._with_a_ceiling(subproblem, cutoff)
        start = id(subproblem.start)
        self._users[start] -= 1
        if not self._users[start]:
            del self._users[start]
        return subproblem

    def _push(self, subproblem: Subproblem, depth_first: bool) -> None:
        self._users[id(subproblem.start)] += 1
        if depth_first:
            self._by_depth.append(subproblem)
        else:
            heapq.heappush(self._by_bound, (subproblem.bound, next(self._arrivals), subproblem))

    def _with_a_ceiling(self, subproblem: Subproblem, cutoff: float) -> Subproblem:
        if subproblem.bound >= self._ceiling:
            self._lift *= 2 if self._taken < _OPEN_LIST.least_growth * self._taken_in_the_last_pass else 1
            self._taken, self._taken_in_the_last_pass = 0, self._taken
            risen = max(subproblem.bound - self._root_bound, (cutoff - self._root_bound) / 5)
            self._ceiling = max(
                subproblem.bound + self._lift * risen, math.nextafter(subproblem.bound, math.inf)
            )
        self._push(subproblem._replace(bound=self._ceiling), False)
        return subproblem._replace(ceiling=self._ceiling)
