"""How soon a run ends after its time limit, and after a cancel: python -m benchmarks.stopping --help"""

import argparse
import time
from pathlib import Path

from benchmarks.instances import read_instance
from benchmarks.trace import percent, print_header, print_row
from solver import Instance, Options, solve
from solver.solving import warm_up


def main() -> None:
    parser = argparse.ArgumentParser(description="Stop each instance early, by its limit and by a cancel.")
    parser.add_argument("instances", nargs="+", type=Path, help=".json or .json.gz files")
    parser.add_argument("--seconds", type=float, default=5, help="when to stop")
    arguments = parser.parse_args()
    warm_up()
    print_header("instance", "ran s", "gap %", "s from cancel to result")
    for instance in map(read_instance, arguments.instances):
        result = solve(instance, Options(time_limit=arguments.seconds))
        gap = "none" if result.gap is None else percent(result.gap)
        print_row(instance.name, f"{result.seconds:.2f}", gap, _cancel_delay(instance, arguments.seconds))


def _cancel_delay(instance: Instance, seconds: float) -> str:
    moment = time.monotonic() + seconds
    result = solve(instance, should_stop=lambda: time.monotonic() >= moment)
    return f"{time.monotonic() - moment:.2f}" if result.stop_reason == "cancelled" else "ended before"


if __name__ == "__main__":
    main()
