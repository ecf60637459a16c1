"""The paper's relaxed problem and its subgradient steps (sections 3 and 4). Each link is a choice."""

from typing import NamedTuple

import numpy as np

from solver.engine.bounds.dense.duals import NEXT_CHUNK, SQUARED_NORM, Duals, new_duals, start_multipliers
from solver.engine.bounds.dense.imbalance import find_imbalance
from solver.engine.bounds.dense.pricing import block_of, price
from solver.engine.bounds.dense.relaxation import Relaxation, relax
from solver.engine.bounds.links import LinkList, list_all_links
from solver.engine.bounds.scaling import SUMMING_ERROR, scaling_of
from solver.engine.kernels.atomics import fetch_add, read
from solver.engine.kernels.compiler import inlined, kernel
from solver.engine.kernels.lanes import LANES, load, multiply_add, splat, store, total
from solver.engine.kernels.team import Team
from solver.engine.problem import Problem, demand_components, demand_rows
from solver.network.dtypes import Floats, Ints, Mask


class Relaxed(NamedTuple):
    """The optimum of the relaxed problem, in the problem's own cost units."""

    bound: float
    reduced_cost: Floats
    links: Mask


class Subgradient:
    def __init__(
        self, problem: Problem, distance: Floats, typical_cost: float, halt: Ints, team: Team
    ) -> None:
        self.scaling = scaling_of(problem, typical_cost)
        self.relaxation, self.placement = relax(problem, self.scaling, may_pool=False)
        self.duals = new_duals(self.relaxation, len(problem.build_cost), team.size, halt)
        start_multipliers(self.relaxation, self.duals, distance, self.scaling, level_off=False)
        self._team = team
        self._links, self._ends = list_all_links(problem, self.scaling), problem.ends
        self._price = problem.build_weight * problem.build_cost * (1 - SUMMING_ERROR)
        self._contracted = _contract_demand_components(problem)

    def solve_relaxation(self) -> Relaxed:
        """A minimum spanning tree under the reduced costs, and every other link whose own is ≤ 0."""
        span, savings, _ = price(self.relaxation, self.duals, self._links, self._team, steer=True)
        reduced_cost = self._price - savings * self.scaling.scale
        chosen = reduced_cost <= 0
        _complete_spanning_forest(self._ends, np.argsort(reduced_cost), self._contracted.copy(), chosen)
        return Relaxed(float(span * self.scaling.scale + reduced_cost[chosen].sum()), reduced_cost, chosen)

    def step(self, relaxed: Relaxed, reach: float) -> bool:
        """Move by θ·w, with θ = reach / ‖w‖² (36, 37). False if w is 0: the relaxed flows are feasible."""
        fractional, opened = relaxed.links.astype(np.float64), np.flatnonzero(relaxed.links)
        self.duals.board[NEXT_CHUNK] = 0
        self._team.together(
            lambda member: _find_subgradient(
                self.relaxation, self.duals, self._links, opened, fractional, member
            ),
            len(self.duals.imbalance),
        )
        squared_norm = self.duals.chunk_sums[:, SQUARED_NORM].sum()
        if squared_norm:
            _move(self.duals, reach / self.scaling.scale / squared_norm)
        return bool(squared_norm)


def _contract_demand_components(problem: Problem) -> Ints:
    """A forest in which one node of each component of the demand graph is joined to node 0."""
    nodes = len(problem.through)
    _, representatives = np.unique(demand_components(demand_rows(problem), nodes), return_index=True)
    parent = np.arange(nodes)
    parent[representatives] = 0
    return parent


@inlined
def _root(parent: Ints, node: int) -> int:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@kernel
def _complete_spanning_forest(ends: Ints, lightest_first: Ints, parent: Ints, chosen: Mask) -> None:
    for link in lightest_first:
        one, other = _root(parent, ends[2 * link]), _root(parent, ends[2 * link + 1])
        if one != other:
            parent[one] = other
            chosen[link] = True


@kernel
def _find_subgradient(
    relaxation: Relaxation, duals: Duals, links: LinkList, opened: Ints, fractional: Floats, member: int
) -> None:
    """Leave w in `duals.velocity`, and its squared norm in the chunks' sums."""
    imbalance, zero = duals.imbalance[member], splat(0.0)
    while True:
        chunk = fetch_add(duals.board, NEXT_CHUNK, 1)
        if chunk >= len(duals.chunk_sums):
            return
        squares = zero
        for group in range(relaxation.first_group[chunk], relaxation.first_group[chunk + 1]):
            if read(duals.halt, 0):
                break
            find_imbalance(relaxation, duals, links, opened, fractional, group, member)
            _, width, base = block_of(relaxation, group)
            for at in range(0, width * relaxation.nodes, LANES):
                unmet = load(imbalance, at)
                squares = multiply_add(unmet, unmet, squares)
                store(duals.velocity, base + at, unmet)
                store(imbalance, at, zero)
        duals.chunk_sums[chunk, SQUARED_NORM] = total(squares)


@kernel
def _move(duals: Duals, step: float) -> None:
    for at in range(0, len(duals.multipliers), LANES):
        store(
            duals.multipliers,
            at,
            multiply_add(splat(step), load(duals.velocity, at), load(duals.multipliers, at)),
        )
