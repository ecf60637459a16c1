"""The primal heuristics under capacities: diving, and ruin and recreate.

Dives suit many small demands, and ruin and recreate suits large ones and long paths. Whichever has paid
lately is tried more. Together they get a share of the ascent's effort.
"""

import hashlib
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from solver.engine.bounds.ascent import Ascent, WarmStart
from solver.engine.bounds.capacitated.layout import CapacitatedLayout
from solver.engine.heuristics.ruin_and_recreate.search import RuinAndRecreate
from solver.engine.kernels.team import PerMember, Team
from solver.engine.ledger import Ledger
from solver.engine.problem import Design
from solver.engine.search.ascents import Ascents
from solver.engine.search.capacities.diving import TRACE, Dive, dive
from solver.engine.search.capacities.flow_costing import Costed, FlowCosting
from solver.engine.search.capacities.neighbourhoods import DivePlanner
from solver.engine.search.primal import Rounding
from solver.model.options import OPTIMAL_GAP
from solver.network.dtypes import Floats, Mask

Task = Callable[[float, int, Team], tuple[Costed | None, int]]
"""From a cutoff, and the member that runs it, to a design and the effort that it took."""

DIVING, RECREATING = range(2)


class ScheduleParameters(NamedTuple):
    steps_before_diving: int = 80
    steps_before_large_dives: int = 300
    """A dive needs a fair fractional design, and all the more where costing its result is slow."""
    dives_at_once: int = 4
    fresh_dives: float = 0.15
    """This share starts from the fractional design alone, so that the search can leave its valley."""
    first_share: float = 0.5
    root_share: float = 1.2
    least_share: float = 0.05
    most_share: float = 3.0
    """Of the ascent's effort. `root_share` holds while branching has closed none of the gap."""
    fading: float = 0.7
    reward: float = 15
    """The share fades with each batch, and grows with the part of the root's gap that the batch closes."""
    worth_of_a_gain: float = 2.0
    worth_fading: float = 0.9
    """A heuristic is worth 1, and this much more for each better design, which fades with each batch."""
    first_stint: int = 50_000
    stint_growth: float = 1.35
    longest_stint: int = 400_000_000
    """Stints of ruin and recreate start short, in effort per path, and lengthen up to about two seconds."""
    batch_effort: int = 200_000
    """The Python around a batch takes about as long as this."""
    heats: tuple[tuple[float, float], ...] = (0.05, 0.3), (0.25, 0.7)
    """One stint stays near its start, and the other roams."""
    loss: tuple[float, float] = 0.008, 0.25
    wandering: tuple[float, float] = 0.003, 0.1
    """What smoothing may cost in a dive, and how much dearer than the best a starting design may be. They
    are shares of what the ascent has gained over the cheapest paths, or of the gap, whichever gives less.
    """
    most_remembered: int = 100_000
    """Designs that need not be costed again."""


_SCHEDULE = ScheduleParameters()


class DivingAndRecreating:
    def __init__(self, costing: FlowCosting, ledger: Ledger, seed: int) -> None:
        problem = self._problem = costing.problem
        self._costings = PerMember(partial(FlowCosting, problem, ledger.halt), costing)
        self._ledger, self._random = ledger, np.random.default_rng(seed)
        self._planner, self._budget_multiplier = DivePlanner(problem, self._random), problem.build_weight
        self._share, self._credit, self._last_effort = _SCHEDULE.first_share, 0.0, 0
        self._spent, self._gains, self._stints = np.zeros(2), np.zeros(2), 0
        self._best_cost, self._has_flows = np.inf, bool(problem.amount.any())
        self._current: Costed | None = None
        self._costed: set[int] = set()
        self._just_costed: list[int] = []

    def guess_budget_multiplier(self) -> float:
        return self._problem.build_weight

    def begin(self, ascents: Ascents[CapacitatedLayout]) -> None:
        # Dives have ascents of their own, so that they leave the root's as it is.
        self._ascents, self._divers = ascents, PerMember(ascents.another)
        self._recreator = RuinAndRecreate(self._problem, self._ledger.halt)
        self._first_bound = self._root_bound = self._ledger.standing.bound
        is_large = self._costings[0].is_large
        wait = _SCHEDULE.steps_before_large_dives if is_large else _SCHEDULE.steps_before_diving
        self._first_dive = self._ledger.standing.iteration + wait
        if self._has_flows:
            self._try(RECREATING, self._recreations())

    def is_worth_rounding(self, ascent_effort: int) -> bool:
        return self._may_dive() and ascent_effort > self._last_effort / 2

    def follow(
        self,
        fractional: Floats,
        reduced_cost: Floats,
        budget_multiplier: float,
        start: Callable[[], WarmStart],
    ) -> None:
        self._planner.follow(fractional, start())
        self._budget_multiplier = budget_multiplier
        if self._ledger.phase != "branching":
            self._root_bound = self._ledger.standing.bound

    def round(self) -> None:
        loss = self._scaled(_SCHEDULE.loss)
        self._try(DIVING, [partial(self._dive, self._planner.afresh(loss)) for _ in range(2)])

    def improve(self, ascent_effort: int) -> None:
        """The further that branching has come, the more it is left to finish."""
        ledger = self._ledger
        gap_left = (ledger.best.cost - ledger.standing.bound) / (ledger.best.cost - self._root_bound or 1)
        self._credit += ascent_effort * max(
            self._share, _SCHEDULE.root_share * gap_left**3, _SCHEDULE.least_share
        )
        while self._credit > 0 and not ledger.is_over():
            cost, recreates = ledger.best.cost, self._spent[RECREATING] <= self._spent[DIVING]
            if self._has_flows and (recreates or not self._may_dive()):
                self._try(RECREATING, self._recreations())
            else:
                self._try(DIVING, self._dives())
            self._credit -= self._last_effort
            gain = (cost - ledger.best.cost) / (cost - self._root_bound or 1)
            self._share = min(_SCHEDULE.fading * self._share + _SCHEDULE.reward * gain, _SCHEDULE.most_share)

    def rounding_for_a_batch(self) -> Rounding[CapacitatedLayout]:
        self._remember_the_last_batch()
        return self._rounded

    def _rounded(
        self, member: int, ascent: Ascent[CapacitatedLayout], level: float, cutoff: float
    ) -> Design | None:
        """Flows need every choice that is open at all. About half of what that adds is saved again."""
        built = ascent.fractional > TRACE
        added = float(np.sum((1 - ascent.fractional) * built * self._problem.build_cost))
        if level + ascent.budget_multiplier * added / 2 > cutoff:
            return None
        costed = self._costed_if_new(member, built, ascent.layout.toll, cutoff * (1 + 2 * OPTIMAL_GAP))
        return costed and costed.design

    def _may_dive(self) -> bool:
        return self._ledger.phase == "branching" or self._ledger.standing.iteration >= self._first_dive

    def _scaled(self, shares: tuple[float, float]) -> float:
        gap = self._ledger.best.cost - self._root_bound
        return min(shares[0] * (self._root_bound - self._first_bound or gap), shares[1] * gap)

    def _starting_point(self) -> Costed:
        """Threshold acceptance: it wanders among the designs that are nearly as good as the best."""
        best = self._ledger.best
        if self._current is None or best.cost < self._best_cost:
            self._current, self._best_cost = self._costings[0].costed(best.built), best.cost
        return self._current

    def _dives(self) -> list[Task]:
        planner, loss, start = self._planner, self._scaled(_SCHEDULE.loss), self._starting_point()
        are_fresh = self._random.random(_SCHEDULE.dives_at_once) < _SCHEDULE.fresh_dives
        plans = [planner.afresh(loss) if is_fresh else planner.near(start, loss) for is_fresh in are_fresh]
        return [partial(self._dive, plan) for plan in plans]

    def _recreations(self) -> list[Task]:
        start, self._stints = self._starting_point(), min(self._stints + 1, 50)
        effort = (
            _SCHEDULE.first_stint * (len(start.amount) + 1) * _SCHEDULE.stint_growth ** (self._stints - 1)
        )
        return [
            partial(
                self._recreate,
                start,
                random.uniform(*heats),
                int(min(effort, _SCHEDULE.longest_stint)),
                random,
            )
            for heats, random in zip(_SCHEDULE.heats, self._random.spawn(2), strict=True)
            if start.design.cost < np.inf  # Unless the run was stopped while it was costed.
        ]

    def _try(self, heuristic: int, tasks: list[Task]) -> None:
        ledger = self._ledger
        cutoff = ledger.best.cost + self._scaled(_SCHEDULE.wandering)
        self._remember_the_last_batch()
        outcomes = self._ascents.run([partial(task, cutoff) for task in tasks])
        self._last_effort = sum(effort for _, effort in outcomes) + _SCHEDULE.batch_effort
        self._gains[heuristic] *= _SCHEDULE.worth_fading
        if found := [costed for costed, _ in outcomes if costed and costed.design.cost < cutoff]:
            self._current = min(found, key=lambda costed: costed.design.cost)
            if ledger.offer(self._current.design):
                self._best_cost = ledger.best.cost
                self._gains[heuristic] += _SCHEDULE.worth_of_a_gain
        self._spent[heuristic] += self._last_effort / (1 + self._gains[heuristic])

    def _dive(self, plan: Dive, cutoff: float, member: int, _: Team) -> tuple[Costed | None, int]:
        ascent, costing = self._divers[member], self._costings[member]
        before, built = costing.effort, dive(ascent, plan, cutoff)
        costed = None if built is None else self._costed_if_new(member, built, ascent.layout.toll, cutoff)
        return costed, ascent.effort + costing.effort - before

    def _recreate(
        self,
        start: Costed,
        heat: float,
        effort: int,
        random: np.random.Generator,
        cutoff: float,
        member: int,
        _: Team,
    ) -> tuple[Costed | None, int]:
        costing = self._costings[member]
        before = costing.effort
        built = self._recreator.annealed(
            start.paths, start.amount, self._budget_multiplier, heat, effort, random
        )
        costed = self._costed_if_new(member, costing.connected(built, start.design.built), None, cutoff)
        return costed, effort + costing.effort - before

    def _costed_if_new(self, member: int, built: Mask, toll: Floats | None, cutoff: float) -> Costed | None:
        key = int.from_bytes(hashlib.blake2b(np.packbits(built).tobytes(), digest_size=8).digest())
        if key in self._costed:
            return None
        self._just_costed.append(key)
        return self._costings[member].costed(built, toll, cutoff)

    def _remember_the_last_batch(self) -> None:
        """Tasks learn only of what earlier batches costed, so that no outcome depends on their order."""
        if len(self._costed) < _SCHEDULE.most_remembered:
            self._costed.update(self._just_costed)
        self._just_costed.clear()
