"""The layout in corridors, as the ascent sees it. Every step prices every choice."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

import numpy as np

from solver.engine.bounds.corridors.arrangement import arrange
from solver.engine.bounds.corridors.arrays import free_choice
from solver.engine.bounds.corridors.dual_ascent import best_dual_ascent
from solver.engine.bounds.corridors.growth import CLOSED, DrawingContext
from solver.engine.bounds.corridors.sweeping import add_up_group, sweep
from solver.engine.bounds.dynamics import Dynamics
from solver.engine.bounds.fractional import WorkingSet, set_fractional_design, set_reduced_costs
from solver.engine.bounds.layout import CALL_EFFORT
from solver.engine.bounds.scaling import Scaling
from solver.engine.kernels.team import ALONE, Team
from solver.engine.problem import Problem
from solver.network.dtypes import Floats, Ints, Singles

Outcome = TypeVar("Outcome")

_LEAST_STEPS_BETWEEN_DRAWINGS, _DRAWING_GROWTH = 50, 0.25
# Less than this, and handing a sheet to another thread takes longer than sweeping it.
_LEAST_ARCS_TO_SHARE = 20_000
# A dual ascent that runs out of memory leaves a rise that steps are very slow to make up. It is done before
# the tree needs its own share.
_LEAST_BYTES_TO_START = 80 * 2**20


class CorridorLayout:
    # Paths are long, and the multipliers start near their end.
    dynamics = Dynamics(friction=0.01, braking=0.025, drift=0.1)

    def __init__(self, problem: Problem, distance: Floats, scaling: Scaling, halt: Ints) -> None:
        self.scaling, self.effort, self.spare_choices = scaling, 0, len(problem.build_cost)
        self._problem, self._distance, self._halt = problem, distance, halt
        self._temperature, self._steps, self._next_drawing = 0.0, 0, float(_LEAST_STEPS_BETWEEN_DRAWINGS)
        self._families, self._constant, self._coldest = arrange(problem, distance, scaling)
        self._sheets = [sheet for family in self._families for sheet in family.sheets]
        self._outputs = [(family.shares, sums) for family in self._families for sums in family.sums]
        self._fractional = np.ones(len(problem.build_cost))

    def start(self, budget_multiplier: float, most_bytes: int, team: Team) -> float:
        """Set the multipliers and draw the first corridors. Return the best budget multiplier found."""
        problem, sheets, context = self._problem, self._sheets, self._context()
        blocks = max(sum(int(sheet.blocks.first_block[-1]) for sheet in sheets), 1)
        self._allowances = [sheet.allowance_within(problem, most_bytes / blocks) for sheet in sheets]
        lanes = np.concatenate([[-1], *(sheet.demand for sheet in sheets if sheet.demand is not None)])
        ascent, budget_multiplier = best_dual_ascent(
            problem,
            self._distance,
            lanes[lanes >= 0],
            budget_multiplier,
            max(most_bytes // 4, _LEAST_BYTES_TO_START),
            self._halt,
        )
        self._each(
            lambda k: sheets[k].draw_first(problem, context, ascent, self._allowances[k], self._halt),
            team,
        )
        return budget_multiplier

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
        self._temperature = max(temperature, self._coldest) / self.scaling.scale
        return self._temperature * self.scaling.scale

    def prepare(self, work: WorkingSet, team: Team) -> float:
        self._fractional[:] = CLOSED
        self._fractional[work.choice] = work.fractional
        if self._steps >= self._next_drawing:
            problem, context = self._problem, self._context()
            self._each(
                lambda k: self._sheets[k].draw_again(problem, context, self._allowances[k], self._halt), team
            )
            self._next_drawing = self._steps + max(
                _LEAST_STEPS_BETWEEN_DRAWINGS, _DRAWING_GROWTH * self._steps
            )
        np.maximum(self._fractional, 0, out=self._fractional)
        return self.price(work, team)

    def climb(self, work: WorkingSet, steps_taken: int, trace: Floats, team: Team) -> None:
        dynamics = self.dynamics.after(steps_taken)
        for row in trace:
            owed = set_fractional_design(work, dynamics.drift)
            self._fractional[work.choice] = work.fractional
            span, earned = self._sweep(work, dynamics, True, team)
            if self._halt[0]:
                return
            row[:] = span + set_reduced_costs(work, True), owed - earned
            self._steps += 1

    def price(self, work: WorkingSet, team: Team) -> float:
        return self._sweep(work, self.dynamics, False, team)[0]

    def _sweep(self, work: WorkingSet, dynamics: Dynamics, moving: bool, team: Team) -> tuple[float, float]:
        def sweep_sheet(k: int) -> tuple[float, float]:
            sheet, choices = self._sheets[k], (self._fractional, *self._outputs[k])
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
        for family in self._families:
            add_up_group(family.sums, family.shares, len(self._fractional), work)
        self.effort += 3 * arcs + len(self._sheets) * len(work.choice) + CALL_EFFORT
        return self._constant + sum(span for span, _ in outcomes), sum(earned for _, earned in outcomes)

    def _context(self) -> DrawingContext:
        scaling, free = self.scaling, free_choice(self._problem)
        return DrawingContext(
            self._distance, self._fractional, free, scaling.scale, scaling.per_unit_cost, self._temperature
        )

    def _each(self, work: Callable[[int], Outcome], team: Team) -> list[Outcome]:
        return team.share_out([partial(lambda k, _: work(k), k) for k in range(len(self._sheets))])
