"""The layout in corridors, as the ascent sees it. Every step prices every choice."""

import itertools
from collections.abc import Callable
from functools import partial
from typing import TypeVar

import numpy as np

from solver.engine.bounds.corridors.arrangement import arrange
from solver.engine.bounds.corridors.arrays import free_choice
from solver.engine.bounds.corridors.growth import CLOSED, Terrain
from solver.engine.bounds.corridors.moats import best_moats
from solver.engine.bounds.corridors.sweeping import SUMS, add_up_group, sweep
from solver.engine.bounds.dynamics import Dynamics
from solver.engine.bounds.layout import CALL_EFFORT
from solver.engine.bounds.opening import WorkingSet, open_choices, weigh_choices
from solver.engine.bounds.units import Units
from solver.engine.kernels.team import ALONE, Team
from solver.engine.problem import Problem, demand_labels, starts_of
from solver.model.plan import Form, Plan
from solver.network.dtypes import Floats, Ints, Singles

Outcome = TypeVar("Outcome")

_LEAST_STEPS_BETWEEN_DRAWINGS, _DRAWING_GROWTH = 50, 0.25
# Less than this, and handing a sheet to another thread takes longer than sweeping it.
_LEAST_ARCS_TO_SHARE = 20_000


class CorridorLayout:
    # Paths are long, and the multipliers start near their end.
    dynamics = Dynamics(friction=0.01, braking=0.025, drift=0.1)

    def __init__(self, problem: Problem, distance: Floats, units: Units, halt: Ints) -> None:
        self.units, self.effort = units, 0
        self._problem, self._distance, self._halt = problem, distance, halt
        self._temperature, self._steps, self._next_drawing = 0.0, 0, float(_LEAST_STEPS_BETWEEN_DRAWINGS)
        families, self._constant, self._coldest = arrange(problem, distance, units)
        self._sheets = [sheet for family in families for sheet in family]
        sizes, choices = np.array([len(family) for family in families], np.int64), len(problem.build_cost)
        self._first_sheet, self._family = starts_of(sizes), np.repeat(np.arange(len(sizes)), sizes)
        self._opening, self._sums = np.ones(choices), np.zeros((len(self._sheets), SUMS * choices))
        self._shares = np.zeros((len(families), choices), np.float32)

    def start(self, rate: float, plan: Plan, team: Team) -> float:
        """Set the multipliers and draw the first corridors. Return the rate that suited them best."""
        problem, sheets, terrain = self._problem, self._sheets, self._terrain()
        blocks = max(sum(int(sheet.blocks.first_block[-1]) for sheet in sheets), 1)
        self._rooms = [sheet.room_within(problem, plan.corridor_bytes / blocks) for sheet in sheets]
        lanes = np.concatenate([[-1], *(sheet.demand for sheet in sheets if sheet.demand is not None)])
        moats, rate = best_moats(
            problem, self._distance, lanes[lanes >= 0], rate, plan.corridor_bytes // 4, self._halt
        )
        detour = None
        if plan.form is Form.SHORTCUTS:
            to_destination = self._distance[demand_labels(problem)]
            detour = problem.unserved_cost - np.minimum(to_destination, problem.unserved_cost)
        self._each(
            lambda k: sheets[k].draw_first(problem, terrain, moats, detour, self._rooms[k], self._halt), team
        )
        return rate

    def saved(self) -> Singles:
        self._next_drawing = np.inf
        return np.concatenate(
            [np.zeros(0, np.float32), *(sheet.graphs.multipliers for sheet in self._sheets)]
        )

    def restore(self, multipliers: Singles) -> None:
        for sheet in self._sheets:
            size = len(sheet.graphs.multipliers)
            sheet.graphs.multipliers[:], sheet.graphs.velocity[:] = multipliers[:size], 0
            multipliers = multipliers[size:]

    def set_temperature(self, temperature: float) -> float:
        self._temperature = max(temperature, self._coldest) / self.units.scale
        return self._temperature * self.units.scale

    def prepare(self, work: WorkingSet, team: Team) -> float:
        self._opening[:] = CLOSED
        self._opening[work.choice] = work.opening
        if self._steps >= self._next_drawing:
            problem, terrain = self._problem, self._terrain()
            self._each(
                lambda k: self._sheets[k].draw_again(problem, terrain, self._rooms[k], self._halt), team
            )
            self._next_drawing = self._steps + max(
                _LEAST_STEPS_BETWEEN_DRAWINGS, _DRAWING_GROWTH * self._steps
            )
        np.maximum(self._opening, 0, out=self._opening)
        return self.price(work, team)

    def climb(self, work: WorkingSet, steps_taken: int, trace: Floats, team: Team) -> None:
        dynamics = self.dynamics.after(steps_taken)
        for row in trace:
            owed = open_choices(work, dynamics.drift)
            self._opening[work.choice] = work.opening
            span, earned = self._sweep(work, dynamics, True, team)
            if self._halt[0]:
                return
            row[:] = span + weigh_choices(work, True), owed - earned
            self._steps += 1

    def price(self, work: WorkingSet, team: Team) -> float:
        return self._sweep(work, self.dynamics, False, team)[0]

    def _sweep(self, work: WorkingSet, dynamics: Dynamics, moving: bool, team: Team) -> tuple[float, float]:
        def sweep_sheet(k: int) -> tuple[float, float]:
            sheet, choices = self._sheets[k], (self._opening, self._shares[self._family[k]], self._sums[k])
            return sweep(
                sheet.blocks,
                sheet.graphs,
                sheet.scratch,
                *choices,
                dynamics,
                self._temperature,
                moving,
                self._halt,
            )

        arcs = sum(len(sheet.graphs.arcs) for sheet in self._sheets)
        outcomes = self._each(sweep_sheet, team if arcs >= _LEAST_ARCS_TO_SHARE else ALONE)
        work.savings[:] = work.softness[:] = 0
        for family, (first, last) in enumerate(itertools.pairwise(self._first_sheet)):
            add_up_group(self._sums[first:last], self._shares[family], work)
        self.effort += 3 * arcs + len(self._sums) * len(work.choice) + CALL_EFFORT
        return self._constant + sum(span for span, _ in outcomes), sum(earned for _, earned in outcomes)

    def _terrain(self) -> Terrain:
        units, free = self.units, free_choice(self._problem)
        return Terrain(
            self._distance, self._opening, free, units.scale, units.per_unit_cost, self._temperature
        )

    def _each(self, work: Callable[[int], Outcome], team: Team) -> list[Outcome]:
        return team.share_out([partial(lambda k, _: work(k), k) for k in range(len(self._sheets))])
