"""`netdesign serve` is stopped, gently or not, and started again on the same data directory."""

import signal

from tests.service.checks import QUICK_RECOVERY, assert_sound_history, resumed, statuses
from tests.support.client import read_events
from tests.support.instances import THREE_TOWNS, THREE_TOWNS_OPTIMUM, long_job
from tests.support.processes import is_alive, wait_until
from tests.support.service import running_service

SETTINGS = {"workers": 1, **QUICK_RECOVERY}


def test_every_accepted_job_survives_sigkill_of_everything(tmp_path):
    with running_service(tmp_path, **SETTINGS) as service:
        finished = service.submit(THREE_TOWNS)
        result = service.result(finished)
        running = service.with_a_design(service.submit(long_job()))
        queued = [service.submit(THREE_TOWNS) for _ in range(10)]
        service.program.kill()

    with running_service(tmp_path, **SETTINGS) as service:
        assert service.result(finished) == result
        resumed(service, running)
        service.cancel(running["id"])
        assert (
            assert_sound_history(service, running["id"])["lower_bound"] >= running["progress"]["lower_bound"]
        )
        for job_id in queued:
            assert assert_sound_history(service, job_id)["upper_bound"] == THREE_TOWNS_OPTIMUM


def test_ctrl_c_and_sigterm_stop_every_part_and_hand_the_job_back_even_in_a_long_path(tmp_path):
    directory = tmp_path / ("far too long for a socket, 100% " * 4) / "データ #1?"
    with running_service(directory, **SETTINGS) as service:
        job_id = service.with_a_design(service.submit(long_job()))["id"]
        service.program.family()
        with service.stream(job_id) as response:
            service.program.process.send_signal(signal.SIGINT)
            assert "result" not in [event.kind for event in read_events(response)]
        assert service.program.process.wait(60) == 0
        wait_until(lambda: not service.program.family(), "every part to stop")
        assert "Traceback" not in service.program.output

    port = service.http.base_url.port
    with running_service(directory, port=port, **SETTINGS) as service:
        assert service.when(job_id, lambda job: job["status"] == "running")["attempts"] == 1
        service.cancel(job_id)
        assert_sound_history(service, job_id)
        assert statuses(service, job_id) == ["queued", "running", "queued", "running", "cancelled"]
        service.program.family()
        service.program.process.terminate()
        assert service.program.process.wait(60) == 0
        wait_until(lambda: not service.program.family(), "every part to stop")


def test_an_orphaned_store_does_not_block_the_next_run(tmp_path):
    with running_service(tmp_path, **SETTINGS) as first:
        job_id = first.ended(first.submit(THREE_TOWNS))["id"]
        orphan = first.part("store")
        orphan.suspend()  # Or it would notice that `serve` has gone, and stop by itself.
        first.program.family()
        first.program.process.kill()
        first.program.process.wait()
        with running_service(tmp_path, **SETTINGS) as second:
            assert not is_alive(orphan)
            assert second.result(job_id)["upper_bound"] == THREE_TOWNS_OPTIMUM
            wait_until(lambda: not first.program.family(), "the first run's API and worker to stop")
            assert second.solve(THREE_TOWNS)["upper_bound"] == THREE_TOWNS_OPTIMUM


def test_while_the_first_start_compiles_jobs_are_accepted_and_ctrl_c_works(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "no kernels yet"))
    with running_service(tmp_path, ready=False, workers=1) as service:
        wait_until(lambda: "Compiling the solver" in service.program.output)
        assert service.job(service.submit(THREE_TOWNS))["status"] == "queued"
        assert service.status_of("/readyz") == 503
        service.program.process.send_signal(signal.SIGINT)
        assert service.program.process.wait(60) == 0
        assert service.program.log_lines("Killing a part that has not stopped") == []
