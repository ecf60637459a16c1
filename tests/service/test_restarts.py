"""`netdesign serve` is stopped, gently or not, and started again on the same data directory."""

import signal
from contextlib import closing

import pytest

from tests.service.checks import QUICK_RECOVERY, assert_sound_history, resumed, statuses
from tests.support.client import read_events
from tests.support.instances import THREE_TOWNS, THREE_TOWNS_OPTIMUM, long_job
from tests.support.processes import is_alive, wait_until
from tests.support.service import RunningService, running_service


class Site:
    """One data directory. Each test leaves its last `serve` running, as the next test's first."""

    def __init__(self, directory):
        self._directory, self._started = directory, []

    def start(self, same_port=False):
        port = self._started[-1].http.base_url.port if same_port else 0
        self._started.append(service := RunningService(self._directory, port, workers=1, **QUICK_RECOVERY))
        service.wait_until_ready()
        return service

    def running(self):
        is_running = self._started and self._started[-1].program.process.poll() is None
        return self._started[-1] if is_running else self.start()

    def close(self):
        for service in self._started:
            service.close()


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    directory = tmp_path_factory.mktemp("restarts") / ("far too long for a socket, 100% " * 4) / "データ #1?"
    with closing(Site(directory)) as site:
        yield site


def assert_stops_whole(service):
    assert service.program.process.wait(60) == 0
    wait_until(lambda: not service.program.family(), "every part to stop")
    assert "Traceback" not in service.program.output


def test_every_accepted_job_survives_sigkill_of_everything(site):
    service = site.running()
    finished = service.submit(THREE_TOWNS)
    result = service.result(finished)
    running = service.with_a_design(service.submit(long_job()))
    queued = [service.submit(THREE_TOWNS) for _ in range(10)]
    service.program.kill()

    service = site.start()
    assert service.result(finished) == result
    resumed(service, running)
    service.cancel(running["id"])
    assert assert_sound_history(service, running["id"])["lower_bound"] >= running["progress"]["lower_bound"]
    for job_id in queued:
        assert assert_sound_history(service, job_id)["upper_bound"] == THREE_TOWNS_OPTIMUM


def test_ctrl_c_stops_every_part_and_hands_the_job_back(site):
    service = site.running()
    job_id = service.with_a_design(service.submit(long_job()))["id"]
    service.program.family()
    with service.stream(job_id) as response:
        service.program.process.send_signal(signal.SIGINT)
        assert "result" not in [event.kind for event in read_events(response)]
    assert_stops_whole(service)

    service = site.start(same_port=True)
    assert service.when(job_id, lambda job: job["status"] == "running")["attempts"] == 1
    service.cancel(job_id)
    assert_sound_history(service, job_id)
    assert statuses(service, job_id) == ["queued", "running", "queued", "running", "cancelled"]


def test_an_orphaned_store_does_not_block_the_next_run(site):
    first = site.running()
    job_id = first.ended(first.submit(THREE_TOWNS))["id"]
    orphan = first.part("store")
    orphan.suspend()  # Or it would notice that `serve` has gone, and stop by itself.
    first.program.family()
    first.program.process.kill()
    first.program.process.wait()

    second = site.start()
    assert not is_alive(orphan)
    assert second.result(job_id)["upper_bound"] == THREE_TOWNS_OPTIMUM
    wait_until(lambda: not first.program.family(), "the first run's API and worker to stop")
    assert second.solve(THREE_TOWNS)["upper_bound"] == THREE_TOWNS_OPTIMUM


def test_sigterm_stops_every_part(site):
    service = site.running()
    service.program.family()
    service.program.process.terminate()
    assert_stops_whole(service)


def test_while_the_first_start_compiles_jobs_are_accepted_and_ctrl_c_works(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "no kernels yet"))
    with running_service(tmp_path, ready=False, workers=1) as service:
        wait_until(lambda: "Compiling the solver" in service.program.output)
        assert service.job(service.submit(THREE_TOWNS))["status"] == "queued"
        assert service.status_of("/readyz") == 503
        service.program.process.send_signal(signal.SIGINT)
        assert service.program.process.wait(60) == 0
        assert service.program.log_lines("Killing a part that has not stopped") == []
