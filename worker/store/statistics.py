"""Counts that the scripts keep, so that every API process reports the same ones."""

from collections import Counter
from itertools import accumulate
from typing import Any, NamedTuple, get_args

from worker.store.record import ENDED, Status


class Histogram(NamedTuple):
    buckets: list[tuple[str, int]]
    """Each upper edge in seconds, and how many values were at most that."""
    total_seconds: float


class Statistics(NamedTuple):
    slots: int
    """Solving processes that are alive, busy or not."""
    jobs: dict[Status, int]
    submitted: int
    ended: dict[Status, int]
    retries: int
    handed_back: int
    wait: Histogram
    solve: Histogram


def read_statistics(reply: list[Any]) -> Statistics:
    slots, fields, finite_edges = reply
    counts = Counter({name.decode(): int(n) for name, n in zip(fields[::2], fields[1::2], strict=True)})
    edges = [*(edge.decode() for edge in finite_edges), "+Inf"]

    def histogram(name: str) -> Histogram:
        totals = accumulate(counts[f"{name}:{edge}"] for edge in edges)
        return Histogram(list(zip(edges, totals, strict=True)), counts[f"{name}:milliseconds"] / 1000)

    return Statistics(
        slots=slots,
        jobs={status: counts[f"jobs:{status}"] for status in get_args(Status)},
        submitted=counts["number"],
        ended={status: counts[f"ended:{status}"] for status in ENDED},
        retries=counts["retries"],
        handed_back=counts["handed_back"],
        wait=histogram("wait"),
        solve=histogram("solve"),
    )
