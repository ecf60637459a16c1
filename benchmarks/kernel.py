"""Pricing throughput, and what a second core gains: python -m benchmarks.kernel"""

import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from benchmarks.instances import generate
from benchmarks.trace import print_header, print_row
from solver import Instance, Options, solve
from solver.engine.bounds.dense.duals import new_duals
from solver.engine.bounds.dense.pricing import price
from solver.engine.bounds.dense.relaxation import relax
from solver.engine.bounds.links import list_all_links
from solver.engine.bounds.scaling import scaling_of
from solver.engine.kernels.team import Team
from solver.engine.presolve import unreduced
from solver.network import build_network

# Nodes, and the iterations of the whole solve that is timed.
SIZES = {65: 4000, 100: 700, 200: 150}
PRICING_SECONDS = 1.5


def main() -> None:
    print_header(
        *("nodes", "billion pairs/s, 1 core", "2 cores", "gain"),
        *("iterations", "solve s, 1 core", "2 cores", "gain", "machine's gain"),
    )
    for nodes, iterations in SIZES.items():
        instance = generate(nodes, 0)
        one, two = (_solve_seconds(instance, iterations, threads) for threads in (1, 2))
        # Two cores may share one processor's vector units. Two unrelated solves show what is to be had.
        with ThreadPoolExecutor(2) as pool:
            side_by_side = max(pool.map(_solve_seconds, [instance] * 2, [iterations] * 2, [1, 1]))
        slow, fast = (_pairs_per_second(instance, threads) / 1e9 for threads in (1, 2))
        print_row(
            *(nodes, f"{slow:.1f}", f"{fast:.1f}", f"{fast / slow:.2f}"),
            *(iterations, f"{one:.2f}", f"{two:.2f}", f"{one / two:.2f}", f"{2 * one / side_by_side:.2f}"),
        )


def _solve_seconds(instance: Instance, iterations: int, threads: int) -> float:
    return solve(instance, Options(max_iterations=iterations, threads=threads)).seconds


def _pairs_per_second(instance: Instance, threads: int) -> float:
    """Every link for every demand, with both directions counted as one pair."""
    problem = unreduced(build_network(instance)).problem
    scaling, links = scaling_of(problem, 1.0), len(problem.build_cost)
    relaxation, every_link = relax(problem, scaling, may_pool=False)[0], list_all_links(problem, scaling)
    duals = new_duals(relaxation, links, threads, np.zeros(1, np.int64))
    duals.multipliers[:] = np.random.default_rng(0).uniform(0, 100, len(duals.multipliers))
    passes, started = 0, time.perf_counter()
    with Team(threads) as team:
        while (seconds := time.perf_counter() - started) < PRICING_SECONDS:
            price(relaxation, duals, every_link, team, steer=False)
            passes += 1
    return passes * links * len(problem.amount) / seconds


if __name__ == "__main__":
    main()
