"""A reduced problem, and the way between its designs and the network's."""

import math
from dataclasses import dataclass

import numpy as np

from solver.engine.presolve.connection import with_implied_connections
from solver.engine.presolve.draft import ALONE, Draft, Merge
from solver.engine.presolve.orientation import orient
from solver.engine.presolve.rules import RULES, insist_on_serving
from solver.engine.problem import LinkRows, Money, Problem, assemble
from solver.model.result import BUDGET_TOLERANCE
from solver.network import Network
from solver.network.dtypes import Floats, Ints, Mask

# Presolve cannot be interrupted, so its rounds are capped by the rows that they scan.
_MOST_ROWS_SCANNED = 5_000_000
_MOST_ROUNDS = 100
_GONE = -1


@dataclass(frozen=True)
class Reduction:
    problem: Problem
    fixed_cost: float
    """What every design pays on top of its cost in the reduced problem."""
    spent: float
    """What every design spends outside the reduced problem."""
    forced: Mask
    free: Mask
    choice: Ints
    """Per link of the network: whether it must be built, whether it costs nothing, and its choice, if any."""
    merges: list[Merge]

    def expand(self, design: Mask) -> Mask:
        """The links that a design can use. The rest of their projects are not added."""
        expanded: Mask = self.forced | np.append(design, False)[self.choice]
        for kept, gone, in_series in reversed(self.merges):
            expanded[gone] = expanded[kept] & in_series
        return expanded

    def shrink(self, links: Mask) -> Mask:
        """A reduced design that is as good as these links, whose projects must be whole."""
        links = links | self.free
        for kept, gone, in_series in self.merges:
            (np.logical_and if in_series else np.logical_or).at(links, kept, links[gone])
        design = np.zeros(len(self.problem.build_cost), np.bool_)
        design[self.choice[links & (self.choice != _GONE)]] = True
        return design


def unreduced(network: Network) -> Reduction:
    """Every node stays, and outside projects each usable link is a choice."""
    draft = Draft(network)
    return _finish(network, draft, draft.free, np.zeros_like(draft.alive))


def presolve(network: Network) -> Reduction:
    draft = Draft(network)
    if (
        network.budget == math.inf
        and not network.has_capacities
        and np.isfinite(draft.demands.unserved_cost).any()
    ):
        insist_on_serving(draft, network.build_weight)
    free, rows = draft.free, 1 + draft.unit_cost.size // 2 + len(draft.demands.amount)
    for _ in range(min(_MOST_ROUNDS, 1 + _MOST_ROWS_SCANNED // rows)):
        changes = [rule(draft) for rule in RULES]
        if not any(changes):
            break

    kept = draft.terminals() | (draft.degrees() > 0)
    new_node, nodes = np.cumsum(kept) - 1, int(kept.sum())
    draft.through, draft.ends, demands = draft.through[kept], new_node[draft.ends], draft.demands
    demands = demands._replace(origin=new_node[demands.origin], destination=new_node[demands.destination])
    may_merge = bool(np.isinf(draft.capacity[draft.alive]).all())
    draft.demands, draft.unit_cost = orient(demands, draft.unit_cost, draft.alive, nodes, may_merge)
    if len(demands.origin) and draft.through.all() and np.isfinite(draft.unit_cost[0, draft.alive]).all():
        draft.demands = with_implied_connections(draft.demands, nodes)
    return _finish(network, draft, free, draft.free)


def _finish(network: Network, draft: Draft, free: Mask, pooled: Mask) -> Reduction:
    """The `pooled` links, which are free, become one choice."""
    links, alive = len(draft.alive), np.flatnonzero(draft.alive)
    owner = np.where(draft.project == ALONE, np.arange(1, links + 1), links + 1 + draft.project) * ~pooled
    owners, choice_of_alive = np.unique(owner[alive], return_inverse=True)
    build_cost = np.concatenate([[0.0], draft.build_cost, draft.project_cost])[owners]
    choice = np.full(links, _GONE)
    choice[alive] = choice_of_alive

    order = alive[np.argsort(choice_of_alive, kind="stable")]
    rows = LinkRows(draft.ends[order], draft.unit_cost[:, order], draft.capacity[order], choice[order])
    money = Money(build_cost, network.build_weight, _budget_left(network, draft.spent, build_cost))
    problem = assemble(draft.through, rows, money, draft.demands)
    fixed_cost = draft.routing_cost + network.build_weight * draft.spent
    return Reduction(problem, fixed_cost, draft.spent, draft.forced, free, choice, draft.merges)


def _budget_left(network: Network, spent: float, build_cost: Floats) -> float:
    """Negative if nothing will do. Whole costs cannot use what is past the last multiple of their divisor."""
    # A hair inside the tolerance, so that no order of summing puts a design over it.
    left = network.budget * (1 + 0.999 * BUDGET_TOLERANCE) - spent
    step = common_divisor(build_cost) if 0 < left < 2**53 else None
    return math.floor(left / step) * step if step else left


def common_divisor(values: Floats) -> int | None:
    """None unless the values are whole numbers; 0 if they are all 0."""
    whole = (values == np.floor(values)).all() and values.max(initial=0) < 2**53
    return int(np.gcd.reduce(values.astype(np.int64))) if whole else None
