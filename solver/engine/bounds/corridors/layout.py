"""The layout in corridors, as the ascent sees it."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np

from solver.engine.bounds.corridors.blocking import bare_corridors, deal_out
from solver.engine.bounds.corridors.growth import CLOSED, Terrain, redrawn
from solver.engine.bounds.corridors.moats import Moats, best_moats, filled
from solver.engine.bounds.corridors.scattered import (
    connection_sheet,
    connections_of,
    parts_of,
    poolable,
    pooled_sheet,
)
from solver.engine.bounds.corridors.sheets import Blocks, Graphs, Scratch, free_choice, new_scratch
from solver.engine.bounds.corridors.sweeping import SUMS, add_up_group, sweep
from solver.engine.bounds.dynamics import Dynamics
from solver.engine.bounds.layout import CALL_EFFORT
from solver.engine.bounds.opening import WorkingSet, open_choices, weigh_choices
from solver.engine.bounds.softness import softness_of
from solver.engine.bounds.units import SUMMING_ERROR, Units
from solver.engine.kernels.team import ALONE, Team
from solver.engine.problem import Problem, demand_labels, route_costs, starts_of
from solver.model.plan import ARC_BYTES, NODE_BYTES
from solver.network.dtypes import Floats, Ints, Singles

Outcome = TypeVar("Outcome")

_HOPS = 3
_AMOUNT_EXPONENT = 0.85
_LEAST_STEPS_BETWEEN_DRAWINGS, _DRAWING_GROWTH = 50, 0.25
# Less than this, and handing a sheet to another thread takes longer than sweeping it.
_LEAST_ARCS_TO_SHARE = 20_000


@dataclass
class _Sheet:
    blocks: Blocks
    graphs: Graphs
    family: int
    demand: Ints | None = None
    """Per lane, for as long as the graphs may change."""
    scratch: Scratch | None = None


class CorridorLayout:
    # Paths are long, and the multipliers start near their end.
    dynamics = Dynamics(friction=0.01, braking=0.025, drift=0.1)

    def __init__(
        self,
        problem: Problem,
        distance: Floats,
        units: Units,
        rate: float,
        most_bytes: int,
        whole: bool,
        team: Team,
        halt: Ints,
    ) -> None:
        """With `whole`, a corridor is every node that its demands could use, if those fit. Others grow."""
        self.units, self.effort = units, 0
        self._problem, self._distance, self._halt = problem, distance, halt
        self._temperature, self._steps, self._next_drawing = 0.0, 0, float(_LEAST_STEPS_BETWEEN_DRAWINGS)
        families = list(self._lay_out())
        self._sheets = [sheet for family in families for sheet in family]
        self._first_sheet = starts_of(np.array([len(family) for family in families], np.int64))
        choices = len(problem.build_cost)
        self._opening, self._sums = np.ones(choices), np.zeros((len(self._sheets), SUMS * choices))
        self._shares = np.zeros((len(families), choices), np.float32)
        self._bytes_per_block = most_bytes / max(
            sum(sheet.blocks.first_block[-1] for sheet in self._sheets), 1
        )
        in_corridors = np.concatenate(
            [np.zeros(0, np.int64), *(s.demand for s in self._sheets if s.demand is not None)]
        )
        moats, self.rate = best_moats(
            problem, distance, in_corridors[in_corridors >= 0], rate, most_bytes // 4, halt
        )
        self._each(partial(self._draw_first, whole, moats), team)

    def _lay_out(self) -> Iterator[list[_Sheet]]:
        problem, distance, units, family = self._problem, self._distance, self.units, itertools.count()
        to_destination = distance[demand_labels(problem)]
        route_cost, pooled, connections = (
            route_costs(problem, to_destination),
            poolable(problem),
            connections_of(problem),
        )
        undecided = to_destination < problem.unserved_cost
        pooled, nothing = pooled[undecided[pooled]], np.zeros(len(connections.node))
        # A demand that no choice can help has no lane, and no share of the temperature.
        lanes = np.append(undecided, nothing == 0)
        shares = softness_of(
            np.append(problem.amount, nothing)[lanes],
            np.append(route_cost, nothing)[lanes],
            units,
            float(route_cost.sum()),
            _AMOUNT_EXPONENT,
        )
        lane = np.maximum(np.cumsum(lanes) - 1, 0)
        softness = (
            shares._replace(share=shares.share[lane], least=shares.least[lane]) if lanes.any() else shares
        )
        self._coldest = softness.coldest
        self._constant = float(np.delete(route_cost, pooled).sum()) / units.scale * (1 - SUMMING_ERROR)

        if len(nothing):
            number = next(family)
            parts = parts_of(problem, len(nothing), 2)
            yield [
                _Sheet(*connection_sheet(problem, connections, part, softness, units), number)
                for part in parts
            ]
        for part in parts_of(problem, len(pooled), 1):
            yield [_Sheet(*pooled_sheet(problem, distance, pooled[part], softness, units), next(family))]
        undecided[pooled] = False
        for parts in deal_out(problem, distance, np.flatnonzero(undecided)):
            number = next(family)
            bare = (
                bare_corridors(problem, distance, part, softness, units, shared=len(parts) > 1)
                for part in parts
            )
            yield [_Sheet(blocks, graphs, number, demand) for blocks, graphs, demand in bare]

    @property
    def nbytes(self) -> int:
        return sum(sheet.graphs.multipliers.nbytes for sheet in self._sheets)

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
            self._each(self._draw_again, team)
            self._next_drawing = self._steps + max(
                _LEAST_STEPS_BETWEEN_DRAWINGS, _DRAWING_GROWTH * self._steps
            )
        np.maximum(self._opening, 0, out=self._opening)
        return self.price(work, team)

    def climb(self, work: WorkingSet, dynamics: Dynamics, trace: Floats, team: Team) -> None:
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
        def sweep_sheet(index: int) -> tuple[float, float]:
            sheet = self._sheets[index]
            assert sheet.scratch is not None
            shares, sums = self._shares[sheet.family], self._sums[index]
            return sweep(
                sheet.blocks,
                sheet.graphs,
                sheet.scratch,
                self._opening,
                shares,
                sums,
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

    def _each(self, work: Callable[[int], Outcome], team: Team) -> list[Outcome]:
        return team.share_out(
            [partial(lambda index, _: work(index), index) for index in range(len(self._sheets))]
        )

    def _draw_first(self, whole: bool, moats: Moats, index: int) -> None:
        sheet, problem = self._sheets[index], self._problem
        if sheet.demand is not None:
            bare, none = sheet.graphs, np.zeros(len(sheet.demand))
            sheet.graphs = filled(
                sheet.blocks, bare, sheet.demand, moats, self.units.scale, len(problem.through)
            )
            detour = problem.unserved_cost - self._distance[demand_labels(problem)]
            if whole and self._draw(sheet, np.where(sheet.demand >= 0, detour[sheet.demand], 0), 2**62):
                sheet.demand = None
            elif not (self._draw(sheet, none, _HOPS) or self._draw(sheet, none, 0)):
                sheet.graphs = bare
                self._draw(sheet, none, 0, bare=True)
        sheet.scratch = new_scratch(sheet.graphs)

    def _draw_again(self, index: int) -> None:
        """Past the sheet's share of memory, corridors grow more slowly, and then not at all."""
        sheet = self._sheets[index]
        if sheet.demand is not None:
            reach = np.zeros(len(sheet.demand))
            if self._draw(sheet, reach, _HOPS) or self._draw(sheet, reach, 1):
                sheet.scratch = new_scratch(sheet.graphs)

    def _draw(self, sheet: _Sheet, reach: Floats, hops: int, *, bare: bool = False) -> bool:
        problem, blocks = self._problem, int(sheet.blocks.first_block[-1])
        terrain = Terrain(
            self._distance, self._opening, free_choice(problem), self.units.per_unit_cost, self._temperature
        )
        if bare:
            nodes, arcs = len(sheet.graphs.node), int(np.diff(problem.first_slot)[sheet.graphs.node].sum())
        else:
            arcs_per_node = max(np.isfinite(problem.unit_cost[0]).sum() / len(problem.through), 1) * 1.5
            nodes = int(
                blocks
                * min(
                    self._bytes_per_block / (NODE_BYTES + ARC_BYTES * arcs_per_node), len(problem.through) + 1
                )
            )
            arcs = int(
                blocks
                * min(
                    (self._bytes_per_block - NODE_BYTES * nodes / blocks) / ARC_BYTES, len(problem.ends) + 1
                )
            )
        halt = np.zeros(1, np.int64) if bare else self._halt
        graphs = redrawn(problem, terrain, sheet.blocks, sheet.graphs, reach, hops, nodes, arcs, halt)
        sheet.graphs = graphs or sheet.graphs
        return graphs is not None
