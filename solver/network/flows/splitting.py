"""Splitting demands over paths as is cheapest, by column generation (Ford and Fulkerson)."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.network.dtypes import Floats
from solver.network.flows.traffic import NO_STEPS, Steps, Traffic, Wayfinder

# A share of a demand that is too small to be anything but the linear programme's rounding.
_DUST = 1e-8
# Covers the rounding of float64 sums, along paths and over demands.
_SUMMING_ERROR = 1e-10
# At first, a demand may stay at home for this many times the dearest way, if it must be served or its
# unserved cost is more than that many times.
_FIRST_PENALTY, _PROHIBITIVE = 8, 1e3
# The programme's tolerances are in units of a typical demand's cost, which is kept within this factor.
_RESCALE_BEYOND = 10
# Effort is counted in arcs searched. A round's calls, and a row in an iteration, take about as long as these.
_ROUND_EFFORT, _ROW_EFFORT = 15_000, 1


class Split(NamedTuple):
    cost: float
    """Infinite unless every demand that must be served is carried."""
    bound: float
    """No flows cost less. Infinite if there are none: then the arcs with a toll are too narrow."""
    toll: Floats
    paths: Steps
    amount: Floats
    """Per path."""
    unserved: Floats
    """Per demand, an amount. If there are no flows, it is what does not fit."""
    effort: int

    def load(self) -> Floats:
        return np.bincount(self.paths.arc, self.amount[self.paths.path], len(self.toll)).astype(np.float64)


def never() -> bool:
    return False


def cheapest_split(
    traffic: Traffic,
    likely_toll: Floats | None = None,
    cutoff: float = math.inf,
    should_stop: Callable[[], bool] = never,
    likely_paths: Steps = NO_STEPS,
) -> Split:
    """Gives up, with an infinite cost, when stopped or once the bound has reached the cutoff.

    The tolls and paths of a similar design save most of the rounds.
    """
    if not len(traffic.amount):
        return Split(0.0, 0.0, np.zeros(len(traffic.tail)), NO_STEPS, np.zeros(0), np.zeros(0), 0)
    return _Splitter(traffic, should_stop).split(likely_toll, likely_paths, cutoff)


class _Splitter:
    def __init__(self, traffic: Traffic, should_stop: Callable[[], bool]) -> None:
        self._traffic, self._should_stop, self._finder = traffic, should_stop, Wayfinder(traffic)
        self._needed = np.isinf(traffic.unserved_cost)
        self._capacity = np.where(np.isinf(traffic.capacity), 0, traffic.capacity)
        self._searches = 0

    def split(self, likely_toll: Floats | None, likely_paths: Steps, cutoff: float) -> Split:
        from solver.network.flows.programme import Programme

        traffic, needed = self._traffic, self._needed
        toll = np.zeros(len(self._capacity)) if likely_toll is None else likely_toll * (self._capacity > 0)
        distance, bound = self._search(traffic.unit_cost, traffic.unserved_cost, toll)
        if bound >= cutoff:
            return self._without_flows(bound, toll * 0, traffic.amount * (np.isinf(distance) & needed), 0)

        programme = self._programme = Programme(traffic)
        paths = self._finder.ways_of(np.flatnonzero(np.isfinite(distance)))
        programme.add(first := likely_paths.followed_by(paths), np.zeros(len(first.demand)))
        dearest = distance[paths.demand].max(initial=0) or traffic.unit_cost.max(initial=0) or 1.0
        prohibitive = traffic.unserved_cost > _PROHIBITIVE * dearest
        penalty = np.where(prohibitive, _FIRST_PENALTY * dearest, traffic.unserved_cost)
        typical = float(np.mean(traffic.amount * np.minimum(distance, penalty)))
        bound, is_done = self._generate(traffic.unit_cost, penalty, typical, bound, cutoff)
        if is_done and (programme.unserved[prohibitive] > _DUST / 100).any():
            if (programme.unserved[needed] > _DUST).any():
                ones, amount = needed.astype(float), float(traffic.amount.mean())
                shortfall, is_done = self._generate(0 * traffic.unit_cost, ones, amount, 0.0, math.inf)
                if not is_done or (programme.unserved[needed] > _DUST).any():
                    unserved = traffic.amount * programme.unserved * (needed & (programme.unserved > _DUST))
                    bound = math.inf if shortfall > 0 else bound
                    return self._without_flows(bound, programme.toll, unserved, self._simplex_effort())
            bound, is_done = self._generate(traffic.unit_cost, traffic.unserved_cost, 0.0, bound, cutoff)
        if not is_done:
            return self._without_flows(bound, toll, traffic.amount * 0, self._simplex_effort())
        toll = programme.toll
        if not self._tidy_up():
            return self._without_flows(bound, toll, traffic.amount * 0, self._simplex_effort())
        return self._flows(bound, toll)

    def _search(self, cost: Floats, unserved_cost: Floats, toll: Floats) -> tuple[Floats, float]:
        """Each demand's cheapest way with the tolls, and the bound that they prove."""
        distance, self._searches = self._finder.search(cost + toll), self._searches + 1
        paid = float(np.sum(self._traffic.amount * np.minimum(distance, unserved_cost)))
        return distance, paid * (1 - _SUMMING_ERROR) - float(np.sum(toll * self._capacity)) * (
            1 + _SUMMING_ERROR
        )

    def _column_costs(self, cost: Floats, penalty: Floats) -> Floats:
        traffic, paths = self._traffic, self._programme.paths
        return np.append(
            traffic.amount * penalty, traffic.amount[paths.demand] * paths.sums(cost, traffic.cost_class)
        )

    def _paid(self, costs: Floats) -> Floats:
        """For each column, at the last optimum. One that must go unused counts for nothing."""
        values = np.append(self._programme.values, np.zeros(len(costs) - len(self._programme.values)))
        return np.where((values > _DUST / 100) & np.isfinite(costs), costs, 0) * values

    def _generate(
        self,
        cost: Floats,
        penalty: Floats,
        typical: float,
        bound: float,
        cutoff: float,
        dearest: float = math.inf,
    ) -> tuple[float, bool]:
        """Add paths until none is worth adding. Return the bound, and whether it came to that.

        Costs are scaled to what a demand pays: `typical` at first or, if that is 0, as at the last optimum.
        Columns too dear for that scale, or that cost the `dearest` or more, carry no more than they do.
        """
        from solver.network.flows.programme import DEAREST

        traffic, programme = self._traffic, self._programme
        costs, scale, pivots, demands = self._column_costs(cost, penalty), 0.0, -1, len(penalty)
        costs[costs >= dearest] = np.inf
        typical = typical or float(self._paid(costs).sum()) / demands
        while True:
            typical = typical or scale or float(costs[np.isfinite(costs)].max(initial=0)) or 1.0
            if is_rescaled := not scale / _RESCALE_BEYOND < typical < scale * _RESCALE_BEYOND:
                scale = typical
                is_held = np.isinf(costs) | (
                    (costs > DEAREST * scale) & (self._paid(costs) == 0) & (len(programme.values) > 0)
                )
                programme.set_costs(costs, scale, is_held)
            if not programme.solve(self._should_stop):
                return bound, False
            distance, proven = self._search(cost, penalty, programme.toll)
            if (bound := max(bound, proven)) >= cutoff:
                return bound, False
            typical = float(self._paid(costs).sum()) / demands
            better = np.flatnonzero(traffic.amount * distance < programme.worth * (1 - 1e-11) - 3e-9 * scale)
            # If the last paths changed nothing, these would be the same ones.
            if len(better) and (is_rescaled or programme.iterations > pivots):
                paths, pivots = self._finder.ways_of(better), programme.iterations
                costs = np.append(costs, new := traffic.amount[better] * paths.sums(cost, traffic.cost_class))
                programme.add(paths, new)
            elif not typical or scale / _RESCALE_BEYOND < typical < scale * _RESCALE_BEYOND:
                return bound, True

    def _tidy_up(self) -> bool:
        """Beside a prohibitive cost that has to be paid, the rest were lost in the tolerances. So it is held
        where it is, and they are minimised again, a tier at a time. False if that was stopped.
        """
        traffic, dearest = self._traffic, math.inf
        while True:
            costs = self._column_costs(traffic.unit_cost, traffic.unserved_cost)
            used = costs[(self._paid(costs) > 0) & (costs < dearest)]
            dearest = used.max(initial=0) / _PROHIBITIVE
            paid = self._paid(np.where(costs < dearest, costs, 0)).sum()
            if not 0 < paid < used.max(initial=0) / _PROHIBITIVE**1.5:
                return True
            if not self._generate(traffic.unit_cost, traffic.unserved_cost, 0.0, 0.0, math.inf, dearest)[1]:
                return False

    def _flows(self, bound: float, toll: Floats) -> Split:
        traffic, programme = self._traffic, self._programme
        is_used = programme.shares > _DUST / 100
        paths, share = programme.paths.only(is_used), programme.shares[is_used]
        staying = programme.unserved * (~self._needed & (programme.unserved > _DUST / 100))
        whole = np.bincount(paths.demand, share, len(staying)) + staying
        amount, unserved = share * (traffic.amount / whole)[paths.demand], staying * (traffic.amount / whole)
        cost = float(np.sum(amount * paths.sums(traffic.unit_cost, traffic.cost_class)))
        cost += float(np.sum(unserved * np.where(self._needed, 0, traffic.unserved_cost)))
        effort = self._search_effort() + self._simplex_effort()
        return Split(cost, min(bound, cost), toll, paths, amount, unserved, effort)

    def _without_flows(self, bound: float, toll: Floats, unserved: Floats, effort: int) -> Split:
        return Split(math.inf, bound, toll, NO_STEPS, np.zeros(0), unserved, effort + self._search_effort())

    def _search_effort(self) -> int:
        return self._searches * (self._finder.arcs_per_search + _ROUND_EFFORT)

    def _simplex_effort(self) -> int:
        return self._programme.iterations * self._programme.rows * _ROW_EFFORT
