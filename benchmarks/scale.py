"""Gap, memory and responsiveness on large instances: python -m benchmarks.scale --help"""

import argparse
import itertools
import math
import multiprocessing
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.instances import against_known, generate, read_instance, reference
from benchmarks.trace import percent, print_header, print_row, trace_netdesign
from solver import Options
from solver.model.limits import measure


def main() -> None:
    parser = argparse.ArgumentParser(description="Solve each instance in a fresh process, and measure it.")
    parser.add_argument(
        "runs",
        nargs="+",
        metavar="INSTANCE:SECONDS:GAP",
        help="a file or a number of nodes (the paper's class), its time limit, and a gap in percent to time",
    )
    parser.add_argument("--stop", action="store_true", help="end each run when it reaches that gap")
    arguments = parser.parse_args()
    print_header(
        *("instance", "demands", "limit s", "ran s", "gap %", "vs known %", "wanted gap %", "reached at s"),
        *("known cost at s", "first bounds s", "longest silence s", "peak MB", "estimate MB"),
    )
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        for run in arguments.runs:
            source, seconds, target = run.rsplit(":", 2)
            print_row(
                *pool.submit(_measure_run, source, float(seconds), float(target), arguments.stop).result()
            )


def _measure_run(source: str, time_limit: float, target: float, stop: bool) -> list[object]:
    instance = generate(int(source), 0) if source.isdigit() else read_instance(Path(source))
    options = Options(time_limit=time_limit, gap=target / 100 if stop else None)
    size, trace = measure(instance), trace_netdesign(instance, options)
    peak_bytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )
    bounded = [point.seconds for point in trace if math.isfinite(point.gap)]
    known_cost = reference(Path(source).parent).get(instance.name or "", {}).get("known_cost")
    below_known = [p.seconds for p in trace if p.upper_bound <= float(known_cost or 0)]
    return [
        instance.name,
        f"{size.demands:,}",
        f"{time_limit:g}",
        f"{trace[-1].seconds:.1f}",
        percent(trace[-1].gap),
        against_known(trace[-1], known_cost),
        f"{target:g}",
        next((f"{point.seconds:.1f}" for point in trace if 100 * point.gap <= target), "not reached"),
        f"{below_known[0]:.1f}" if below_known else "",
        f"{bounded[0]:.2f}",
        f"{max((after - before for before, after in itertools.pairwise(bounded)), default=0):.2f}",
        round(peak_bytes / 1e6),
        round(size.memory_bytes / 1e6),
    ]


if __name__ == "__main__":
    main()
