"""The ascent on the whole problem, before anything is branched on."""

from typing import Generic, NamedTuple

import numpy as np

from solver.engine.bounds.ascent import FREE, OPEN, WarmStart
from solver.engine.bounds.cooling import Cooling, CoolingParameters, Warming
from solver.engine.bounds.layout import AnyLayout
from solver.engine.ledger import Ledger
from solver.engine.problem import Problem
from solver.engine.search.ascents import Ascents
from solver.engine.search.primal import PrimalHeuristics
from solver.engine.search.subproblem import Bounded, outcome_of
from solver.model.options import OPTIMAL_GAP
from solver.network.dtypes import Mask


class RootParameters(NamedTuple):
    starts_from_dual_ascent: bool = False
    """Then the first multipliers prove a useful bound, and say which choices to price."""
    warming_steps: int = 0
    """For long paths, where the loss lags far behind the temperature; see `Warming`."""
    loss_per_gain: float = 1.2
    """A hotter ascent moves faster, which long paths need more."""
    first_temperature: float = 0.015
    """As a share of what the ascent has to gain."""
    left_by_one_group: float = 0.01
    """With one origin, a dual ascent starts within about this share of its rise from the end."""
    first_links_per_node: int = 6
    """The cheapest to build. They fill the first working set, before there are reduced costs to go by."""
    widest_gap: float = 0.04
    """However poor the best design, the root is to end within a few thousandths of the linear relaxation."""
    damping: float = 3
    reheating: float = 3
    """An ascent that ends swinging, with a wide gap, is short of its limit. It goes on with these."""
    first_rounding: int = 20
    rounding_growth: float = 1.6
    """Roundings come at growing intervals of steps, since the fractional design changes ever less."""
    first_annealing: int = 100
    least_steps: int = 60
    """Before these, the guide is too rough to search near, and a stall may be only the start."""


class Root(Generic[AnyLayout]):
    def __init__(
        self,
        ascents: Ascents[AnyLayout],
        heuristics: PrimalHeuristics[AnyLayout],
        ledger: Ledger,
        parameters: RootParameters,
    ) -> None:
        self._ascents, self._ascent, self._problem = ascents, ascents.root, ascents.problem
        self._heuristics, self._ledger, self._parameters = heuristics, ledger, parameters

    def ascend(self, start: WarmStart | None) -> Bounded:
        """Climb, and round at growing intervals, until the run is over or only branching can help."""
        cooling = Cooling(self._ascent, self._start(start))
        bounded = self._climb(cooling, self._parameters.first_rounding * (0.5 if start else 1.0))
        ledger, parameters = self._ledger, self._parameters
        if ledger.is_over() or ledger.is_within(parameters.widest_gap / 2) or not cooling.is_swinging():
            return bounded
        self._ascent.damping = parameters.damping
        self._ascent.set_temperature(parameters.reheating * self._ascent.temperature)
        return self.resume()

    def resume(self) -> Bounded:
        """After cuts have changed the relaxation, or damping the steps."""
        return self._climb(Cooling(self._ascent, self._cooling()), np.inf)

    def _climb(self, cooling: Cooling, next_rounding: float) -> Bounded:
        ascent, heuristics, ledger, parameters = (
            self._ascent,
            self._heuristics,
            self._ledger,
            self._parameters,
        )
        rounded_at = paid_for = 0
        while not ledger.is_over() and (ascent.fixings == FREE).any():
            self._advance(cooling, ledger.iterations_left)
            cost = ledger.best.cost
            stalled = (
                cooling.stalled and cooling.steps >= parameters.least_steps and not cooling.has_fallen(cost)
            )
            stalled |= cooling.is_circling(cost)
            if ledger.halt[0] or not (stalled or cooling.steps >= next_rounding or ledger.is_ending()):
                continue

            distance, next_rounding = cost - cooling.level, cooling.steps * parameters.rounding_growth
            self._guide()
            if stalled or ledger.is_ending() or heuristics.is_worth_rounding(ascent.effort - rounded_at):
                heuristics.round()
                rounded_at = ascent.effort
            if ledger.is_ending():
                self._look_closer(cooling)
            elif cooling.steps >= parameters.first_annealing:
                heuristics.improve(ascent.effort - paid_for)
                paid_for = ascent.effort
            # A much better design brings the cutoff nearer, and then small gains matter again.
            if stalled and distance - (ledger.best.cost - cooling.level) <= 0.3 * abs(distance):
                break
        return outcome_of(ascent, cooling, np.inf)

    def _look_closer(self, cooling: Cooling) -> None:
        """A design that counts as optimal may have a slightly better rival, which a few more steps reveal."""
        ledger = self._ledger
        last_step = cooling.steps + min(cooling.steps // 3, ledger.iterations_left)
        if not ledger.is_within(OPTIMAL_GAP) or ledger.is_within(OPTIMAL_GAP / 4):
            return
        while cooling.steps < last_step and not (ledger.halt[0] or ledger.is_within(OPTIMAL_GAP / 4)):
            self._advance(cooling, last_step - cooling.steps)
        self._guide()
        self._heuristics.round()

    def _guide(self) -> None:
        ascent = self._ascent
        self._heuristics.follow(
            ascent.fractional, ascent.reduced_cost, ascent.budget_multiplier, ascent.snapshot
        )

    def _advance(self, cooling: Cooling, most_steps: int) -> None:
        # Aiming past the wanted gap keeps near-optimal rivals from being fixed out of sight.
        bounds = cooling.advance(most_steps, self._ledger.cutoff_for(0))
        self._ledger.count(min(bound, self._ascent.excluded_bound) for bound in bounds)

    def _start(self, start: WarmStart | None) -> CoolingParameters:
        problem, ascent, ledger, parameters = self._problem, self._ascent, self._ledger, self._parameters
        shortest_paths = ledger.standing.bound
        fixings = np.where(problem.build_cost == 0, OPEN, FREE).astype(np.int8)
        ascent.restart(fixings, start, self._ascents.team, shortest_paths)
        if parameters.starts_from_dual_ascent:
            ascent.choose_working_set()
            ledger.raise_bound(ascent.bound)
        else:
            ascent.shortlist.favour(
                ledger.best.built | _cheapest_at_each_node(problem, parameters.first_links_per_node)
            )
        self._heuristics.begin(self._ascents)

        built, to_gain = problem.build_cost[ledger.best.built], ledger.best.cost - ascent.bound
        cooling = self._cooling()
        if parameters.warming_steps:
            if len(problem.origin) == 1 and problem.budget == np.inf:
                to_gain = min(
                    to_gain, parameters.left_by_one_group * (ascent.bound - shortest_paths) or np.inf
                )
            cooling = cooling._replace(warming=Warming(parameters.warming_steps, to_gain / 2))
        else:
            # The first design may route far worse than the optimum, but it seldom builds far less.
            to_gain = min(to_gain, 4 * problem.build_weight * built.sum() or np.inf)
        ascent.set_temperature(parameters.first_temperature * to_gain)
        return cooling

    def _cooling(self) -> CoolingParameters:
        build_cost = self._problem.build_cost
        dearest = build_cost[self._ledger.best.built].max(initial=0) or build_cost.max(initial=0)
        return CoolingParameters(
            least_loss=0.02,
            least_gain=0.05,
            loss_per_gain=self._parameters.loss_per_gain,
            reach=2 * dearest,
            widest_gap=self._parameters.widest_gap,
        )


def _cheapest_at_each_node(problem: Problem, count: int) -> Mask:
    slots = np.lexsort((np.repeat(problem.build_cost[problem.choice], 2), problem.ends))
    rank = np.arange(len(slots)) - problem.first_slot[problem.ends[slots]]
    cheapest = np.zeros(len(problem.build_cost), np.bool_)
    cheapest[problem.choice[slots[rank < count] // 2]] = True
    return cheapest
