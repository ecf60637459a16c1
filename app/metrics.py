"""The store's counts in Prometheus's text format."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from prometheus_client import PROCESS_COLLECTOR, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector

from worker.store.statistics import Statistics


def exposition(store: Statistics | None, open_streams: int) -> bytes:
    return generate_latest(_Snapshot(store, open_streams))


@dataclass
class _Snapshot(Collector):
    store: Statistics | None
    open_streams: int

    def collect(self) -> Iterable[Metric]:
        yield GaugeMetricFamily("netdesign_store_up", "1 if the store answered.", int(self.store is not None))
        yield GaugeMetricFamily("netdesign_event_streams", "Streams open on this process.", self.open_streams)
        if self.store:
            yield from _of_store(self.store)
        yield from PROCESS_COLLECTOR.collect()


def _of_store(store: Statistics) -> Iterator[Metric]:
    yield GaugeMetricFamily("netdesign_queue_depth", "Jobs waiting for a worker.", store.jobs["queued"])
    yield GaugeMetricFamily("netdesign_workers", "How many jobs can run at once.", store.slots)
    yield _by_status(GaugeMetricFamily, "netdesign_jobs", "Jobs in the store.", store.jobs)
    yield CounterMetricFamily("netdesign_jobs_submitted", "Jobs accepted.", store.submitted)
    yield _by_status(CounterMetricFamily, "netdesign_jobs_ended", "Jobs that have ended.", store.ended)
    yield CounterMetricFamily(
        "netdesign_retries", "Jobs queued again as their worker was lost.", store.retries
    )
    yield CounterMetricFamily("netdesign_hand_backs", "Jobs queued again at a shutdown.", store.handed_back)
    for name, meaning, figure in (
        ("store_used_bytes", "The memory that the store's server uses.", store.used_bytes),
        ("store_limit_bytes", "The most that it may; 0 if there is no limit.", store.limit_bytes),
        ("store_job_bytes", "What jobs and sweeps hold.", store.job_bytes),
        ("store_reserved_bytes", "Room kept for results that are still to come.", store.reserved_bytes),
        ("store_fullest_key_bytes", "The most that any key holds and has reserved.", store.fullest_key_bytes),
        ("webhooks_due", "Webhooks being sent, or waiting to be tried again.", store.webhooks_due),
    ):
        yield GaugeMetricFamily(f"netdesign_{name}", meaning, figure)
    yield _by_status(CounterMetricFamily, "netdesign_webhooks", "Webhooks ended.", store.webhooks_ended)
    for name, meaning, (buckets, total) in (
        ("netdesign_wait_seconds", "From being queued to the start of an attempt.", store.wait),
        ("netdesign_solve_seconds", "From the start of a job's last attempt to its end.", store.solve),
    ):
        yield HistogramMetricFamily(name, meaning, buckets=buckets, sum_value=total)


def _by_status(
    kind: type[GaugeMetricFamily | CounterMetricFamily], name: str, meaning: str, counts: Mapping[Any, int]
) -> Metric:
    family = kind(name, meaning, labels=["status"])
    for status, count in counts.items():
        family.add_metric([status], count)
    return family
