"""The tolled layout, as the ascent sees it."""

import numpy as np

from solver.engine.bounds.dynamics import Dynamics
from solver.engine.bounds.layout import CALL_EFFORT
from solver.engine.bounds.opening import WorkingSet
from solver.engine.bounds.softness import softness_of
from solver.engine.bounds.tolled.arrays import TYPICAL_SOFTNESS, lay_out, new_prices
from solver.engine.bounds.tolled.bounties import Bounties, list_live_cuts, new_bounties
from solver.engine.bounds.tolled.climbing import climb
from solver.engine.bounds.tolled.cuts import MOST_CUTS, NO_CUTS, Cuts, packed
from solver.engine.bounds.tolled.pricing import price_choices
from solver.engine.bounds.units import DEAREST_START, Units
from solver.engine.kernels.lanes import LANES, aligned_zeros
from solver.engine.kernels.team import Team
from solver.engine.problem import Problem, demand_labels, group_of_demand, route_costs
from solver.network.dtypes import Floats, Ints, Mask, Singles

_AMOUNT_EXPONENT = 0.65
# Besides its vectors, a band on a link costs about as much as this many; each is passed over so often.
_BAND_EFFORT, _PASSES = 6, 3


class TolledFrame:
    """What the tolled layouts of all threads have in common."""

    def __init__(self, problem: Problem, distance: Floats, units: Units) -> None:
        self.problem, self.units = problem, units
        self.lanework, self.lane = lay_out(problem, units)
        route_cost = route_costs(problem, distance[demand_labels(problem)])
        softness = softness_of(problem.amount, route_cost, units, float(route_cost.sum()), _AMOUNT_EXPONENT)
        self.width, self.typical_share = len(self.lanework.amount), float(softness.share.mean())
        self.share, self.least = np.full(self.width, 1 / units.scale), np.full(self.width, 1e-25)
        self.share[self.lane], self.least[self.lane], self.coldest = softness
        self.set_cuts(NO_CUTS)

    def set_cuts(self, cuts: Cuts) -> None:
        self.cuts = cuts
        self.packed_cuts = packed(cuts, self.problem, self.lane, self.width, self.units.largest_amount)


class TolledLayout:
    # Tolls make the relaxation stiffer, so it needs more braking, and as much after many steps.
    dynamics = Dynamics(friction=0.03, braking=0.2, drift=0.09)

    def __init__(self, frame: TolledFrame, halt: Ints) -> None:
        self._frame, self._lanework, self.units = frame, frame.lanework, frame.units
        self.prices, self.bounty = new_prices(frame.lanework, halt), aligned_zeros(MOST_CUTS)
        self._bounties = self._new_bounties()
        self._links_of = np.diff(frame.problem.first_link)
        bands = len(frame.lanework.band_origin)
        self._effort_per_link = _PASSES * (frame.width // LANES + _BAND_EFFORT * bands)
        self.effort = self._effort_per_step = 0

    def start(self, distance: Floats) -> None:
        """From each demand's cost of reaching the node with every link built, as far as its destination."""
        frame, lanework, problem = self._frame, self._lanework, self._frame.problem
        reach, there = distance.reshape(len(problem.origin), -1), distance[demand_labels(problem)]
        by_node = self.prices.multipliers.reshape(lanework.nodes, -1)
        for lane, group, most in zip(frame.lane, group_of_demand(problem), there, strict=True):
            rate = float(lanework.amount[lane]) * self.units.largest_amount / self.units.scale
            cost = rate * np.minimum(reach[group], most)
            by_node[:, lane] = np.minimum(cost, min(lanework.cap[lane], DEAREST_START))

    def change_cuts(self, kept: Mask, new: Cuts) -> None:
        """For every thread. Bounties move with their cuts, so older warm starts are of no more use."""
        count = np.count_nonzero(kept)
        self.bounty[:count], self.bounty[count:] = self.bounty[: len(kept)][kept], 0
        self._frame.set_cuts(self._frame.cuts.only(kept).followed_by(new))

    @property
    def toll(self) -> Floats:
        """Per slot, in the problem's own units."""
        return self.prices.toll.astype(np.float64) * (self.units.scale / self.units.largest_amount)

    def flows_over(self, opening: Floats, slots: Ints) -> Floats:
        """[demand, slot]: the amounts that go with these openings."""
        lanework, prices, problem, lane = self._lanework, self.prices, self._frame.problem, self._frame.lane
        subsidies, by_node = self._bounties.subsidies, prices.multipliers.reshape(lanework.nodes, -1)
        rate = (
            lanework.links.gain_rate[:, slots][problem.tariff[group_of_demand(problem)]] - prices.toll[slots]
        )
        rate += subsidies.per_unit[subsidies.row_start[slots] + lane[:, None]]
        rise = (by_node[problem.ends[slots ^ 1]] - by_node[problem.ends[slots]]).T[lane]
        ramp = (rise + lanework.amount[lane, None] * rate) / prices.softness[lane, None].astype(np.float64)
        flows: Floats = ramp.clip(0, 1) * problem.amount[:, None] * opening[problem.choice[slots // 2]]
        return flows

    def saved(self) -> Singles:
        return np.concatenate([self.prices.multipliers, self.prices.toll, self.bounty])

    def restore(self, multipliers: Singles) -> None:
        prices, size = self.prices, len(self.prices.multipliers)
        prices.multipliers[:], prices.toll[:] = multipliers[:size], multipliers[size:-MOST_CUTS]
        self.bounty[:], prices.velocity[:], self._bounties.velocity[:] = multipliers[-MOST_CUTS:], 0, 0

    def set_temperature(self, temperature: float) -> float:
        frame, prices, temperature = self._frame, self.prices, max(temperature, self._frame.coldest)
        prices.softness[:] = frame.share * temperature + frame.least
        np.reciprocal(prices.softness, out=prices.sharpness)
        np.multiply(prices.sharpness, np.square(self._lanework.amount), out=prices.stiffness)
        prices.scratch[TYPICAL_SOFTNESS] = frame.typical_share * temperature + 1e-25
        return temperature

    def prepare(self, work: WorkingSet, team: Team) -> float:
        if self._bounties.cuts is not self._frame.packed_cuts[0]:
            self._bounties = self._new_bounties()
        cuts = self._bounties.cuts
        self._effort_per_step = int(self._links_of[work.choice].sum()) * self._effort_per_link
        self._effort_per_step += len(cuts.member) + len(cuts.factor) * (3 + 2 * self._frame.width // LANES)
        return self.price(work, team)

    def climb(self, work: WorkingSet, steps_taken: int, trace: Floats, team: Team) -> None:
        climb(self._lanework, self.prices, work, self._bounties, self.dynamics, trace)
        self.effort += len(trace) * self._effort_per_step + 2 * CALL_EFFORT

    def price(self, work: WorkingSet, team: Team) -> float:
        """Steps go on from this working set."""
        self.effort += self._effort_per_step + CALL_EFFORT
        list_live_cuts(self._bounties, work)
        return price_choices(self._lanework, self.prices, work, self._bounties, False)

    def _new_bounties(self) -> Bounties:
        frame = self._frame
        return new_bounties(*frame.packed_cuts, self.bounty, len(frame.problem.build_cost), frame.width)
