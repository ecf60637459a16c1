from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from solver.model.generator import paper_instance
from tests.service.checks import assert_sound_history, statuses
from tests.support.client import read_events
from tests.support.instances import THREE_TOWNS
from tests.support.processes import wait_until

ITERATING = paper_instance(25, 1) | {"options": {"method": "paper", "gap": 0, "max_iterations": 300}}


def test_a_stream_tells_a_jobs_whole_story_in_order(service):
    job_id = service.submit(ITERATING)
    result, events = assert_sound_history(service, job_id), service.events(job_id)
    assert statuses(service, job_id) == ["queued", "running", "succeeded"]
    assert events[-2].data == service.job(job_id)
    iterations = {event.data["iteration"] for event in events if event.kind == "progress"}
    assert result["iterations"] > 1
    assert iterations >= set(range(1, result["iterations"] + 1))
    design = [event.data for event in events if event.kind == "design"][-1]
    assert design["links"] == [link["id"] for link in result["links"]]
    assert design["cost"] == pytest.approx(result["upper_bound"], rel=1e-9)


def test_progress_reaches_a_reader_while_the_job_runs(service, running_job):
    seen = service.job(running_job)["progress"]["seconds"]
    with service.stream(running_job) as response:
        events = read_events(response)
        next(event for event in events if event.kind == "progress" and event.data["seconds"] > seen)
        assert service.job(running_job)["status"] == "running"
        service.cancel(running_job)
        assert list(events)[-1].kind == "result"


def test_a_stream_resumes_after_any_event(service):
    job_id = service.submit(ITERATING)
    events = service.events(job_id)
    for after in (0, 1, len(events) // 2, len(events) - 1):
        assert service.events(job_id, after) == events[after:]


def test_a_browser_that_has_every_event_is_told_not_to_reconnect(service):
    job_id = service.submit(THREE_TOWNS)
    with service.stream(job_id, service.events(job_id)[-1].id) as response:
        assert response.status_code == 204


def test_polling_gives_the_same_progress_as_the_stream(service):
    job_id = service.submit(ITERATING)
    polled, cursor = [], "0"
    while cursor is not None:
        page = service.get(f"/v1/jobs/{job_id}/progress", cursor=cursor, limit=7)
        assert len(page["progress"]) <= 7
        polled, cursor = polled + page["progress"], page["next_cursor"]
    assert polled == [event.data for event in service.events(job_id) if event.kind == "progress"]


def test_readers_that_share_reads_each_get_every_event(service, running_job):
    with ThreadPoolExecutor(12) as pool:
        readers = [pool.submit(service.events, running_job, after) for after in [0, 1, 2] * 4]
        wait_until(lambda: service.metrics()["netdesign_event_streams"] >= 12)
        service.cancel(running_job)
        events = service.events(running_job)
        assert [reader.result() for reader in readers] == [events, events[1:], events[2:]] * 4


def test_readers_that_stall_and_vanish_hold_nothing_up_and_leave_nothing_behind(service, running_job):
    with service.store() as store, ExitStack() as readers:
        connections = len(store.client_list())
        for _ in range(60):
            readers.enter_context(service.stream(running_job))
        seen = service.job(running_job)["progress"]["seconds"]
        service.when(running_job, lambda job: job["progress"]["seconds"] > seen)
        assert service.metrics()["netdesign_event_streams"] >= 60
        assert len(store.client_list()) < connections + 33
    wait_until(lambda: service.metrics()["netdesign_event_streams"] == 0, "the streams to be let go")


def test_deleting_a_job_closes_its_stream(service, running_job):
    with service.stream(running_job) as response:
        service.http.delete(f"/v1/jobs/{running_job}")
        assert "result" not in [event.kind for event in read_events(response)]


def test_line_breaks_in_a_name_do_not_break_the_stream(service):
    name = "one\n\nevent: result\r\u2028two\x85\u2029\x00 道/"
    assert service.events(service.submit(THREE_TOWNS | {"name": name}))[0].data["name"] == name
