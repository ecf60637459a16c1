"""The hunt for designs under capacities, by two means.

Dives suit many small demands, and relaying suits large ones and long paths; whichever has paid lately is
tried more. As in the other hunt, they get a share of the ascent's effort, which is counted and not timed.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from solver.engine.bounds.ascent import WarmStart
from solver.engine.heuristics.relaying.relayer import Relayer
from solver.engine.kernels.team import Team
from solver.engine.ledger import Ledger
from solver.engine.search.capacities.diving import Dive, dive
from solver.engine.search.capacities.neighbourhoods import DivePlanner
from solver.engine.search.capacities.splitter import Costed
from solver.engine.search.capacities.workshop import TolledWorkshop, layout_of
from solver.network.dtypes import Floats

Attempt = Callable[[float, int, Team], tuple[Costed | None, int]]
"""From a cutoff, and the member that runs it, to a design and the effort that it took."""

DIVING, RELAYING = range(2)
_STEPS_BEFORE_DIVING, _STEPS_BEFORE_LARGE_DIVES = 80, 300
_DIVES_AT_ONCE, _FRESH_DIVES = 4, 0.15
# Of the ascent's effort: at first; while branching has closed none of the gap; at least; at most.
_FIRST_SHARE, _ROOT_SHARE, _LEAST_SHARE, _MOST_SHARE = 0.5, 1.2, 0.05, 3.0
# The share fades with each batch, and grows with the part of the root's gap that the batch closes.
_FADING, _REWARD = 0.7, 15
# A means is worth 1, and this much more for each better design, which fades with each of its batches.
_WORTH_OF_A_GAIN, _WORTH_FADING = 2.0, 0.9
# Stints of relaying start short, in effort per path, and lengthen up to about two seconds.
_FIRST_STINT, _STINT_GROWTH, _LONGEST_STINT = 50_000, 1.35, 400_000_000
# The Python around a batch takes about as long as this.
_BATCH_EFFORT = 200_000
_HEATS = (0.05, 0.3), (0.25, 0.7)
# In units of what the ascent has gained over the cheapest paths, or of the gap, whichever gives less:
# what smoothing may cost in a dive, and how much dearer than the best a design may be to be started from.
_LOSS, _WANDERING = (0.008, 0.25), (0.003, 0.1)


class DivingHunt:
    def __init__(self, workshop: TolledWorkshop, ledger: Ledger, seed: int) -> None:
        self._workshop, self._ledger, self._random = workshop, ledger, np.random.default_rng(seed)
        self._planner = DivePlanner(workshop.problem, self._random)
        self._relayer, self._rate = Relayer(workshop.problem, workshop.halt), workshop.problem.build_weight
        self._share, self._credit, self._last_effort = _FIRST_SHARE, 0.0, 0
        self._spent, self._gains, self._stints = np.zeros(2), np.zeros(2), 0
        self._first_bound = self._root_bound = ledger.standing.bound
        wait = _STEPS_BEFORE_LARGE_DIVES if workshop.splitter(0).is_large else _STEPS_BEFORE_DIVING
        self._first_dive, self._best_cost = ledger.standing.iteration + wait, np.inf
        self._current: Costed | None = None
        self._has_flows = bool(workshop.problem.amount.any())

    def begin(self, weight: Floats, rate: float) -> None:
        if self._has_flows:
            self._try(RELAYING, self._relayings())

    def is_worth_rounding(self, ascent_effort: int) -> bool:
        return self._may_dive() and ascent_effort > self._last_effort / 2

    def follow(self, opening: Floats, weight: Floats, rate: float, start: Callable[[], WarmStart]) -> None:
        self._planner.follow(opening, start())
        self._rate = rate
        if self._ledger.phase != "branching":
            self._root_bound = self._ledger.standing.bound

    def round(self) -> None:
        self._try(DIVING, [partial(self._dive, self._planner.afresh(self._scaled(_LOSS))) for _ in range(2)])

    def anneal(self, ascent_effort: int) -> None:
        """The further that branching has come, the more it is left to finish."""
        ledger = self._ledger
        gap_left = (ledger.best.cost - ledger.standing.bound) / (ledger.best.cost - self._root_bound or 1)
        self._credit += ascent_effort * max(self._share, _ROOT_SHARE * gap_left**3, _LEAST_SHARE)
        while self._credit > 0 and not ledger.is_over():
            cost, relays = ledger.best.cost, self._spent[RELAYING] <= self._spent[DIVING]
            if self._has_flows and (relays or not self._may_dive()):
                self._try(RELAYING, self._relayings())
            else:
                self._try(DIVING, self._dives())
            self._credit -= self._last_effort
            gain = (cost - ledger.best.cost) / (cost - self._root_bound or 1)
            self._share = min(_FADING * self._share + _REWARD * gain, _MOST_SHARE)

    def _may_dive(self) -> bool:
        return self._ledger.phase == "branching" or self._ledger.standing.iteration >= self._first_dive

    def _scaled(self, shares: tuple[float, float]) -> float:
        gap = self._ledger.best.cost - self._root_bound
        return min(shares[0] * (self._root_bound - self._first_bound or gap), shares[1] * gap)

    def _starting_point(self) -> Costed:
        """It wanders among the designs that are nearly as good as the best."""
        best = self._ledger.best
        if self._current is None or best.cost < self._best_cost:
            self._current, self._best_cost = self._workshop.splitter(0).costed(best.built), best.cost
        return self._current

    def _dives(self) -> list[Attempt]:
        planner, loss, start = self._planner, self._scaled(_LOSS), self._starting_point()
        draws = self._random.random(_DIVES_AT_ONCE)
        plans = [planner.afresh(loss) if draw < _FRESH_DIVES else planner.near(start, loss) for draw in draws]
        return [partial(self._dive, plan) for plan in plans]

    def _relayings(self) -> list[Attempt]:
        start, self._stints = self._starting_point(), min(self._stints + 1, 50)
        effort = min(
            _FIRST_STINT * (len(start.amount) + 1) * _STINT_GROWTH ** (self._stints - 1), _LONGEST_STINT
        )
        return [
            partial(self._relay, start, random.uniform(*heats), int(effort), random)
            for heats, random in zip(_HEATS, self._random.spawn(2), strict=True)
            if start.design.cost < np.inf  # Unless the run was stopped while it was costed.
        ]

    def _try(self, means: int, attempts: list[Attempt]) -> None:
        ledger = self._ledger
        cutoff = ledger.best.cost + self._scaled(_WANDERING)
        outcomes = self._workshop.run_ascents([partial(attempt, cutoff) for attempt in attempts])
        self._last_effort = sum(effort for _, effort in outcomes) + _BATCH_EFFORT
        self._gains[means] *= _WORTH_FADING
        if found := [costed for costed, _ in outcomes if costed and costed.design.cost < cutoff]:
            self._current = min(found, key=lambda costed: costed.design.cost)
            if ledger.offer(self._current.design):
                self._best_cost = ledger.best.cost
                self._gains[means] += _WORTH_OF_A_GAIN
        self._spent[means] += self._last_effort / (1 + self._gains[means])

    def _dive(self, plan: Dive, cutoff: float, member: int, _: Team) -> tuple[Costed | None, int]:
        workshop = self._workshop
        ascent, splitter = workshop.diver(member), workshop.splitter(member)
        before, built = splitter.effort, dive(workshop.problem, ascent, plan, cutoff)
        costed = (
            None if built is None else workshop.costed_if_new(member, built, layout_of(ascent).toll, cutoff)
        )
        return costed, ascent.effort + splitter.effort - before

    def _relay(
        self,
        start: Costed,
        heat: float,
        effort: int,
        random: np.random.Generator,
        cutoff: float,
        member: int,
        _: Team,
    ) -> tuple[Costed | None, int]:
        splitter = self._workshop.splitter(member)
        before = splitter.effort
        built = self._relayer.annealed(start.paths, start.amount, self._rate, heat, effort, random)
        built = splitter.connected(built, start.design.built)
        costed = self._workshop.costed_if_new(member, built, None, cutoff)
        return costed, effort + splitter.effort - before
