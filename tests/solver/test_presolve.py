from functools import partial

import numpy as np
import pytest

from solver import Instance
from solver.engine.heuristics.designer import Designer
from solver.engine.presolve import presolve, unreduced
from solver.engine.problem import demand_rows
from solver.network import build_network
from tests.solver import oracle
from tests.solver.samples import mixed, paper, wider


def reduced(links, demands):
    rows = [{"from": a, "to": b, "build_cost": build, "unit_cost": unit} for a, b, build, unit in links]
    trips = [{"origin": a, "destination": b, "amount": amount} for a, b, amount in demands]
    return presolve(build_network(Instance.model_validate({"links": rows, "demands": trips})))


def test_a_tree_is_solved_outright():
    reduction = reduced([(1, 2, 5, 1), (2, 3, 7, 2), (2, 4, 9, 3), (4, 5, 11, 4)], [(1, 3, 10), (3, 4, 1)])
    assert len(reduction.problem.build_cost) == 0
    assert reduction.fixed_cost == 5 + 7 + 9 + 10 * 3 + 1 * 5
    assert reduction.expand(np.zeros(0, np.bool_)).tolist() == [True, True, True, False]


def test_chains_join_and_a_dominated_one_goes():
    ways = [(1, 3, 1, 5), (3, 4, 1, 5), (4, 2, 1, 5), (1, 5, 10, 1), (2, 5, 10, 1), (2, 1, 30, 2)]
    problem = reduced(ways, [(1, 2, 1)]).problem
    assert sorted(zip(problem.build_cost, problem.unit_cost[0, ::2], strict=True)) == [(3, 15), (20, 2)]


def test_opposite_demands_merge_when_costs_are_symmetric():
    assert presolve(build_network(paper(6))).problem.amount.tolist() == [2] * 15


def test_demands_for_one_destination_become_one_group():
    ring = [(node, (node + 1) % 5, 3, 1) for node in range(5)]
    assert len(reduced(ring, [(node, 2, 1) for node in (0, 1, 3, 4)]).problem.origin) == 1


@pytest.mark.parametrize("draw", [mixed, partial(wider, budgeted=0)], ids=["plain", "wider"])
def test_designs_keep_their_cost_on_the_way_out_and_lose_nothing_on_the_way_in(draw):
    for seed in range(150):
        document, rng = draw(seed, nodes=10, links=14, demands=4), np.random.default_rng(seed)
        network = build_network(Instance.model_validate(document))
        whole, reduction, halt = unreduced(network), presolve(network), np.zeros(1, np.int64)
        designer, ids = Designer(reduction.problem, halt), np.array(network.links.ids)

        design = designer.repaired(rng.random(len(reduction.problem.build_cost)) < 0.5)
        cost = oracle.design_cost(document, set(ids[network.links.completed(reduction.expand(design.built))]))
        assert cost == pytest.approx(design.cost + reduction.fixed_cost, rel=1e-12, abs=0), seed

        given = Designer(whole.problem, halt).repaired(rng.random(len(whole.problem.build_cost)) < 0.5)
        links = network.links.completed(whole.expand(given.built))
        # Presolve may insist on serving a demand that this design leaves out, which can only gain.
        insists = np.isfinite(network.demands.unserved_cost).any()
        shrunk = designer.repaired(reduction.shrink(links), allowed=insists)
        assert shrunk.cost + reduction.fixed_cost <= (given.cost + whole.fixed_cost) * (1 + 1e-12), seed


def test_nodes_that_demands_tie_together_must_be_reached_from_one_root():
    ring = [(node, (node + 1) % 6, 3, 1) for node in range(6)]
    rows = demand_rows(reduced(ring, [(0, 1, 5), (1, 2, 5), (2, 3, 5), (4, 5, 5)]).problem)
    implied = rows.amount == 0
    assert (rows.origin[implied].tolist(), rows.destination[implied].tolist()) == ([1], [3])
