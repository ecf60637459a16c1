"""The benchmarks' rivals solve the same problem as the solver."""

import math

import pytest

from benchmarks.highs import PLAIN, solve_here
from benchmarks.peer import PEER, suits
from solver.network import build_network
from solver.network.instance import parse_instance
from tests.solver import oracle
from tests.solver.samples import wider


@pytest.mark.parametrize("rival", [PLAIN, PEER], ids=lambda rival: rival.name)
def test_a_rival_finds_the_enumerated_optimum(rival):
    compared = 0
    for seed in range(120):
        drawn = wider(seed, links=7)
        # HiGHS's tolerances are absolute, so very small and very large units are beyond it.
        if not 1e-3 < max(link["build_cost"] for link in drawn["links"]) < 1e3:
            continue
        unbudgeted = parse_instance({key: value for key, value in drawn.items() if key != "budget"})
        instance = unbudgeted.model_copy(update={"budget": drawn.get("budget")})
        if rival is PEER and not suits(build_network(instance)):
            continue
        found, optimum = solve_here(instance, 60, 0, rival=rival)[-1], oracle.optimum(drawn)
        assert (found.lower_bound, found.upper_bound) == pytest.approx((optimum, optimum), abs=1e-5), seed
        compared += optimum < math.inf
    assert compared > 15
