"""Designs for a study of upgrades, in which a candidate runs beside a link that is free.

Whatever passes there would take the better of the two. So with the routes held still, each candidate's
worth is plain, and all can be decided at once. Routing and deciding take turns, which on a large network
is far quicker than trying candidates one by one.
"""

from collections.abc import Iterator

import numpy as np

from solver.engine.heuristics.designer import EFFORT_PER_LABEL
from solver.engine.kernels.team import Team
from solver.engine.problem import Design, Problem
from solver.engine.routing.shortest_paths import assign
from solver.network.dtypes import Floats, Ints, Mask

# Groups × choices. Below this, descents are quick enough.
_LEAST_WORK = 50_000
_LEAST_SHARE = 0.5
_GATHERINGS = 4
_LEAST_GAIN = 2e-4


def upgrades_of(problem: Problem, team: Team, halt: Ints) -> "Upgrades | None":
    if len(problem.origin) * len(problem.build_cost) < _LEAST_WORK or problem.build_cost.min() > 0:
        return None
    upgrades = Upgrades(problem, team, halt)
    return upgrades if upgrades.share_beside > _LEAST_SHARE else None


class Upgrades:
    def __init__(self, problem: Problem, team: Team, halt: Ints) -> None:
        self._problem, self._team, self._halt = problem, team, halt
        slot, unit_cost = np.arange(len(problem.ends)), problem.unit_cost[0]
        self._choice, self._free = problem.choice[slot >> 1], problem.build_cost == 0
        _, self._street = np.unique(
            problem.ends * len(problem.through) + problem.ends[slot ^ 1], return_inverse=True
        )
        today = np.full(len(slot), np.inf)
        np.minimum.at(today, self._street, np.where(self._free[self._choice], unit_cost, np.inf))
        self._beside = np.isfinite(today[self._street]) & np.isfinite(unit_cost)
        self._gain = np.subtract(
            today[self._street], unit_cost, out=np.zeros(len(slot)), where=self._beside
        ).clip(0)
        paid = np.isfinite(unit_cost) & ~self._free[self._choice]
        self.share_beside = int((self._beside & paid).sum()) / max(int(paid.sum()), 1)
        self.budget_multiplier, self.effort = problem.build_weight, 0
        """What the last unit of the budget buys, once `gathered` has run."""

    def settled(self, built: Mask) -> Iterator[Design]:
        """Each design in turn, while they get noticeably better."""
        problem, last, built = self._problem, np.inf, built | self._free
        while True:
            routed = assign(problem, built, self._team, self._halt)
            self.effort += len(problem.origin) * len(problem.through) * EFFORT_PER_LABEL // 2
            if routed.cost == np.inf:
                return
            spent = float(problem.build_cost @ built)
            cost = routed.cost + problem.build_weight * spent if spent <= problem.budget else np.inf
            yield Design(cost, built)
            chosen = self._paying(self._worth(routed.flow))
            if cost > last * (1 - _LEAST_GAIN) or (chosen == built).all() or cost == last:
                return
            built, last = chosen, cost

    def gathered(self) -> Mask:
        """Slope scaling: with everything built, each cost is shared among its users, so that flows gather."""
        problem, charge, worth = self._problem, np.zeros(len(self._choice)), np.zeros(len(self._free))
        for _ in range(_GATHERINGS):
            worth = self._worth(
                assign(problem, np.ones_like(self._free), self._team, self._halt, charge).flow
            )
            self.budget_multiplier = self._budget_multiplier(worth)
            price = self.budget_multiplier * problem.build_cost
            charge = self._gain * (price / np.maximum(worth, price / 2).clip(1e-300))[self._choice]
        return self._paying(worth)

    def _worth(self, flow: Floats) -> Floats:
        """A candidate with nothing beside it is kept for as long as it is used."""
        own_flow = flow * ~self._free[self._choice]
        passing = own_flow + np.bincount(self._street, flow - own_flow)[self._street]
        worth = np.where(self._beside, passing * self._gain, np.where(own_flow > 0, np.inf, 0))
        return np.bincount(self._choice, worth, len(self._free)).astype(np.float64)

    def _best_first(self, worth: Floats) -> Ints:
        cost = self._problem.build_cost
        paying = np.flatnonzero((worth > self._problem.build_weight * cost) & ~self._free)
        return paying[np.argsort(-worth[paying] / cost[paying], kind="stable")]

    def _budget_multiplier(self, worth: Floats) -> float:
        order, cost = self._best_first(worth), self._problem.build_cost
        left_out = order[(np.cumsum(cost[order]) > self._problem.budget) & np.isfinite(worth[order])]
        return float(worth[left_out[0]] / cost[left_out[0]]) if len(left_out) else self._problem.build_weight

    def _paying(self, worth: Floats) -> Mask:
        order, cost = self._best_first(worth), self._problem.build_cost
        chosen: Mask = self._free.copy()
        while len(order):
            left = self._problem.budget - float(cost @ chosen)
            order = order[cost[order] <= left]
            fits = np.cumsum(cost[order]) <= left
            chosen[order[fits]], order = True, order[~fits]
        return chosen
