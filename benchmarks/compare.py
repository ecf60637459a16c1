"""netdesign beside HiGHS: python -m benchmarks.compare --help"""

import argparse
import statistics
from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import Path

from benchmarks.highs import PLAIN, trace_highs
from benchmarks.instances import against_known, generate, name_of, read_instance, reference
from benchmarks.peer import PEER
from benchmarks.plot import plot_gaps
from benchmarks.trace import TimedBounds, at, percent, print_header, print_row, trace_netdesign
from solver import Instance, Options
from solver.model.options import OPTIMAL_GAP


def main() -> None:
    arguments = _arguments()
    limit, known, speedups = arguments.time_limit, reference(arguments.folder), []
    traces: dict[str, dict[str, list[TimedBounds]]] = {}
    rival = PEER if arguments.peer else PLAIN
    rival_titles = (
        [] if arguments.highs == "never" else [f"{rival.name} s", f"{rival.name} gap %", "times faster"]
    )
    known_titles = ["vs known %"] if known else []
    print_header("instance", "cost", *known_titles, "gap % at 2 s", "s", "gap %", *rival_titles)
    for instance in _instances(arguments, known):
        name = instance.name or ""
        trace = trace_netdesign(instance, Options(time_limit=limit))
        traces[name], ours = {"netdesign": trace}, trace[-1]
        cells = [name, f"{ours.upper_bound:.9g}"]
        if known:
            cells.append(against_known(ours, known.get(name, {}).get("known_cost")))
        cells += [percent(at(trace, 2).gap), f"{ours.seconds:.3g}", percent(ours.gap)]
        if arguments.highs == "always" or (arguments.highs == "unproven" and not ours.proven):
            traces[name][rival.name] = trace_highs(instance, limit, OPTIMAL_GAP, rival)
            theirs = traces[name][rival.name][-1]
            if ours.lower_bound > theirs.upper_bound * (1 + 1e-7):
                raise SystemExit(
                    f"{name}: the bound {ours.lower_bound} exceeds a rival's design, {theirs.upper_bound}"
                )
            seconds = min(theirs.seconds, limit) if theirs.proven else limit
            speedups.append(seconds / ours.seconds)
            ratio = (
                f"{'' if theirs.proven else '> '}{speedups[-1]:.{0 if speedups[-1] >= 10 else 1}f}"
                if ours.proven
                else ""
            )
            cells += [f"{seconds:.3g}", percent(theirs.gap), ratio]
        elif rival_titles:
            cells += ["not run", "", ""]
        print_row(*cells)

    if not traces:
        raise SystemExit("no instance matches")
    own = [trace["netdesign"] for trace in traces.values()]
    print(f"\nProven: {sum(trace[-1].proven for trace in own)} of {len(own)}.")
    print(f"Mean gap at 2 s: {percent(statistics.mean(at(trace, 2).gap for trace in own))}%.")
    if arguments.highs == "always":
        print(
            f"Times faster, geometric mean: {statistics.geometric_mean(speedups):.1f}",
            f"(a run that is cut off counts as {limit:g} s).",
        )
    if arguments.plot:
        plot_gaps(traces, arguments.plot)


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description="Time netdesign and HiGHS to a proven gap of 0.01%.")
    parser.add_argument(
        "folder", nargs="?", type=Path, help="instances as .json or .json.gz; default: the paper's class"
    )
    parser.add_argument("--set", help="only the instances of this set in the folder's reference.csv")
    parser.add_argument(
        "--match",
        nargs="+",
        default=["*"],
        metavar="PATTERN",
        help="only these names, such as 'budget-paper-*'",
    )
    parser.add_argument(
        "--nodes", type=int, nargs="+", default=[20, 25, 30], help="sizes of the paper's class"
    )
    parser.add_argument("--seeds", type=int, default=3, help="instances of each size")
    parser.add_argument(
        "--time-limit", type=float, default=120, help="seconds for each solver on each instance"
    )
    parser.add_argument(
        "--highs",
        choices=["always", "unproven", "never"],
        default="always",
        help="unproven: run HiGHS only where netdesign has left a gap",
    )
    parser.add_argument(
        "--peer",
        action="store_true",
        help="for project lists: shrink the problem before HiGHS, and time that too",
    )
    parser.add_argument("--plot", type=Path, help="write a picture of gap against time here")
    return parser.parse_args()


def _instances(arguments: argparse.Namespace, known: dict[str, dict[str, str]]) -> Iterator[Instance]:
    if arguments.folder is None:
        yield from (generate(nodes, seed) for nodes in arguments.nodes for seed in range(arguments.seeds))
        return
    for path in sorted([*arguments.folder.glob("*.json"), *arguments.folder.glob("*.json.gz")]):
        in_set = arguments.set in (None, known.get(name_of(path), {}).get("set"))
        if in_set and any(fnmatchcase(name_of(path), pattern) for pattern in arguments.match):
            yield read_instance(path)


if __name__ == "__main__":
    main()
