"""A reduced problem, and the way between its designs and the original's."""

from dataclasses import dataclass

import numpy as np

from solver.engine.presolve.connection import with_implied_connections
from solver.engine.presolve.draft import Draft, Merge
from solver.engine.presolve.orientation import orient
from solver.engine.presolve.rules import RULES
from solver.engine.problem import Problem, assemble
from solver.network.dtypes import Mask

# Presolve cannot be interrupted, so its rounds are capped by the rows that they scan.
_MOST_ROWS_SCANNED = 5_000_000
_MOST_ROUNDS = 100


@dataclass(frozen=True)
class Reduction:
    problem: Problem
    fixed_cost: float
    """What every design pays on top of its cost in the reduced problem."""
    forced: Mask
    alive: Mask
    """Per original link: whether it must be built, and whether it is in the reduced problem."""
    merges: list[Merge]

    def expand(self, design: Mask) -> Mask:
        expanded = self.forced.copy()
        expanded[self.alive] = design
        for kept, gone, in_series in reversed(self.merges):
            expanded[gone] = expanded[kept] & in_series
        return expanded

    def shrink(self, design: Mask) -> Mask:
        """A reduced design that is as good; `design` must hold the links that are free to build."""
        design = design.copy()
        for kept, gone, in_series in self.merges:
            (np.logical_and if in_series else np.logical_or).at(design, kept, design[gone])
        return design[self.alive]


def unreduced(problem: Problem) -> Reduction:
    every_link = np.ones(len(problem.build_cost), np.bool_)
    return Reduction(problem, 0.0, ~every_link, every_link, [])


def presolve(problem: Problem) -> Reduction:
    draft = Draft(problem)
    rows = 1 + draft.unit_cost.size // 2 + len(problem.amount)
    for _ in range(min(_MOST_ROUNDS, 1 + _MOST_ROWS_SCANNED // rows)):
        changes = [rule(draft) for rule in RULES]
        if not any(changes):
            break

    alive, nodes = draft.alive, draft.terminals() | (draft.degrees() > 0)
    new_node = np.cumsum(nodes) - 1
    demands = draft.demands._replace(
        origin=new_node[draft.demands.origin], destination=new_node[draft.demands.destination]
    )
    demands, unit_cost = orient(demands, draft.unit_cost[:, alive], int(nodes.sum()))
    if len(demands.origin) and draft.through[nodes].all() and np.isfinite(unit_cost[0]).all():
        demands = with_implied_connections(demands, int(nodes.sum()))
    ends = new_node[draft.ends[alive]]
    reduced = assemble(draft.through[nodes], ends, draft.build_cost[alive], unit_cost, demands)
    return Reduction(reduced, draft.fixed_cost, draft.forced, alive, draft.merges)
