"""One thread's tools for costing and mending designs whose capacities bind."""

from typing import NamedTuple

import numpy as np

from solver.engine.heuristics.designer import Designer, Guide
from solver.engine.ledger import Ledger
from solver.engine.problem import Design, Problem, demand_rows
from solver.model.plan import MOST_FLOWS_UNWATCHED
from solver.model.result import NoDesign
from solver.network.dtypes import Floats, Ints, Mask
from solver.network.flows.splitting import Split, cheapest_split
from solver.network.flows.traffic import NO_STEPS, Steps, Traffic

# Searching an arc takes about as long as the ascent does to price this many vectors.
_EFFORT_PER_ARC = 30
# Flows seldom fill a link that is added for them, so they pay this many times their share of it.
_MARKUP = 3


class TooNarrow(Exception):
    """Even with every link built. Only the network can say where, in the user's own terms."""


class Costed(NamedTuple):
    design: Design
    """Without the choices that it leaves idle."""
    bound: float
    """On the cost with them."""
    paths: Steps = NO_STEPS
    """Over slots, of the demands that have an amount."""
    amount: Floats = np.zeros(0)


class FlowCosting:
    """Cheapest paths only settle what must be connected. A linear programme does the rest."""

    def __init__(self, problem: Problem, halt: Ints) -> None:
        self.problem, self._halt, self._designer = problem, halt, Designer(problem, halt)
        self._free = problem.build_cost == 0
        self._traffic, self._slot = _traffic_of(problem)
        self._choice, self._effort = problem.choice[self._slot // 2], 0
        self._connects = bool((problem.amount == 0).any())
        self.is_large = len(problem.amount) * len(problem.choice) > MOST_FLOWS_UNWATCHED

    @property
    def effort(self) -> int:
        return self._designer.effort + self._effort

    def first_bound(self) -> float:
        """Where only routing counts and the budget is slack, this is the linear relaxation itself."""
        if self.problem.build_weight or self.is_large:
            return 0.0
        return self.least_routing_cost(np.ones_like(self._free))

    def least_routing_cost(self, built: Mask) -> float:
        return self._split(self._traffic.over(built[self._choice])).bound

    def settled(self, built: Mask) -> tuple[Design, float]:
        return self.costed(built)[:2]

    def costed(self, built: Mask, toll: Floats | None = None, cutoff: float = np.inf) -> Costed:
        """A design that would not beat the cutoff may get an infinite cost. `toll` is a guess, per slot."""
        problem, built = self.problem, built | self._free
        if self._connects and not self._designer.connected(built, False)[1]:
            return Costed(Design(np.inf, built), -np.inf if self._halt[0] else np.inf)
        building, arcs = problem.build_weight * float(problem.build_cost[built].sum()), built[self._choice]
        likely_toll = None if toll is None else toll[self._slot[arcs]]
        split = self._split(self._traffic.over(arcs), likely_toll, cutoff - building)
        paths = split.paths._replace(arc=self._slot[arcs][split.paths.arc])
        return Costed(
            self._design(split, arcs, built), building * (1 - 1e-12) + split.bound, paths, split.amount
        )

    def connected(self, built: Mask, allowed: Mask) -> Mask:
        """With whichever allowed choices it takes to make the connections."""
        return self._designer.connected(built, allowed)[0] if self._connects else built

    def repaired(self, built: Mask, allowed: Mask | bool = True, *, may_halt: bool = True) -> Design:
        built = built | self._free
        if (design := self._routed(built, built | allowed, may_halt)).cost < np.inf:
            return design
        return self._widened(built, built | allowed, may_halt)

    def improved(self, guide: Guide, built: Mask) -> Design:
        return self._widened(built | self._free, built | self._free | guide.allowed, True)

    def _routed(self, built: Mask, within: Mask, may_halt: bool) -> Design:
        arcs = built[self._choice]
        return self._design(self._split(self._traffic.over(arcs), may_halt=may_halt), arcs, within, may_halt)

    def _widened(self, built: Mask, within: Mask, may_halt: bool) -> Design:
        """Slope scaling: flows may also take the other choices `within`, and pay by their share of them."""
        problem, traffic, arcs = self.problem, self._traffic, within[self._choice]
        routing = float(traffic.unit_cost.sum() * traffic.amount.sum())
        budget_multiplier = problem.build_weight or routing / (float(problem.build_cost.sum()) or 1) or 1.0
        per_link = np.where(
            built, 0, _MARKUP * budget_multiplier * problem.build_cost / np.diff(problem.first_link)
        )
        per_unit = per_link[self._choice] / np.minimum(traffic.capacity, traffic.amount.sum() or 1)
        split = self._split(
            traffic._replace(unit_cost=traffic.unit_cost + per_unit).over(arcs), may_halt=may_halt
        )
        if split.cost == np.inf:
            return Design(np.inf, within)
        return self._routed(self._used(split, arcs), within, may_halt)

    def _split(
        self, traffic: Traffic, toll: Floats | None = None, cutoff: float = np.inf, may_halt: bool = True
    ) -> Split:
        halt, may_halt = self._halt, may_halt or self.is_large
        split = cheapest_split(traffic, toll, cutoff, lambda: may_halt and bool(halt[0]))
        self._effort += split.effort * _EFFORT_PER_ARC
        return split

    def _used(self, split: Split, arcs: Mask) -> Mask:
        used: Mask = self._free.copy()
        used[self._choice[arcs][split.paths.arc]] = True
        return used

    def _design(self, split: Split, arcs: Mask, within: Mask, may_halt: bool = True) -> Design:
        """What the flows use, and whichever choices `within` it takes to make the connections."""
        if split.cost == np.inf:
            return Design(np.inf, within)
        problem, built = self.problem, self._used(split, arcs)
        if self._connects:
            joined, is_connected = self._designer.connected(built, within, may_halt)
            if not is_connected:
                return Design(np.inf, within)
            added, built = joined & ~built, joined
            if (added[self._choice] & ~arcs).any():  # The flows did not have these to choose from.
                return self._routed(built, built, may_halt)
        spent = float(problem.build_cost[built].sum())
        return Design(problem.build_weight * spent + split.cost if spent <= problem.budget else np.inf, built)


def check_that_demand_fits(problem: Problem, ledger: Ledger) -> None:
    """Raises `TooNarrow` only on a proof; and `NoDesign` if there are neither flows nor that proof."""
    costing, everything = FlowCosting(problem._replace(budget=np.inf), ledger.halt), problem.build_cost >= 0
    if costing.repaired(everything, may_halt=False).cost < np.inf:
        return
    if costing.costed(everything).bound == np.inf:
        raise TooNarrow
    raise NoDesign(False, stop_reason=ledger.stop_reason, bottleneck="")


def _traffic_of(problem: Problem) -> tuple[Traffic, Ints]:
    """With the slot of each arc. A closed node is left from a copy that no arc enters."""
    nodes, rows = len(problem.through), demand_rows(problem)
    exit_, rows = np.arange(nodes) + nodes * ~problem.through, rows.only(rows.amount > 0)
    capacity = np.repeat(problem.capacity, 2)
    slot = np.flatnonzero(np.isfinite(problem.unit_cost[0]) & (capacity > 0))
    return Traffic(
        int(exit_.max()) + 1,
        exit_[problem.ends[slot]],
        problem.ends[slot ^ 1],
        capacity[slot],
        problem.unit_cost[:, slot],
        exit_[rows.origin],
        rows.destination,
        rows.amount,
        rows.unserved_cost,
        rows.cost_class,
    ), slot
