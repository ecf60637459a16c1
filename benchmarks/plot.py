"""Gap against time, one line per solver and instance."""

import math
from pathlib import Path

from matplotlib.figure import Figure

from benchmarks.trace import TimedBounds

_STYLES = {"netdesign": ("#0b63b6", "solid"), "HiGHS": ("#d9730d", "dashed"), "peer": ("#d9730d", "dotted")}
_PROVEN_PERCENT = 0.01


def plot_gaps(traces: dict[str, dict[str, list[TimedBounds]]], path: Path) -> None:
    figure = Figure(figsize=(8, 4), dpi=110, layout="constrained")
    axes, lines = figure.subplots(), {}
    for by_solver in traces.values():
        for solver, trace in by_solver.items():
            points = [point for point in trace if math.isfinite(point.gap)]
            seconds = [point.seconds for point in points]
            gaps = [max(100 * point.gap, _PROVEN_PERCENT) for point in points]
            colour, style = _STYLES[solver]
            (lines[solver],) = axes.step(
                seconds, gaps, where="post", color=colour, linestyle=style, linewidth=1.1
            )
            axes.plot(seconds[-1:], gaps[-1:], "o", color=colour, markersize=4)
    axes.set(xscale="log", yscale="log", xlabel="seconds", ylabel="proven gap, %")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:g}")
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(list(lines.values()), list(lines), loc="outside upper center", ncols=2, frameon=False)
    figure.savefig(path)
