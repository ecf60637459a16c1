"""Room is reserved for results, shared between keys, and given back."""

import random
import secrets
from contextlib import contextmanager
from itertools import pairwise

import pytest

from app.settings import Settings
from app.work.admission import admit
from solver import Progress
from solver.model.generator import paper_instance
from tests.service.by_hand import LIMITS, batch_of, body_of
from tests.service.checks import assert_problem
from tests.support.instances import THREE_TOWNS
from worker.store.jobs import NotQueued
from worker.store.sweeps import Sweeps

GROWTH = {"vary": "demand_scale", "values": [1, 2]}


def chain(links, name=str):
    """Every link is built, and has flows and a capacity that do not compress."""
    rng, nodes = random.Random(1), [name(k) for k in range(links + 1)]
    pairs = list(pairwise(nodes))
    costs = {"build_cost": 1, "unit_cost": 1}
    return {
        "links": [
            {"id": name(k), "from": a, "to": b, "capacity": 9 + rng.random(), **costs}
            for k, (a, b) in enumerate(pairs)
        ],
        "demands": [
            {"origin": a, "destination": b, "amount": rng.random()} for p in pairs for a, b in (p, p[::-1])
        ],
        "options": {"max_iterations": 1},
    }


def held(store):
    return store.call("statistics").fullest_key_bytes


@contextmanager
def room_for(service, more_bytes):
    with service.store() as store:
        usual = store.config_get("maxmemory")["maxmemory"]
        store.config_set("maxmemory", int((store.info("memory")["used_memory"] + more_bytes) / 0.9))
        try:
            yield
        finally:
            store.config_set("maxmemory", usual)


@pytest.mark.parametrize("name", [str, lambda _: secrets.token_urlsafe(24)], ids=["short ids", "random ids"])
def test_a_result_fits_the_room_that_was_reserved_for_it_and_deleting_gives_all_back(store, name):
    sweep = store.sweep(chain(300, name), GROWTH)
    accepted = held(store)
    at_its_quota = LIMITS._replace(key_bytes=accepted)
    with pytest.raises(NotQueued, match="key_storage_full"):
        store.submit(THREE_TOWNS, limits=at_its_quota)
    for point in sweep.points:
        assert len(store.run(point.job_id)["links"]) == 300
        assert held(store) <= accepted
    assert store.call("statistics").reserved_bytes == 0
    store.call("delete", sweep.record.id, "owner", on=Sweeps)
    assert (held(store), store.call("statistics").job_bytes) == (0, 0)


def test_a_result_is_stored_in_a_fraction_of_its_length(store):
    existing = {"links": [link | {"status": "existing"} for link in chain(300)["links"]]}
    job_id = store.submit(existing | {"demands": [{"origin": "0", "destination": "300", "amount": 1}]})
    store.run(job_id)
    text = store.call("read", job_id, "owner", "result").parts["result"]
    assert store.client.strlen(f"netdesign:job:{job_id}:result") < len(text) / 4


def test_with_no_room_to_spare_a_job_loses_its_history_but_not_its_design_or_last_bounds(store):
    job_id = store.submit(THREE_TOWNS)
    with pytest.raises(NotQueued):
        store.submit(THREE_TOWNS, limits=LIMITS._replace(key_bytes=held(store)))
    lease = store.attempts.claim("token")
    lease.report(batch_of(lease, *(Progress(k, 0.1, "bound", 72, 220, 2.05, ("1", "3")) for k in (1, 2, 3))))
    assert store.call("read", job_id, "owner", "design").parts == {"design": b'["1","3"]'}
    lease.finish("succeeded", "{}")
    assert store.kinds(job_id) == ["status", "status", "progress", "status", "result"]


def test_the_room_of_a_job_cancelled_with_no_worker_is_kept_until_its_result_is_written(store):
    job_id = store.interrupted(THREE_TOWNS, Progress(1, 0.1, "bound", 72, 220, 2.05, ("1", "3")))
    store.call("cancel", job_id, "owner")
    assert store.call("statistics").reserved_bytes == admit(body_of(THREE_TOWNS), Settings()).reserved_bytes
    store.call("keep_result", job_id, b"{}")
    assert store.call("statistics").reserved_bytes == 0


def test_however_many_keys_take_their_fill_there_is_room_for_another(store):
    store.client.config_set("maxmemory", 10_000_000)
    shared, job = LIMITS._replace(queued_jobs=999, is_shared=True), paper_instance(60)
    for owner in "abc":
        with pytest.raises(NotQueued, match="key_storage_full"):
            while store.submit(job, owner, shared):
                pass
    store.submit(job, "newcomer", shared)
    figures = store.call("statistics")
    assert figures.used_bytes + figures.reserved_bytes < 0.9 * figures.limit_bytes == 9_000_000


def test_each_refusal_gives_advice_that_its_key_can_follow(keyed, second):
    def post(client, links):
        return client.http.post("/v1/jobs", json=paper_instance(round((2 * links) ** 0.5)))

    for job in second.get("/v1/jobs", limit=1000)["jobs"]:
        second.http.delete(job["urls"]["self"])
    with room_for(keyed, 500_000):
        too_large = post(second, 100_000)
        assert_problem(too_large, 422, "one key can have at most")
        assert too_large.json()["code"] == "past_limit"
    with room_for(keyed, -100_000):
        full = post(second, 10)
        assert_problem(full, 503, "store_full")
        assert "delete" not in full.text.lower()
    kept = second.ended(second.submit(THREE_TOWNS))["id"]
    with room_for(keyed, 1_000_000):
        assert_problem(post(second, 10_500), 429, "key_storage_full", "Delete some")
        metrics = keyed.metrics()
    second.http.delete(f"/v1/jobs/{kept}")
    assert 0 < metrics["netdesign_store_job_bytes"] < metrics["netdesign_store_used_bytes"]
    assert metrics["netdesign_store_used_bytes"] < metrics["netdesign_store_limit_bytes"]
