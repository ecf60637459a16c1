"""The kernels against a plain transcription of the paper's equations, in exact arithmetic."""

from collections import defaultdict
from fractions import Fraction

import numpy as np
import pytest

from solver import Instance
from solver.engine.bounds.dense.subgradient import Subgradient
from solver.engine.kernels.team import ALONE
from solver.engine.presolve import unreduced
from solver.engine.problem import demand_rows, group_of_demand
from solver.model.generator import paper_instance
from solver.network import build_network
from tests.solver.samples import mixed, solved


class Priced:
    """A problem with arbitrary multipliers. `v[demand][node]` is in the problem's own units."""

    def __init__(self, instance, typical_cost, seed):
        self.problem = problem = unreduced(build_network(instance)).problem
        nodes = len(problem.through)
        distance = np.zeros(len(problem.origin) * nodes)
        self.subgradient = Subgradient(problem, distance, typical_cost, np.zeros(1, np.int64), ALONE)
        relaxation, multipliers = self.subgradient.relaxation, self.subgradient.duals.multipliers
        self.rows, self.group = demand_rows(problem), (group := group_of_demand(problem))
        first, width = relaxation.first_lane[group], np.diff(relaxation.first_lane)[group]
        lane = self.subgradient.placement.lane - first
        self.places = (first * nodes + lane)[:, None] + width[:, None] * np.arange(nodes)
        rng = np.random.default_rng(seed)
        multipliers[self.places] = rng.normal(0, rng.choice([0.01, 0.3, 3]) / len(group), self.places.shape)
        self.v = multipliers[self.places].astype(np.float64) * self.subgradient.scaling.scale

    def flow_cost(self, demand, slot):
        """Equation 17; None where the demand may not go."""
        rows, problem = self.rows, self.problem
        tail, head, cost = (
            problem.ends[slot],
            problem.ends[slot ^ 1],
            problem.unit_cost[rows.cost_class[demand], slot],
        )
        if cost == np.inf or not (problem.through[tail] or tail == rows.origin[demand]):
            return None
        v = self.v[demand]
        return Fraction(rows.amount[demand]) * Fraction(cost) - Fraction(v[head]) + Fraction(v[tail])

    def sums(self, link):
        """Per group, the sum of the negative reduced costs in each direction."""
        sums = defaultdict(lambda: [0, 0])
        for demand, group in enumerate(self.group):
            for direction in (0, 1):
                sums[group][direction] += min(0, self.flow_cost(demand, 2 * link + direction) or 0)
        return sums

    def reduced_cost(self, link):
        """Equation 32, plus the build cost."""
        return Fraction(self.problem.build_cost[link]) + sum(map(min, self.sums(link).values()))


def with_demand(seeds):
    return [seed for seed in seeds if solved(seed)[2] > 0]


def priced_samples():
    for seed in with_demand(range(60)):
        yield Priced(solved(seed)[1], solved(seed)[2], seed)
    # Groups wider than one vector.
    ring = [{"from": node, "to": (node + step) % 20 + 1} for node in range(1, 21) for step in (0, 6)]
    fans = [{"origin": a, "destination": b, "amount": 1} for a in (1, 9) for b in range(1, 21) if a != b]
    document = paper_instance(20) | {"links": ring, "demands": fans, "uniform_demand": None}
    yield Priced(Instance.model_validate(document), 25_000, 0)
    yield Priced(Instance.model_validate(mixed(1, nodes=12, links=30, demands=150)), 5_000, 1)


def test_reduced_costs_equal_equations_17_and_32_and_never_exceed_them():
    for priced in priced_samples():
        reduced_costs = priced.subgradient.solve_relaxation().reduced_cost
        for link, reduced_cost in enumerate(reduced_costs):
            exact = priced.reduced_cost(link)
            assert Fraction(reduced_cost) <= exact
            assert reduced_cost == pytest.approx(float(exact), rel=1e-5, abs=1e-5 * np.abs(priced.v).sum())


def test_the_subgradient_equals_equations_33_to_35():
    for priced in priced_samples():
        problem, relaxed = priced.problem, priced.subgradient.solve_relaxation()
        rows, expected = priced.rows, np.zeros_like(priced.v)
        expected[np.arange(len(expected)), rows.destination] = 1
        expected[np.arange(len(expected)), rows.origin] = -1
        for link in np.flatnonzero(relaxed.links):
            sums = priced.sums(link)
            for demand, group in enumerate(priced.group):
                slot = 2 * link + (sums[group][0] > sums[group][1])
                if (priced.flow_cost(demand, slot) or 0) < 0:
                    expected[demand, problem.ends[slot ^ 1]] -= 1
                    expected[demand, problem.ends[slot]] += 1
        priced.subgradient.step(relaxed, 0.0)
        assert priced.subgradient.duals.velocity[priced.places].tolist() == expected.tolist()


def test_any_multipliers_give_a_bound_below_the_optimum():
    for seed in with_demand(range(200)):
        _, instance, optimum = solved(seed)
        subgradient = Priced(instance, optimum, seed).subgradient
        # Steps aimed above the optimum press the bound as near to it as it can get.
        for step in range(40):
            relaxed = subgradient.solve_relaxation()
            assert relaxed.bound <= optimum, seed
            subgradient.step(relaxed, (1.05 * optimum - relaxed.bound) * 0.95**step)
