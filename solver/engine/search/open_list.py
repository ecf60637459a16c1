"""The subproblems that wait to be bounded, within a memory budget.

They are taken lowest bound first, which raises the global bound fastest. When warm starts have used up
their budget, a subproblem makes do with an ancestor's, unless it is near enough to the cutoff to be
finished off depth first. When the subproblems have used up their own budget, all go depth first.
"""

import heapq
import itertools
import math
from collections import Counter

from solver.engine.bounds.ascent import WarmStart
from solver.engine.search.subproblem import Subproblem

_OVERHEAD_BYTES = 400
# The part of the warm starts' budget that only depth-first subproblems may use.
_RESERVE = 0.25


class OpenList:
    def __init__(self, root: WarmStart, warm_start_bytes: int, subproblem_bytes: int) -> None:
        self._by_bound: list[tuple[float, int, Subproblem]] = []
        self._by_depth: list[Subproblem] = []
        self._arrivals = itertools.count()
        self._users: Counter[int] = Counter()
        self._root_bound = root.bound
        self.most_starts = max(warm_start_bytes // root.nbytes, 1)
        self._most_waiting = subproblem_bytes // (len(root.average) // 2 + _OVERHEAD_BYTES)

    def __len__(self) -> int:
        return len(self._by_bound) + len(self._by_depth)

    @property
    def bound(self) -> float:
        lowest = self._by_bound[0][0] if self._by_bound else math.inf
        return min([lowest, *(subproblem.bound for subproblem in self._by_depth)])

    def add(self, siblings: list[Subproblem], ancestral: WarmStart, cutoff: float) -> None:
        crowded = len(self._users) >= (1 - _RESERVE) * self.most_starts
        nearly_done = siblings[0].bound - self._root_bound > (cutoff - self._root_bound) / 2
        depth_first = (crowded and nearly_done) or len(self._by_bound) >= self._most_waiting
        fits = len(self._users) < self.most_starts if depth_first else not crowded
        for subproblem in siblings if fits else [sibling._replace(start=ancestral) for sibling in siblings]:
            self._users[id(subproblem.start)] += 1
            if depth_first:
                self._by_depth.append(subproblem)
            else:
                heapq.heappush(self._by_bound, (subproblem.bound, next(self._arrivals), subproblem))

    def pop(self) -> Subproblem:
        subproblem = self._by_depth.pop() if self._by_depth else heapq.heappop(self._by_bound)[-1]
        start = id(subproblem.start)
        self._users[start] -= 1
        if not self._users[start]:
            del self._users[start]
        return subproblem
