"""Attempts and upkeep run by hand against a real store, to reach moments that a kill would rarely hit."""

import json
import math
import threading
import time

import pytest

from app.settings import Settings
from solver import Instance, NoDesign, Progress, solve
from solver.model.generator import paper_instance
from tests.service.by_hand import batch_of
from tests.support.instances import THREE_TOWNS, long_job
from tests.support.processes import wait_until
from worker import attempt
from worker.caretaker import Caretaker
from worker.store.attempts import Attempts

FIRST_REPORT = Progress(1, 0.1, "bound", 72, 220, 2.05, ("1", "3"))


def test_an_attempt_that_lost_its_job_can_write_nothing_while_its_successor_runs(store):
    job_id, stale = store.submit(THREE_TOWNS), store.attempts.claim("stale")
    store.upkeep.recover("stale")
    successor, before = store.attempts.claim("successor"), store.record(job_id)
    assert stale.report(batch_of(stale, FIRST_REPORT)) == "lost"
    assert not any([stale.finish("succeeded", "{}"), stale.fail("solver_error", "reason"), stale.hand_back()])
    assert store.record(job_id) == before
    assert successor.finish("succeeded", "{}")


def test_each_write_counts_once_if_it_is_sent_twice(store):
    job_id, untouched = store.submit(THREE_TOWNS), store.submit(THREE_TOWNS)
    store.attempts.claim("token")
    lease = store.attempts.claim("token")
    batch = batch_of(lease, FIRST_REPORT)
    assert [lease.report(batch), lease.report(batch)] == ["continue"] * 2
    assert [lease.finish("succeeded", "{}"), lease.finish("succeeded", "{}")] == [True, False]
    assert store.kinds(job_id) == ["status", "status", "progress", "design", "status", "result"]
    assert (store.record(job_id).attempts, store.record(untouched).attempts) == (1, 0)


def test_a_resumed_job_starts_from_its_saved_design_with_what_is_left_of_its_limits(store, monkeypatch):
    given = []
    monkeypatch.setattr(attempt, "solve", lambda *a, **k: given.append(a[1]) or solve(*a, **k))
    instance = THREE_TOWNS | {"options": {"time_limit": 50, "max_iterations": 300}}
    result = store.run(store.interrupted(instance, Progress(100, 20, "bound", 72, 220, 2.05, ("1", "3"))))
    assert (given[0].initial_design, given[0].time_limit, given[0].max_iterations) == (["1", "3"], 30, 200)
    assert given[0].threads is None
    assert (result["upper_bound"], result["iterations"] >= 100, result["seconds"] > 20) == (132, True, True)


@pytest.mark.parametrize("used_up", ["time_limit", "max_iterations"])
def test_a_job_with_nothing_left_ends_on_the_best_bounds_of_its_attempts(store, used_up):
    document = paper_instance(30, 4)
    best = solve(Instance.model_validate(document | {"options": {"gap": 0.01}}))
    lower, link_ids = best.lower_bound * 0.999, tuple(link.id for link in best.links)
    saved = Progress(40, 40, "bound", lower, best.upper_bound, None, link_ids)
    result = store.run(store.interrupted(document | {"options": {used_up: 40}}, saved))
    assert result["lower_bound"] == lower
    assert result["upper_bound"] <= best.upper_bound
    assert result["gap"] == (result["upper_bound"] - lower) / lower
    assert used_up == "time_limit" or (result["iterations"], result["stop_reason"]) == (40, "iteration_limit")


def test_an_earlier_attempts_lower_bound_can_close_the_gap(store):
    # The bound is made up, and high enough that any design is within the gap.
    saved = Progress(9, 1, "bound", 1e9, None, None)
    job_id = store.interrupted(long_job(), saved)
    assert (store.run(job_id)["stop_reason"], store.record(job_id).status) == ("gap", "succeeded")


def test_cancelling_a_job_queued_between_attempts_ends_its_stream_on_the_saved_bounds(store):
    thinned_out = Progress(1, 0.11, "bound", 80, 220, 1.75)
    job_id = store.interrupted(THREE_TOWNS, FIRST_REPORT, thinned_out)
    assert store.call("cancel", job_id, "owner").has_result
    *_, progress, status, result = store.call("events", job_id, "owner", 0, 1000).events
    assert (json.loads(progress.data)["lower_bound"], status.kind, result.kind) == (80, "status", "result")


def test_an_error_in_the_solver_fails_the_job_without_its_details(store, monkeypatch):
    monkeypatch.setattr(attempt, "solve", lambda *_, **__: {}["a private path"])
    job_id = store.submit(THREE_TOWNS)
    assert store.run(job_id) is None
    job = store.record(job_id)
    assert (job.status, "KeyError" in job.error, "private" in job.error) == ("failed", True, False)
    assert job.error_code == "solver_error"


def test_a_caretaker_newly_in_touch_gives_lapsed_leases_time_to_be_renewed(store, monkeypatch):
    job_id, settings = store.submit(THREE_TOWNS), Settings(redis_url=store.url)
    Attempts(store.client, 0).claim("lapsed")
    caretaker, began, seen = Caretaker(settings), time.time(), {}
    for seconds in (0, 2, 4, 3600, 3602, 3604, 3606):
        monkeypatch.setattr(time, "time", lambda seconds=seconds: began + seconds)
        caretaker.make_round()
        seen[seconds] = store.record(job_id).status
    assert [seconds for seconds, status in seen.items() if status == "queued"] == [3606]


def test_a_lease_from_before_the_clock_was_set_back_still_runs_out(store):
    job_id, settings = store.submit(THREE_TOWNS), Settings(redis_url=store.url, lease_seconds=0.1)
    Attempts(store.client, 10**8).claim("years ahead")
    caretaker = Caretaker(settings)
    wait_until(lambda: caretaker.make_round() or store.record(job_id).status == "queued")


def test_a_store_that_could_lose_jobs_is_noticed(store):
    assert store.upkeep.unsafe_settings() == []
    store.client.config_set("appendfsync", "everysec")
    assert store.upkeep.unsafe_settings() == ["appendfsync always"]


def test_a_point_starts_from_the_nearest_lower_one_that_has_finished(store, monkeypatch):
    given = []
    monkeypatch.setattr(attempt, "solve", lambda *a, **k: given.append(a[1].initial_design) or solve(*a, **k))
    first, _, third = store.sweep(THREE_TOWNS, {"vary": "demand_scale", "values": [1, 2, 3]}).points
    store.run(first.job_id)
    store.attempts.claim("still running")
    assert (store.run(third.job_id)["upper_bound"], given) == (60 + 3 * 72, [None, ["2"]])


def without_a_design(error):
    def solve(*_, on_progress, should_stop):
        on_progress(Progress(1, 0.1, "bound", math.inf if error.proven else 50, None, None))
        wait_until(lambda: error.stop_reason != "cancelled" or should_stop())
        raise error

    return solve


@pytest.mark.parametrize("error", [NoDesign(True, 60, 60), NoDesign(False, 50, 100, "time_limit")], ids=str)
def test_a_job_with_no_design_fails_and_says_which_kind_it_is(store, monkeypatch, error):
    monkeypatch.setattr(attempt, "solve", without_a_design(error))
    job_id = store.submit(THREE_TOWNS)
    assert store.run(job_id) is None
    job, code = store.record(job_id), "no_design" if error.proven else "no_design_found"
    assert (job.status, job.error, job.error_code) == ("failed", str(error), code)


@pytest.mark.parametrize("status", ["cancelled", "queued"])
def test_a_job_stopped_before_any_design_is_cancelled_or_handed_back_but_never_failed(
    store, monkeypatch, status
):
    monkeypatch.setattr(attempt, "solve", without_a_design(NoDesign(False, stop_reason="cancelled")))
    job_id, lease, stopping = store.submit(THREE_TOWNS), store.attempts.claim("token"), threading.Event()
    store.call("cancel", job_id, "owner") if status == "cancelled" else stopping.set()
    attempt.Attempt(lease, None, stopping).run()
    job = store.record(job_id)
    assert (job.status, job.has_result, job.error) == (status, False, None)


def test_a_resumed_job_that_finds_nothing_in_the_time_left_ends_on_its_saved_design(store, monkeypatch):
    monkeypatch.setattr(attempt, "solve", without_a_design(NoDesign(False, stop_reason="time_limit")))
    optional = THREE_TOWNS | {"budget": 0, "costs": {"build_per_length": 10, "unserved_cost": 20}}
    result = store.run(store.interrupted(optional, Progress(1, 0.1, "bound", 72, 240, 2.3, ())))
    assert (result["stop_reason"], result["upper_bound"], result["links"]) == ("time_limit", 240, [])
    assert (result["unserved_cost"], result["unserved_amount"], result["baseline_cost"]) == (240, 12, 240)
