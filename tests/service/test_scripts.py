"""The store's scripts: whose turn it is, what a lost reply costs, and that none stops halfway."""

import multiprocessing
import re
import signal
import threading
from importlib.resources import files

import pytest
import redis

from app.settings import Settings
from solver import Progress
from tests.service.by_hand import batch_of
from tests.support.instances import THREE_TOWNS
from worker.shutdown import Stopping
from worker.slot import Slot
from worker.store.record import Amendment
from worker.store.scripts import Scripts
from worker.store.sweeps import Sweeps

LUA = "".join(script.read_text() for script in (files("worker.store") / "lua").iterdir())
COMMANDS = sorted(set(re.findall(r"redis\.call\('(\w+)'", LUA)))


def test_keys_take_turns_and_one_with_nothing_running_goes_first(store):
    jobs = {store.submit(THREE_TOWNS, name[0]): name for name in ("a1", "a2", "a3", "a4", "b1", "b2", "c1")}
    order = [jobs[store.attempts.claim("stays running").job.record.id]]
    while lease := store.attempts.claim("ends at once"):
        order.append(jobs[lease.job.record.id])
        lease.finish("succeeded", "{}")
    assert order == ["a1", "b1", "c1", "b2", "a2", "a3", "a4"]


def test_a_claim_that_times_out_is_taken_up_again_as_the_same_attempt(store, caplog):
    theirs, _ours = multiprocessing.Pipe(duplex=False)
    stopping = Stopping(theirs)
    stopping.has_started()
    slot = Slot(Settings(redis_url=f"{store.url}?socket_timeout=0.5"), stopping, "slot")
    assert slot.run_next_job() is None  # Now it has a connection, so it is the claim that times out.
    job_id = store.submit(THREE_TOWNS)

    store.server.send_signal(signal.SIGSTOP)
    threading.Timer(1, store.server.send_signal, [signal.SIGCONT]).start()
    assert slot.run_next_job() == job_id

    assert "TimeoutError" in caplog.records[0].cause
    assert (store.record(job_id).status, store.record(job_id).attempts) == ("succeeded", 1)


def test_a_claim_whose_reply_never_arrives_uses_up_no_attempt(store):
    job_id = store.submit(THREE_TOWNS)
    for number in range(4):
        assert Scripts(store.client)("claim", f"unheard {number}", 0)
        store.upkeep.recover()
    assert (store.record(job_id).status, store.record(job_id).attempts) == ("queued", 0)


def contents(store):
    return {key: store.client.dump(key) for key in store.client.scan_iter(count=1000)}


def assert_all_or_nothing(store, steps, forbid, allow):
    """Gives how many of the steps were refused."""
    before, refused = contents(store), 0
    for step in steps:
        forbid()
        try:
            step()
            failed = False
        except redis.ResponseError:
            failed = True
        allow()
        after = contents(store)
        assert after == before or not failed
        before, refused = after, refused + failed
    return refused


def every_kind_of_change(store):
    sweep = store.sweep(THREE_TOWNS, {"vary": "demand_scale", "values": [1, 2, 3, 4]})
    finishing, handing_back, _ = (store.attempts.claim(f"{sweep.record.id} {k}") for k in range(3))
    return [
        lambda: store.submit(THREE_TOWNS),
        lambda: store.sweep(THREE_TOWNS, {"vary": "demand_scale", "values": [1]}),
        lambda: store.attempts.claim("another"),
        lambda: finishing.report(batch_of(finishing, Progress(1, 0.1, "bound", 72, 132, 0.8, ("2",)))),
        lambda: finishing.finish("succeeded", "{}", "{}"),
        handing_back.hand_back,
        lambda: store.upkeep.recover(f"{sweep.record.id} 2"),
        lambda: store.call("amend", finishing.job.record.id, "owner", Amendment(name="kept", keep=True)),
        lambda: store.call("amend", sweep.record.id, "owner", Amendment(name=None, keep=False), on=Sweeps),
        lambda: store.call("cancel", sweep.record.id, "owner", on=Sweeps),
        lambda: store.call("delete", sweep.record.id, "owner", on=Sweeps),
    ]


def test_whichever_right_the_user_lacks_a_script_changes_everything_or_nothing(store):
    def grant(*rules):
        return lambda: store.client.execute_command("ACL", "SETUSER", "default", *rules)

    refused = 0
    for rules in [*([f"-{command}"] for command in COMMANDS), ["resetkeys", "~netdesign:[^s]*"]]:
        store.client.flushall()
        refused += assert_all_or_nothing(
            store, every_kind_of_change(store), grant(*rules), grant("~*", "+@all")
        )
    assert refused > 100


@pytest.mark.parametrize("key", ["netdesign:deliveries", "netdesign:ended"])
def test_another_programs_key_in_the_way_stops_a_script_before_it_writes(store, key):
    steps = every_kind_of_change(store)
    forbid, allow = lambda: store.client.set(key, "theirs"), lambda: store.client.delete(key)
    allow()
    assert assert_all_or_nothing(store, steps, forbid, allow) == len(steps)
