"""Pricing throughput, and what a second core gains: python -m benchmarks.kernel"""

import timeit

import numpy as np

from benchmarks.instances import generate
from benchmarks.trace import print_header, print_row
from solver import Instance, Options, solve
from solver.bounds.duals import new_duals
from solver.bounds.pricing import price
from solver.bounds.relaxation import list_all_links, relax
from solver.kernels.team import Team
from solver.network import build_network
from solver.problem import problem_of

# Nodes, and the iterations of the whole solve that is timed.
SIZES = {65: 8000, 100: 2000, 200: 400}


def main() -> None:
    print_header(
        *("nodes", "billion pairs/s, 1 core", "2 cores", "gain"),
        *("iterations", "solve s, 1 core", "2 cores", "gain"),
    )
    for nodes, iterations in SIZES.items():
        instance = generate(nodes, 0)
        one, two = (solve(instance, Options(max_iterations=iterations, threads=t)).seconds for t in (1, 2))
        slow, fast = (_pairs_per_second(instance, threads) / 1e9 for threads in (1, 2))
        figures = f"{slow:.1f}", f"{fast:.1f}", f"{fast / slow:.2f}", iterations, f"{one:.2f}", f"{two:.2f}"
        print_row(nodes, *figures, f"{one / two:.2f}")


def _pairs_per_second(instance: Instance, threads: int) -> float:
    """Every link for every demand, both directions counted as one pair; the median of 15 passes."""
    problem = problem_of(build_network(instance))
    relaxation, links = relax(problem, 1.0), len(problem.build_cost)
    duals, every_link = (
        new_duals(relaxation, links, threads, np.zeros(1, np.int64)),
        list_all_links(problem, relaxation),
    )
    duals.multipliers[:] = np.random.default_rng(0).uniform(0, 100, len(duals.multipliers))
    with Team(threads) as team:
        passes = timeit.repeat(
            lambda: price(relaxation, duals, every_link, team, steer=False), number=1, repeat=15
        )
    return links * len(problem.amount) / float(np.median(passes))


if __name__ == "__main__":
    main()
