"""The distances that shortcuts are made of: today's, and the best, with everything built.

A *stop* is one direction of a link that is not free, and a *point* a node at which one starts or ends.
"""

from typing import NamedTuple

import numpy as np

from solver.engine.kernels.team import Team
from solver.engine.problem import Problem
from solver.engine.routing.shortest_paths import (
    demands_of,
    distances_within,
    graph_of,
    in_pieces,
    new_search,
    search_group,
)
from solver.network.dtypes import Floats, Ints


class TodayAndBest(NamedTuple):
    today: Floats
    best: Floats


class StopDistances:
    """Under one cost class. A halt leaves them unfinished."""

    def __init__(self, problem: Problem, cost_class: int, team: Team, halt: Ints) -> None:
        self._problem, self._team, self._halt = problem, team, halt
        unit_cost, free = problem.unit_cost[cost_class], problem.build_cost == 0
        self._graphs = [graph_of(problem, built, unit_cost) for built in (free, np.ones_like(free))]
        self.groups = np.flatnonzero(problem.cost_class == cost_class)
        self.slot = np.flatnonzero(np.repeat(~free[problem.choice], 2) & np.isfinite(unit_cost))
        self._points = np.unique(problem.ends[np.append(self.slot, self.slot ^ 1)])
        self._columns = np.append(self._points, np.setdiff1d(problem.destination, self._points))
        self.column = np.zeros(len(problem.through), np.int64)
        """Per node: the points come first, and then the other destinations."""
        self.column[self._columns] = np.arange(len(self._columns))
        self.cost = unit_cost[self.slot]
        self.tail, self.head = (self.column[problem.ends[slot]] for slot in (self.slot, self.slot ^ 1))
        """Per stop, as are `slot` and `cost`."""

    def from_origins(self, paid: TodayAndBest) -> TodayAndBest:
        """[group, point], as far as the group's trips go. What each demand pays per unit goes in `paid`."""
        problem, table = self._problem, TodayAndBest(*np.zeros((2, len(self.groups), len(self._points))))

        def fill(rows: Ints) -> None:
            search = new_search(len(problem.through))
            for row, group in zip(rows, self.groups[rows], strict=True):
                if self._halt[0]:
                    return
                demands = demands_of(problem, group)
                ends, limit = problem.destination[demands], problem.unserved_cost[demands]
                search_group(problem, self._graphs[0], search, group)
                table.today[row], paid.today[demands] = (
                    search.distance[self._points],
                    np.minimum(search.distance[ends], limit),
                )
                distances_within(self._graphs[1], search, problem.origin[group], paid.today[demands].max())
                table.best[row], paid.best[demands] = (
                    search.distance[self._points],
                    np.minimum(search.distance[ends], limit),
                )

        in_pieces(fill, np.arange(len(self.groups)), len(problem.ends), self._team)
        return table

    def from_points(self) -> TodayAndBest:
        """[point, column]. Nothing leads on from a point that is closed."""
        problem, points = self._problem, self._points
        tables = np.full((2, len(points), len(self._columns)), np.inf)

        def fill(rows: Ints) -> None:
            search = new_search(len(problem.through))
            for row in rows:
                if problem.through[points[row]] and not self._halt[0]:
                    for table, graph in zip(tables, self._graphs, strict=True):
                        table[row] = distances_within(graph, search, points[row], np.inf)[self._columns]
                tables[:, row, row] = 0

        in_pieces(fill, np.arange(len(points)), len(problem.ends), self._team)
        return TodayAndBest(*tables)
