"""Counts that the scripts keep, so that every API process reports the same ones."""

from collections import Counter
from itertools import accumulate
from typing import Any, NamedTuple, get_args

from worker.store.record import ENDED, Status, WebhookStatus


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
    used_bytes: int
    """By the whole server."""
    limit_bytes: int
    """0 if there is no limit."""
    job_bytes: int
    reserved_bytes: int
    fullest_key_bytes: int
    webhooks_due: int
    webhooks_ended: dict[WebhookStatus, int]


def read_statistics(reply: list[Any]) -> Statistics:
    slots, fields, finite_edges, used, limit, webhooks_due = reply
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
        used_bytes=used,
        limit_bytes=limit,
        job_bytes=counts["bytes"],
        reserved_bytes=counts["reserved"],
        fullest_key_bytes=max((n for name, n in counts.items() if name.startswith("held:")), default=0),
        webhooks_due=webhooks_due,
        webhooks_ended={"delivered": counts["webhooks:delivered"], "failed": counts["webhooks:failed"]},
    )
