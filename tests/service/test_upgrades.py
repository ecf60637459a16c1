"""Stores of earlier formats are upgraded whole, and no part touches a store that is newer than it."""

import gzip
import json
import shutil
import subprocess
import sys
from contextlib import closing, contextmanager
from pathlib import Path

import httpx
import pytest
import redis

from tests.service.by_hand import running_store
from tests.service.test_scripts import assert_all_or_nothing, contents, every_kind_of_change
from tests.support.instances import THREE_TOWNS
from tests.support.processes import Program, environment, free_port, wait_until
from worker.former_parts import FormerParts
from worker.store.record import FORMAT
from worker.store.scripts import Scripts

RELEASES = {1: "b3bd514", 2: "ac5e7e0", 3: "5b9a67e"}
# A worker's steps on the store, and then the API, without the minutes that its solver would take to compile.
OLD_PARTS = """
import inspect, runpy, sys, redis
from worker.store.attempts import Attempts
from worker.store.upkeep import Upkeep

def made(kind, *arguments):
    return kind(client, *arguments[: len(inspect.signature(kind).parameters) - 1])

client = redis.Redis.from_url(sys.argv.pop())
attempts, upkeep = made(Attempts, 60, "slot"), made(Upkeep, 3)
for step in (lambda: attempts.claim("old"), lambda: upkeep.recover("new"), lambda: upkeep.expire(0)):
    try:
        step()
    except redis.ResponseError as error:
        print("refused:", error, flush=True)
runpy.run_module("app", run_name="__main__")
"""


@contextmanager
def store_of_format(number, folder):
    """With the ids of its jobs by their state, and their owner."""
    source = Path(__file__).with_name(f"format_{number}")
    jobs = json.loads(gzip.decompress((source / "expected.json.gz").read_bytes()))["jobs"]
    shutil.copytree(source / "data/store", folder, dirs_exist_ok=True)
    with running_store(folder) as store:
        yield store, jobs, store.client.hget(f"netdesign:job:{jobs['succeeded']}", "owner").decode()


def test_an_upgrade_gives_codes_priorities_and_an_account_and_uses_up_no_attempt(tmp_path, caplog):
    with store_of_format(3, tmp_path) as (store, jobs, owner):
        FormerParts(store.upkeep).look()
        assert (caplog.records[0].format, caplog.records[0].jobs) == (FORMAT, len(jobs))
        records = {name: store.call("read", job_id, owner).record for name, job_id in jobs.items()}
        assert records["failed"].error_code == "worker_lost"
        assert (records["running"].status, records["running"].attempts) == ("queued", 0)
        line = ("running", "queued scenario", "queued point 0", "queued point 1")
        assert [(records[name].queue_position, records[name].priority) for name in line] == [
            *((0, 0), (1, 0), (2, -1), (3, -1))
        ]
        before = store.call("statistics")
        assert before.fullest_key_bytes == before.job_bytes + before.reserved_bytes > before.job_bytes > 0
        for job_id in jobs.values():
            store.call("delete", job_id, owner)
        after = store.call("statistics")
        assert (after.fullest_key_bytes, after.job_bytes, after.reserved_bytes) == (0, 0, 0)


def test_a_job_that_was_kept_while_an_older_worker_ran_it_does_not_expire(tmp_path):
    with store_of_format(3, tmp_path) as (store, jobs, owner):
        store.client.zadd("netdesign:ended", {jobs["scenario"]: 0})  # As that worker ended it.
        assert jobs["succeeded"] in store.upkeep.expire(0)
        assert store.call("read", jobs["scenario"], owner).record.keep


def test_a_scenario_of_format_2_gains_its_study_and_the_price_of_the_link_that_it_forced(tmp_path):
    with store_of_format(2, tmp_path) as (store, jobs, owner):
        root, forced, child = (jobs[name] for name in ("succeeded", "scenario", "queued scenario"))
        store.client.hset(f"netdesign:job:{child}", "parent_id", forced)
        for job_id, sunk in ((forced, "1.25e22"), (child, "1e20")):
            baseline = f'{{"result":{{"changes":{{"sunk_cost":7}}}},"sunk_cost":{sunk}}}'
            store.client.set(f"netdesign:job:{job_id}:baseline", baseline)
        store.call("delete", forced, owner)
        record = store.call("read", child, owner).record
        assert (record.study_id, record.sunk_cost) == (root, pytest.approx(1.26e22))


@pytest.mark.parametrize("lacking", ["-rename", "-memory", "-xadd"])
def test_an_upgrade_that_lacks_a_right_changes_nothing(tmp_path, lacking):
    with store_of_format(3, tmp_path) as (store, _, _):
        forbid, allow = (
            lambda rule=rule: store.client.execute_command("ACL", "SETUSER", "default", rule)
            for rule in (lacking, "+@all")
        )
        assert assert_all_or_nothing(store, [store.upkeep.slots], forbid, allow) == 1


def test_a_part_neither_reads_nor_changes_a_store_of_a_later_format(store):
    steps = [*every_kind_of_change(store), lambda: store.upkeep.expire(0), lambda: store.call("ready_slots")]
    store.client.set("netdesign:format", FORMAT + 1)
    assert assert_all_or_nothing(store, steps, lambda: None, lambda: None) == len(steps)
    with pytest.raises(redis.ResponseError, match=f"OUTDATED the store is in format {FORMAT + 1}"):
        store.attempts.claim("token")


@pytest.mark.parametrize("commit", RELEASES.values())
def test_a_released_worker_or_api_is_shut_out_and_the_operator_is_told(store, tmp_path, caplog, commit):
    export = ["git", "archive", commit, "app", "worker", "solver"]
    archive = subprocess.run(export, cwd=Path(__file__).parents[2], capture_output=True)
    if archive.returncode:
        pytest.skip("this checkout has no history")
    (release := tmp_path / "release").mkdir()
    subprocess.run(["tar", "-x", "-C", release], input=archive.stdout, check=True)

    ended, running, queued = (store.submit(THREE_TOWNS, "everyone") for _ in range(3))
    store.attempts.claim("first").finish("succeeded", "{}")
    Scripts(store.client)("claim", "new", 0)
    former_parts, before, port = FormerParts(store.upkeep), contents(store), free_port()
    former_parts.look()
    command = [sys.executable, "-P", "-c", OLD_PARTS, "api", "--port", port, store.url]
    old = Program(
        command, tmp_path / "old.log", environment(redis_url=store.url) | {"PYTHONPATH": str(release)}
    )
    try:
        wait_until(lambda: "netdesign is at" in old.output or old.process.poll() is not None)
        assert old.output.count("refused: WRONGTYPE") == 3, old.output
        requests = [("GET", "/readyz"), ("GET", "/v1/jobs"), ("POST", "/v1/jobs")]
        for path in (f"/v1/jobs/{job_id}" for job_id in (ended, running, queued)):
            requests += [("GET", path), ("POST", f"{path}/cancel"), ("DELETE", path)]
        with closing(httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=60, trust_env=False)) as http:
            assert {http.request(*request, json=THREE_TOWNS).status_code for request in requests} == {503}
    finally:
        old.kill()
    assert contents(store) == before
    former_parts.look()
    assert "earlier release seems to be running" in caplog.text
