"""A solver's bounds over time, and tables of figures."""

import math
from typing import NamedTuple

from solver import Instance, Options, Progress, solve
from solver.model.options import OPTIMAL_GAP


class TimedBounds(NamedTuple):
    seconds: float
    lower_bound: float
    upper_bound: float

    @property
    def gap(self) -> float:
        if self.lower_bound >= self.upper_bound:
            return 0.0
        return self.upper_bound / self.lower_bound - 1 if self.lower_bound > 0 else math.inf

    @property
    def proven(self) -> bool:
        # HiGHS divides by the upper bound, which at this gap differs in the fourth digit.
        return self.gap <= OPTIMAL_GAP * 1.001


NOTHING = TimedBounds(0.0, 0.0, math.inf)


def trace_netdesign(instance: Instance, options: Options) -> list[TimedBounds]:
    reports: list[Progress] = []
    solve(instance, options, on_progress=reports.append)
    return [
        TimedBounds(r.seconds, r.lower_bound, math.inf if r.upper_bound is None else r.upper_bound)
        for r in reports
    ]


def at(trace: list[TimedBounds], seconds: float) -> TimedBounds:
    return max((point for point in trace if point.seconds <= seconds), default=NOTHING)


def percent(gap: float) -> str:
    return f"{100 * gap:.3f}" if math.isfinite(gap) else "none"


def print_header(*titles: str) -> None:
    print_row(*titles)
    print("|---" + "|--:" * (len(titles) - 1) + "|")


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
