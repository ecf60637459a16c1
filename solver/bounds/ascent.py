"""Raising the bound of one subproblem, in which some links are fixed open or closed."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Floats, Ints, Singles
from solver.bounds.climbing import Dynamics, WorkingSet, climb
from solver.bounds.duals import DISMISSED, NEXT_CHUNK, new_duals
from solver.bounds.pricing import price
from solver.bounds.relaxation import Relaxation
from solver.bounds.softness import Softness
from solver.kernels.team import Team
from solver.tuning import T

CLOSED, FREE, OPEN = -1, 0, 1
Fixings = NDArray[np.int8]


class WarmStart(NamedTuple):
    multipliers: Singles
    average: Singles
    weight: Singles
    loss_rate: float
    """What smoothing costs the bound, per unit of temperature."""


class Ascent:
    """Steps price a working set of links. A review prices them all, and only that proves a bound.

    Costs are in the problem's own units. Everything is reset by `restart`, so no outcome depends on
    what this object did before.
    """

    def __init__(self, relaxation: Relaxation, softness: Softness, threads: int, halt: Ints) -> None:
        self.relaxation, self._softness = relaxation, softness
        self.duals = new_duals(relaxation, threads, halt)
        links = len(relaxation.build_cost)
        self._average = np.zeros(links)
        self._rested = np.zeros(links, np.int64)
        self.weight = np.zeros(links)
        """As of the last review."""
        self.effort = 0
        self._last_bound = -np.inf
        self.loss_rate = 1.0

    def restart(self, fixings: Fixings, start: WarmStart | None, temperature: float, team: Team) -> None:
        """Without a warm start, the multipliers stay as they are."""
        self.fixings, self._team = fixings.copy(), team
        self.bound = -np.inf
        self.excluded_bound = np.inf
        """A bound on the designs that fixing has ruled out."""
        self._rested[:] = T.rest
        self._work: WorkingSet | None = None
        if start is not None:
            self.duals.multipliers[:], self._average[:], self.weight[:], self.loss_rate = start
            self.duals.velocity[:] = 0
        self.set_temperature(temperature)

    def set_temperature(self, temperature: float) -> None:
        self.temperature = self._softness.apply(temperature, self.duals)

    @property
    def opening(self) -> Floats:
        """Each link's value in a fractional design that is nearly optimal for the linear relaxation."""
        opening = (self.fixings == OPEN).astype(np.float64)
        if self._work is not None:
            opening[self._work.links] = self._work.opening
        return np.where(self.fixings == FREE, opening, self.fixings == OPEN)

    @property
    def prices_every_link(self) -> bool:
        return self._complete

    @property
    def review_cost(self) -> float:
        """In steps."""
        assert self._work is not None
        return float(self._alive / (len(self._work.links) + 2 * len(self.relaxation.through)) * 0.4)

    def snapshot(self) -> WarmStart:
        self._save_averages()
        return WarmStart(
            self.duals.multipliers.copy(),
            self._average.astype(np.float32),
            self.weight.astype(np.float32),
            self.loss_rate,
        )

    def review(self, cutoff: float) -> None:
        """Prove a bound, and fix each link whose other state would lift that bound to the cutoff."""
        if self._work is not None and self._complete:
            links, weight, span = self._work.links, self._work.weight, None
        else:
            links = np.flatnonzero(self.fixings != CLOSED)
            span, weight = self._price(links, steer=False)
        if self.duals.halt[0]:
            return
        weight = weight * self.relaxation.scale
        state = self.fixings[links]
        bound = self._last_bound
        if span is not None:
            bound = (
                span * self.relaxation.scale + np.where(state == OPEN, weight, np.minimum(weight, 0)).sum()
            )
        self.bound = max(self.bound, float(bound))
        self.weight[links] = weight
        decided = (state == FREE) & (bound + np.abs(weight) >= cutoff)
        if self.bound < cutoff and decided.any():
            self.excluded_bound = min(self.excluded_bound, float(bound + np.abs(weight[decided]).min()))
            self.fixings[links[decided]] = np.where(weight[decided] > 0, CLOSED, OPEN)

    def choose_working_set(self) -> None:
        """Keep the links that were open lately, and add the ones nearest to opening."""
        self._save_averages()
        self._rested += 1
        self._rested[(self._average > 1e-3) | (self.fixings == OPEN)] = 0
        alive = self.fixings != CLOSED
        chosen = alive & (self._rested < T.rest)
        others = np.flatnonzero(alive & ~chosen)
        room = max(int(T.room * len(self.relaxation.through)), int(T.grow * np.count_nonzero(chosen)), 32)
        self._complete = len(others) <= 2 * room
        if not self._complete:
            others = others[
                np.argpartition(self.weight[others] / self.relaxation.build_cost[others].clip(1e-300), room)[
                    :room
                ]
            ]
        chosen[others] = True
        links = np.flatnonzero(chosen)
        self._alive = int(np.count_nonzero(alive))
        forced, average = self.fixings[links] == OPEN, self._average[links]
        span, weight = self._price(links, steer=True)
        self._last_bound = (
            span + np.where(forced, weight, np.minimum(weight, 0)).sum()
        ) * self.relaxation.scale
        self._work = WorkingSet(
            links, forced, weight, average.copy(), average, np.zeros(len(links) + 1, np.int64)
        )

    def climb(self, steps: int) -> tuple[Floats, Floats]:
        """Return each step's bound over the working set, and what smoothing cost it."""
        work, duals, trace = self._work, self.duals, np.full((steps, 2), np.nan)
        assert work is not None
        duals.board[NEXT_CHUNK], duals.board[DISMISSED] = len(duals.chunk_sums), 0
        self._team.together(
            lambda member: climb(self.relaxation, duals, work, T.dynamics, trace, member),
            len(duals.imbalance),
        )
        self.effort += (
            steps * (len(work.links) + work.opened[-1] + len(self.relaxation.through)) * self._vectors
        )
        bounds, losses = trace[~np.isnan(trace[:, 0])].T * self.relaxation.scale
        if len(bounds):
            self._last_bound = bounds[-1]
            if self._complete:
                self.bound = max(self.bound, float(bounds.max()))
        return bounds, losses

    @property
    def _vectors(self) -> int:
        return len(self.relaxation.amount) // 16 + len(self.relaxation.origin)

    def _price(self, links: Ints, *, steer: bool) -> tuple[float, Floats]:
        self.effort += len(links) * self._vectors * 2 // 3
        return price(self.relaxation, self.duals, links, self._team, steer=steer)

    def _save_averages(self) -> None:
        if self._work is not None:
            self._average[self._work.links] = self._work.average
