"""Raising the bound of one subproblem, in which some links are fixed open or closed."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.bounds.climbing import Dynamics, WorkingSet, climb
from solver.engine.bounds.duals import DISMISSED, NEXT_CHUNK, new_duals
from solver.engine.bounds.pricing import price
from solver.engine.bounds.relaxation import LinkList, Relaxation, sublist
from solver.engine.bounds.softness import Softness
from solver.engine.bounds.working_set import Shortlist
from solver.engine.kernels.lanes import LANES
from solver.engine.kernels.team import ALONE, Team
from solver.network.dtypes import Floats, Ints, Singles

CLOSED, FREE, OPEN = -1, 0, 1
Fixings = NDArray[np.int8]

# Effort is counted in vectors priced. The Python around a kernel takes about as long as this many.
_CALL_EFFORT = 15_000


class WarmStart(NamedTuple):
    multipliers: Singles
    average: Singles
    weight: Floats
    loss_rate: float
    """What smoothing costs the bound, per unit of temperature."""
    bound: float

    @property
    def nbytes(self) -> int:
        return self.multipliers.nbytes + self.average.nbytes + self.weight.nbytes


class Ascent:
    """Steps price a working set of links. A bound is proven only by pricing all that are not closed.

    Costs are in the problem's own units. A warm start replaces everything that this object
    remembers, so no outcome depends on which thread's ascent was used.
    """

    def __init__(
        self, relaxation: Relaxation, every_link: LinkList, softness: Softness, halt: Ints, threads: int
    ) -> None:
        self.relaxation, self._every_link, self._softness = relaxation, every_link, softness
        links = len(every_link.link)
        self.duals = new_duals(relaxation, links, threads, halt)
        self._effort_per_link = len(relaxation.amount) // LANES + len(relaxation.origin)
        self._average = np.zeros(links)
        self.weight = every_link.build_cost * relaxation.scale
        """As of the last review."""
        self.shortlist = Shortlist(self.weight.copy(), relaxation.nodes)
        self.loss_rate, self.temperature = 1.0, 0.0
        self.restart(np.zeros(links, np.int8), None, ALONE, -np.inf)

    def restart(self, fixings: Fixings, start: WarmStart | None, team: Team, bound: float) -> None:
        self.fixings, self._team, self.bound = fixings.copy(), team, bound
        self.excluded_bound = np.inf
        """A bound on the designs that fixing has ruled out."""
        self.effort = 0
        self.prices_every_link = False
        self.shortlist.forget()
        self._work: WorkingSet | None = None
        self._working_bound = -np.inf
        if start is not None:
            self.duals.multipliers[:], self._average[:], self.weight[:], self.loss_rate, _ = start
            self.duals.velocity[:] = 0

    def snapshot(self) -> WarmStart:
        average = self._average.astype(np.float32)
        return WarmStart(
            self.duals.multipliers.copy(), average, self.weight.copy(), self.loss_rate, self.bound
        )

    def set_temperature(self, temperature: float) -> None:
        self.temperature = self._softness.apply(temperature, self.duals)

    @property
    def opening(self) -> Floats:
        """Each link's value in a fractional design that is nearly optimal for the linear relaxation."""
        opening = np.zeros(len(self.fixings))
        if self._work is not None:
            opening[self._work.links.link] = self._work.opening
        return np.where(self.fixings == FREE, opening, self.fixings == OPEN)

    def choose_working_set(self) -> None:
        alive = self.fixings != CLOSED
        chosen = self.shortlist.choose(alive, (self.opening > 0) | (self._average > 0.1), self.weight)
        self.prices_every_link = bool((chosen == alive).all())
        self._average[~chosen] = 0

        links = np.flatnonzero(chosen)
        listed, average = sublist(self._every_link, links), self._average[links]
        _, weight = self._price(listed, steer=True)
        opened = np.zeros(len(links) + 1, np.int64)
        self._work = WorkingSet(listed, self.fixings[links] == OPEN, weight, average.copy(), average, opened)

    def climb(self, steps: int, dynamics: Dynamics) -> tuple[Floats, Floats]:
        """Return each step's bound over the working set, and what smoothing cost it, up to a halt."""
        relaxation, duals, work, trace = self.relaxation, self.duals, self._work, np.full((steps, 2), np.nan)
        assert work is not None
        duals.board[NEXT_CHUNK], duals.board[DISMISSED] = len(duals.chunk_sums), 0
        self._team.together(
            lambda member: climb(relaxation, duals, work, dynamics, trace, member), len(duals.imbalance)
        )
        self._average[work.links.link] = work.average
        self.effort += (
            steps * (len(work.weight) + int(work.opened[-1]) + relaxation.nodes) * self._effort_per_link
            + 2 * _CALL_EFFORT
        )
        bounds, losses = trace[~np.isnan(trace[:, 0])].T * relaxation.scale
        if len(bounds):
            self._working_bound = float(bounds[-1])
            if self.prices_every_link:
                self.bound = max(self.bound, float(bounds.max()))
        return bounds, losses

    def review(self, cutoff: float) -> float:
        """After a climb, prove a bound, and fix each link whose other state would lift it to the cutoff.

        Return how much the links outside the working set took off the bound.
        """
        assert self._work is not None
        if self.prices_every_link:
            links, weight, bound = (
                self._work.links.link,
                self._work.weight * self.relaxation.scale,
                self._working_bound,
            )
        else:
            links = np.flatnonzero(self.fixings != CLOSED)
            span, weight = self._price(sublist(self._every_link, links), steer=False)
            weight *= self.relaxation.scale
            paid = np.where(self.fixings[links] == OPEN, weight, np.minimum(weight, 0))
            bound = span * self.relaxation.scale + float(paid.sum())
        if self.duals.halt[0]:
            return 0.0

        self.bound, self.weight[links] = max(self.bound, bound), weight
        decided = (self.fixings[links] == FREE) & (bound + np.abs(weight) >= cutoff)
        if self.bound < cutoff and decided.any():
            self.excluded_bound = min(self.excluded_bound, bound + float(np.abs(weight[decided]).min()))
            self.fixings[links[decided]] = np.where(weight[decided] > 0, CLOSED, OPEN)
        return self._working_bound - bound

    def _price(self, links: LinkList, *, steer: bool) -> tuple[float, Floats]:
        self.effort += len(links.link) * self._effort_per_link * 2 // 3 + _CALL_EFFORT
        return price(self.relaxation, self.duals, links, self._team, steer=steer)
