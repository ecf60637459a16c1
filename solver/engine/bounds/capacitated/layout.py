"""The capacitated layout, as the ascent sees it."""

import numpy as np

from solver.engine.bounds.capacitated.arrays import TYPICAL_SOFTNESS, lay_out, new_duals
from solver.engine.bounds.capacitated.climbing import climb
from solver.engine.bounds.capacitated.cut_multipliers import CutDuals, list_live_cuts, new_cut_duals
from solver.engine.bounds.capacitated.cuts import MOST_CUTS, NO_CUTS, Cuts, packed
from solver.engine.bounds.capacitated.pricing import price_choices
from solver.engine.bounds.demands import Placement
from solver.engine.bounds.dynamics import Dynamics
from solver.engine.bounds.fractional import WorkingSet
from solver.engine.bounds.layout import CALL_EFFORT
from solver.engine.bounds.scaling import DEAREST_START, Scaling
from solver.engine.kernels.lanes import LANES, aligned_zeros
from solver.engine.kernels.team import Team
from solver.engine.problem import Problem, demand_labels, group_of_demand
from solver.network.dtypes import Floats, Ints, Mask, Singles

# Besides its vectors, a band on a link costs about as much as this many; each is passed over so often.
_BAND_EFFORT, _PASSES = 6, 3


class CapacitatedFrame:
    """What the capacitated layouts of all threads have in common."""

    def __init__(self, problem: Problem, distance: Floats, scaling: Scaling) -> None:
        self.problem, self.scaling = problem, scaling
        self.relaxation, self.lane = lay_out(problem, scaling)
        self.width = len(self.relaxation.amount)
        self.softness = Placement(self.lane, self.width).softness(problem, distance, scaling)
        self.typical_share = float(self.softness.share[self.lane].mean())
        self.set_cuts(NO_CUTS)

    def set_cuts(self, cuts: Cuts) -> None:
        self.cuts = cuts
        self.packed_cuts = packed(cuts, self.problem, self.lane, self.width, self.scaling.largest_amount)


class CapacitatedLayout:
    # Tolls make the relaxation stiffer, so it needs more braking, and as much after many steps.
    dynamics = Dynamics(friction=0.03, braking=0.2, drift=0.09)

    def __init__(self, frame: CapacitatedFrame, halt: Ints) -> None:
        self._frame, self._relaxation, self.scaling = frame, frame.relaxation, frame.scaling
        self.duals, self.cut_multiplier = new_duals(frame.relaxation, halt), aligned_zeros(MOST_CUTS)
        self._cut_duals = self._new_cut_duals()
        self._links_of = np.diff(frame.problem.first_link)
        bands = len(frame.relaxation.band_origin)
        self._effort_per_link = _PASSES * (frame.width // LANES + _BAND_EFFORT * bands)
        self.effort = self._effort_per_step = 0
        self.spare_choices = len(frame.problem.build_cost)  # The kernels themselves pass over far choices.

    def start(self, distance: Floats) -> None:
        """From each demand's cost of reaching the node with every link built, as far as its destination."""
        frame, relaxation, problem = self._frame, self._relaxation, self._frame.problem
        reach, there = distance.reshape(len(problem.origin), -1), distance[demand_labels(problem)]
        by_node = self.duals.multipliers.reshape(relaxation.nodes, -1)
        for lane, group, most in zip(frame.lane, group_of_demand(problem), there, strict=True):
            per_unit = float(relaxation.amount[lane]) * self.scaling.largest_amount / self.scaling.scale
            cost = per_unit * np.minimum(reach[group], most)
            by_node[:, lane] = np.minimum(cost, min(relaxation.cap[lane], DEAREST_START))

    def change_cuts(self, kept: Mask, new: Cuts) -> None:
        """For every thread. Cut multipliers move with their cuts, so older warm starts are of no more use."""
        count = np.count_nonzero(kept)
        self.cut_multiplier[:count], self.cut_multiplier[count:] = self.cut_multiplier[: len(kept)][kept], 0
        self._frame.set_cuts(self._frame.cuts.only(kept).followed_by(new))

    def worth_of_cuts(self) -> Floats:
        """The most that each cut pays any one link, in the problem's own units."""
        cuts = self._frame.cuts
        return self.cut_multiplier[: len(cuts.need)] * cuts.largest * self.scaling.scale

    @property
    def toll(self) -> Floats:
        """Per slot, in the problem's own units."""
        return self.duals.toll.astype(np.float64) * (self.scaling.scale / self.scaling.largest_amount)

    def flows_over(self, fractional: Floats, slots: Ints) -> Floats:
        """[demand, slot]: the amounts that go with this fractional design."""
        relaxation, duals, problem, lane = self._relaxation, self.duals, self._frame.problem, self._frame.lane
        subsidies, by_node = self._cut_duals.subsidies, duals.multipliers.reshape(relaxation.nodes, -1)
        per_unit = (
            relaxation.links.unit_gain[:, slots][problem.cost_class[group_of_demand(problem)]]
            - duals.toll[slots]
        )
        per_unit += subsidies.per_unit[subsidies.row_start[slots] + lane[:, None]]
        rise = (by_node[problem.ends[slots ^ 1]] - by_node[problem.ends[slots]]).T[lane]
        ramp = (rise + relaxation.amount[lane, None] * per_unit) / duals.softness[lane, None].astype(
            np.float64
        )
        flows: Floats = ramp.clip(0, 1) * problem.amount[:, None] * fractional[problem.choice[slots // 2]]
        return flows

    def saved(self) -> Singles:
        return np.concatenate([self.duals.multipliers, self.duals.toll, self.cut_multiplier])

    def restore(self, multipliers: Singles) -> None:
        duals, size = self.duals, len(self.duals.multipliers)
        duals.multipliers[:], duals.toll[:] = multipliers[:size], multipliers[size:-MOST_CUTS]
        self.cut_multiplier[:], duals.velocity[:], self._cut_duals.velocity[:] = (
            multipliers[-MOST_CUTS:],
            0,
            0,
        )

    def set_temperature(self, temperature: float) -> float:
        frame, duals, temperature = self._frame, self.duals, max(temperature, self._frame.softness.coldest)
        duals.softness[:] = frame.softness.at(temperature)
        np.reciprocal(duals.softness, out=duals.sharpness)
        np.multiply(duals.sharpness, np.square(self._relaxation.amount), out=duals.stiffness)
        duals.scratch[TYPICAL_SOFTNESS] = frame.typical_share * temperature + 1e-25
        return temperature

    def prepare(self, work: WorkingSet, team: Team) -> float:
        if self._cut_duals.cuts is not self._frame.packed_cuts[0]:
            self._cut_duals = self._new_cut_duals()
        cuts = self._cut_duals.cuts
        self._effort_per_step = int(self._links_of[work.choice].sum()) * self._effort_per_link
        self._effort_per_step += len(cuts.member) + len(cuts.factor) * (3 + 2 * self._frame.width // LANES)
        return self.price(work, team)

    def climb(self, work: WorkingSet, steps_taken: int, trace: Floats, team: Team) -> None:
        climb(self._relaxation, self.duals, work, self._cut_duals, self.dynamics, trace)
        self.effort += len(trace) * self._effort_per_step + 2 * CALL_EFFORT

    def price(self, work: WorkingSet, team: Team) -> float:
        """Steps go on from this working set."""
        self.effort += self._effort_per_step + CALL_EFFORT
        list_live_cuts(self._cut_duals, work)
        return price_choices(self._relaxation, self.duals, work, self._cut_duals, False)

    def _new_cut_duals(self) -> CutDuals:
        frame = self._frame
        return new_cut_duals(
            *frame.packed_cuts, self.cut_multiplier, len(frame.problem.build_cost), frame.width
        )
