"""A frontier against a cold solve of each of its budgets: python -m benchmarks.sweep --help"""

import argparse
import time
from pathlib import Path

from benchmarks.instances import read_instance
from benchmarks.trace import percent, print_header, print_row
from solver import Frontier, Instance, NoDesign, Options, solve, sweep
from solver.analysis.sweep import point_instance
from solver.solving import warm_up


def main() -> None:
    arguments = _arguments()
    instance, options = (
        read_instance(arguments.instance),
        Options(gap=arguments.gap / 100, time_limit=arguments.time_limit),
    )
    steps = None if arguments.values else arguments.steps
    warm_up()
    started, ended_at = time.monotonic(), dict[float, float]()

    def note(frontier: Frontier) -> None:
        for point in frontier.points:
            if point.status not in ("queued", "running"):
                ended_at.setdefault(point.value, time.monotonic() - started)

    frontier = sweep(instance, values=arguments.values, steps=steps, options=options, on_point=note)
    swept, cold = time.monotonic() - started, 0.0
    print_header("budget", "cost", "gap %", "ended at s", "cold cost", "cold gap %", "cold s")
    for point in frontier.points:
        seconds, *cells = _cold_solve(instance, point.value, options)
        cold += seconds
        ours = ["none", ""] if point.gap is None else [f"{point.upper_bound:.9g}", percent(point.gap)]
        print_row(f"{point.value:g}", *ours, f"{ended_at[point.value]:.3g}", *cells, f"{seconds:.3g}")
    print(f"\nThe frontier took {swept:.3g} s, which is {swept / cold:.2f} of the cold solves' {cold:.3g} s.")


def _cold_solve(instance: Instance, budget: float, options: Options) -> tuple[float, str, str]:
    started = time.monotonic()
    try:
        result = solve(point_instance(instance, "budget", budget), options)
    except NoDesign:
        return time.monotonic() - started, "none", ""
    gap = "none" if result.gap is None else percent(result.gap)
    return time.monotonic() - started, f"{result.upper_bound:.9g}", gap


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description="Time a sweep of budgets, and then each budget from cold.")
    parser.add_argument("instance", type=Path, help="a .json or .json.gz file")
    parser.add_argument("--steps", type=int, default=10, help="how many budgets to choose")
    parser.add_argument("--values", type=float, nargs="+", help="these budgets, in place of --steps")
    parser.add_argument("--gap", type=float, default=0.5, help="for each point, in percent")
    parser.add_argument("--time-limit", type=float, default=60, help="seconds for each point")
    return parser.parse_args()


if __name__ == "__main__":
    main()
