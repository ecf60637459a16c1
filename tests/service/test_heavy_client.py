"""One key's large requests cost the others nothing, and a crash costs only its own request."""

import asyncio
import ctypes
import gzip
import os
import select
import time
from contextlib import ExitStack, closing
from functools import partial
from http.client import HTTPConnection

import pytest

from app.http.problems import HttpProblem
from app.http.workload import Work, Workload
from app.settings import Settings
from app.work.helper import HelperDied
from app.work.offload import Offload
from solver.model.generator import paper_instance
from tests.service.checks import assert_problem
from tests.support.processes import is_alive, wait_until


def test_sixteen_bombs_are_bounded_while_they_wait_and_dropped_when_their_client_leaves(keyed, second):
    # 120 MB in 120 KB. Reading it would take a helper many seconds.
    bomb = gzip.compress(b'{"metadata":{"a":[' + b"0," * 60_000_000 + b"0]}}", 6)
    large, api = paper_instance(130) | {"options": {"max_iterations": 1}}, keyed.part("api")
    memory = api.memory_info().rss
    with ExitStack() as clients:
        waiting = {}
        for _ in range(16):
            client = clients.enter_context(closing(HTTPConnection("127.0.0.1", keyed.http.base_url.port)))
            client.request(
                "POST", "/v1/instances/validate", bomb, {"Authorization": f"Bearer {keyed.keys[0]}"}
            )
            waiting[client.sock] = client
        while len(waiting) > 2:
            refusal = waiting.pop(select.select(list(waiting), [], [], 60)[0][0]).getresponse()
            assert (refusal.status, int(refusal.headers["Retry-After"]) > 0) == (429, True)

        assert second.http.post("/v1/instances/validate", json=large).status_code == 200
        assert select.select(list(waiting), [], [], 0)[0] == []
        assert api.memory_info().rss - memory < 50e6
        helpers = api.children()

    wait_until(lambda: sum(not is_alive(helper) for helper in helpers) == 2, "abandoned work to be stopped")
    assert keyed.http.post("/v1/instances/validate", json=large).status_code == 200


def test_room_is_bounded_for_a_key_and_in_all_and_comes_back():
    workload = Workload(Settings(max_body=320, max_unpacked_body=320))

    def status(owner, size):
        try:
            Work(workload, owner).hold(size)
        except HttpProblem as problem:
            return problem.status_code
        return 200

    first = Work(workload, "a")
    first.hold(320)
    assert [status("a", 1) for _ in range(33)] == [200] * 32 + [429]
    assert [status("b", 320), status("c", 1)] == [200, 503]
    first.close()
    assert [status("c", 310), status("a", 1)] == [200, 200]


def test_a_native_crash_costs_only_its_own_request(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")

    async def scene(offload):
        bystander = asyncio.create_task(offload.run("key", False, pipe.read_text))
        with pytest.raises(HelperDied) as death:
            await offload.run("key", False, partial(ctypes.string_at, 0))
        await asyncio.to_thread(pipe.write_text, "unharmed")
        assert (death.value.was_killed, await bystander) == (False, "unharmed")
        with pytest.raises(TypeError):
            await offload.run("key", False, partial(time.sleep, "an ordinary error comes back as it is"))

    with closing(Offload(shared=False)) as offload:
        asyncio.run(scene(offload))


def test_a_body_of_countless_empty_objects_is_refused_before_it_is_parsed(service):
    bomb = gzip.compress(b'{"metadata":{"a":[' + b"{}," * 9_000_000 + b"0]}}", 1)
    assert_problem(service.http.post("/v1/jobs", content=bomb), 413, "8,388,608 objects")
