"""Thinning and resuming, over spans of time that no test could wait for."""

import json

import pytest

from solver import Progress
from worker.history import History
from worker.store.record import Bounds, Record, StoredJob


def history(progress=None, paced_events=0, **parts):
    return History(StoredJob(Record.model_construct(progress=progress, paced_events=paced_events), parts))


def report(iteration, seconds, lower=1.0, upper=None, design=None):
    return Progress(iteration, seconds, "bound", lower, upper, None, design)


def events(batch, kind):
    return [json.loads(data) for each, data in batch.events if each == kind]


@pytest.mark.parametrize("seconds", [600, 86_400, 1e12])
def test_a_job_of_any_length_keeps_its_first_iterations_and_at_most_10000_events(seconds):
    job, reports = history(), 40_000
    for k in range(1, reports + 1):
        job.add(report(k, 1e-4 * (seconds / 1e-4) ** (k / reports), k, 1e9 - k, (str(k),)))
    job.close(report(reports, seconds + 1, reports + 1, 5e8, ("best",)))
    batch = job.take_batch()
    progress = events(batch, "progress")
    assert len(batch.events) <= 9_950
    assert [event["iteration"] for event in progress[:2000]] == list(range(1, 2001))
    assert (progress[-1]["lower_bound"], progress[-1]["upper_bound"]) == (reports + 1, 5e8)
    assert events(batch, "design")[-1]["links"] == ["best"]


def test_slow_iterations_still_give_an_event_for_each_report_in_the_first_ten_minutes():
    job = history()
    for second in range(1, 601):
        job.add(report(second // 100, second))
    assert len(events(job.take_batch(), "progress")) == 600


def test_a_throttled_design_is_saved_at_once_and_shown_later():
    job = history()
    job.add(report(1, 0.01, upper=9, design=("first",)))
    job.add(report(2, 0.02, upper=8, design=("second",)))
    batch = job.take_batch()
    assert (json.loads(batch.design), batch.progress.upper_bound) == (["second"], 8)
    assert [event["links"] for event in events(batch, "design")] == [["first"]]
    job.add(report(3, 1.0, upper=8))
    assert [(event["links"], event["cost"]) for event in events(job.take_batch(), "design")] == [
        (["second"], 8)
    ]


def test_a_resumed_attempt_counts_on_and_keeps_the_better_of_each_bound():
    before = Bounds(iteration=70, seconds=10, phase="bound", lower_bound=80, upper_bound=100, gap=0.25)
    job = history(before, design=b'["saved"]')
    job.add(report(1, 0.5, lower=20, upper=120, design=("worse",)))
    assert job.latest == before.model_copy(update={"iteration": 71, "seconds": 10.5})
    assert job.take_batch().design is None
    last = job.close(report(2, 1.0, lower=50, upper=90, design=("better",)))
    assert (last.lower_bound, last.upper_bound, last.gap, job.design) == (80, 90, 0.125, ["better"])
