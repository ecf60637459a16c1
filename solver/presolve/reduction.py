"""A reduced problem, and the way between its designs and the original's."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Ints, Mask
from solver.presolve.draft import Draft
from solver.presolve.orientation import orient
from solver.presolve.rules import RULES
from solver.problem import Problem, assemble

GONE = -1
# Presolve cannot be interrupted, so its rounds are capped by the rows that they scan.
_MOST_ROWS_SCANNED = 5_000_000
_MOST_ROUNDS = 100


@dataclass(frozen=True)
class Reduction:
    problem: Problem
    fixed_cost: float
    """What every design pays on top of its cost in the reduced problem."""
    forced: Mask
    part_of: Ints
    stand_in: Ints
    """Per original link: the reduced link that it is a part of, and the one that can replace it."""

    def expand(self, design: Mask) -> Mask:
        expanded: Mask = self.forced | np.append(design, False)[self.part_of]
        return expanded

    def shrink(self, design: Mask) -> Mask:
        """A reduced design that is as good; `design` must hold the links that are free to build."""
        shrunk = np.ones(len(self.problem.build_cost) + 1, np.bool_)
        shrunk[self.part_of[~design]] = False
        shrunk[self.stand_in[design & (self.part_of == GONE)]] = True
        return shrunk[:-1]


def unreduced(problem: Problem) -> Reduction:
    links = np.arange(len(problem.build_cost))
    return Reduction(problem, 0.0, np.zeros(len(links), np.bool_), links, links)


def presolve(problem: Problem) -> Reduction:
    draft = Draft(problem)
    rows = 1 + draft.unit_cost.size // 2 + len(problem.amount)
    for _ in range(min(_MOST_ROUNDS, 1 + _MOST_ROWS_SCANNED // rows)):
        changes = [rule(draft) for rule in RULES]
        if not any(changes):
            break

    alive, nodes = draft.alive, draft.terminals() | (draft.degrees() > 0)
    new_node, new_link = np.cumsum(nodes) - 1, np.where(alive, np.cumsum(alive) - 1, GONE)
    demands = draft.demands._replace(
        origin=new_node[draft.demands.origin], destination=new_node[draft.demands.destination]
    )
    demands, unit_cost = orient(demands, draft.unit_cost[:, alive], int(nodes.sum()))
    part_of = _last_in_line(draft.part_of)
    replaced_by = _last_in_line(draft.stand_in[part_of])
    return Reduction(
        problem=assemble(
            draft.through[nodes], new_node[draft.ends[alive]], draft.build_cost[alive], unit_cost, demands
        ),
        fixed_cost=draft.fixed_cost,
        forced=draft.forced[part_of],
        part_of=new_link[part_of],
        stand_in=new_link[replaced_by],
    )


def _last_in_line(successor: Ints) -> Ints:
    while ((further := successor[successor]) != successor).any():
        successor = further
    return successor
