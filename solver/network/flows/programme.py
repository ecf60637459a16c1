"""The linear programme over the paths found so far, in HiGHS.

A column is the share of a demand that takes a path, or that goes unserved. A demand's shares add up to 1,
and each limited arc's load is a share of its capacity. So every tolerance is a relative one.
"""

from collections.abc import Callable

import highspy
import numpy as np

from solver.network.dtypes import Floats, Mask
from solver.network.flows.traffic import NO_STEPS, Steps, Traffic

TOLERANCE = 1e-9
# HiGHS is asked for this much at a time, in iterations × rows, so that a stop is heard in good time.
_WORK_BETWEEN_LOOKS, _SHORTEST_SLICE = 1_500_000, 100
DEAREST = 1e5
"""In units of what a demand typically costs. Beside a dearer column, HiGHS could not keep its tolerances."""
_DUAL, _PRIMAL = 1, 4
_SETTINGS = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "threads": 1,
    "primal_feasibility_tolerance": TOLERANCE,
    "dual_feasibility_tolerance": TOLERANCE,
    "small_matrix_value": 1e-12,
}


class Programme:
    def __init__(self, traffic: Traffic) -> None:
        self._traffic, self._demands = traffic, len(traffic.amount)
        self._limited: Mask = np.isfinite(traffic.capacity)
        self._row = self._demands + np.cumsum(self._limited) - 1
        self._highs, self._scale = highspy.Highs(), 1.0
        self.paths, self.rows = NO_STEPS, self._demands + int(self._limited.sum())
        self.iterations, self.values = 0, np.zeros(0)
        """Of the columns at the last optimum: the unserved shares, and then the paths'."""
        for name, value in _SETTINGS.items():
            self._highs.setOptionValue(name, value)

        ones, each = np.ones(self.rows), np.arange(self._demands, dtype=np.int32)
        least = np.where(np.arange(self.rows) < self._demands, 1.0, -np.inf)
        self._highs.addRows(self.rows, least, ones, 0, np.zeros(self.rows, np.int32), each[:0], ones[:0])
        zeros, ones = np.zeros(self._demands), ones[: self._demands]
        self._highs.addCols(self._demands, zeros, zeros, ones * np.inf, self._demands, each, each, ones)

    def add(self, paths: Steps, cost: Floats) -> None:
        """`cost` is that of each path's whole demand."""
        traffic, count, limited = self._traffic, len(cost), self._limited[paths.arc]
        path, arc = paths.path[limited], paths.arc[limited]
        column = np.append(np.arange(count), path)
        order = np.argsort(column, kind="stable")
        row = np.append(paths.demand, self._row[arc])[order].astype(np.int32)
        load = np.minimum(traffic.amount[paths.demand[path]] / traffic.capacity[arc], 1 / TOLERANCE * 1e3)
        value = np.append(np.ones(count), load)[order]
        starts = np.searchsorted(column[order], np.arange(count)).astype(np.int32)
        bounds = np.zeros(count), np.full(count, np.inf)
        self._highs.addCols(count, self._scaled(cost), *bounds, len(row), starts, row, value)
        self.paths = self.paths.followed_by(paths)

    def set_costs(self, cost: Floats, typical: float, held: Mask) -> None:
        """Columns that are `held` cost nothing, and may carry no more than they do now."""
        self._scale, each, most = typical, np.arange(len(cost), dtype=np.int32), np.full(len(cost), np.inf)
        most[held] = np.append(self.values, np.zeros(len(cost) - len(self.values)))[held]
        self._highs.changeColsCost(len(cost), each, self._scaled(np.where(held, 0, cost)))
        self._highs.changeColsBounds(len(cost), each, np.zeros(len(cost)), most)

    def solve(self, should_stop: Callable[[], bool]) -> bool:
        """Set `unserved`, `shares`, `worth` and `toll` to those of the optimum. False if it was stopped."""
        highs, status = self._highs, highspy.HighsModelStatus
        # New columns leave the last basis feasible.
        highs.setOptionValue("simplex_strategy", _PRIMAL if self.iterations else _DUAL)
        for second_try in (False, True):
            if not self._run(should_stop):
                return False
            if highs.getModelStatus() == status.kOptimal or second_try:
                break
            self._start_afresh()
        solution = highs.getSolution()
        if not (solution.value_valid and solution.dual_valid):
            raise ArithmeticError(f"HiGHS could not route the demand: {highs.getModelStatus().name}")
        shares, duals = np.array(solution.col_value), np.array(solution.row_dual) * self._scale
        self.values = shares.clip(0, 1)
        self.unserved, self.shares = np.split(self.values, [self._demands])
        self.worth, self.toll = duals[: self._demands], np.zeros(len(self._limited))
        self.toll[self._limited] = (
            np.maximum(-duals[self._demands :], 0) / self._traffic.capacity[self._limited]
        )
        return True

    def _run(self, should_stop: Callable[[], bool]) -> bool:
        """In slices. Each perturbs the costs anew, so short ones can circle a degenerate optimum for ever."""
        highs, iterations = self._highs, max(_WORK_BETWEEN_LOOKS // self.rows, _SHORTEST_SLICE)
        lowest, highest = np.inf, -np.inf
        while not should_stop():
            highs.setOptionValue("simplex_iteration_limit", iterations)
            highs.run()
            self.iterations += max(highs.getInfoValue("simplex_iteration_count")[1], 0)
            if highs.getModelStatus() != highspy.HighsModelStatus.kIterationLimit:
                return True
            objective = highs.getInfoValue("objective_function_value")[1]
            if lowest <= objective <= highest:  # It has got nowhere.
                iterations = min(2 * iterations, highspy.kHighsIInf)
            lowest, highest = min(lowest, objective), max(highest, objective)
        return False

    def _start_afresh(self) -> None:
        """After numerical trouble; or if other code has started HiGHS with another number of threads."""
        self._highs.clearSolver()
        self._highs.setOptionValue("threads", 0)
        self._highs.setOptionValue("simplex_strategy", _DUAL)

    def _scaled(self, cost: Floats) -> Floats:
        return np.minimum(cost / self._scale, DEAREST)
