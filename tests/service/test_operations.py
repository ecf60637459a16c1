import subprocess
import sys

from prometheus_client.parser import text_string_to_metric_families

from tests.support.instances import THREE_TOWNS
from tests.support.processes import environment, wait_until
from worker.broker import make_celery
from worker.settings import WorkerSettings


def test_a_ready_service_counts_its_slots(service):
    assert service.get("/healthz") == {"status": "ok"}
    wait_until(lambda: service.get("/readyz") == {"status": "ok", "workers": 2})


def test_metrics_follow_a_job_through_the_queue(service, busy):
    before, job_id = service.metrics(), service.submit(THREE_TOWNS)
    waiting = service.metrics()
    assert waiting["netdesign_queue_depth"] == before["netdesign_queue_depth"] + 1
    assert waiting['netdesign_jobs{status="running"}'] == 2
    service.http.delete(f"/v1/jobs/{busy[0]}")
    service.ended(job_id)
    after = service.metrics()
    assert (after["netdesign_queue_depth"], after['netdesign_jobs{status="running"}']) == (0, 1)
    for name in ('jobs{status="succeeded"}', "wait_seconds_count", 'solve_seconds_bucket{le="+Inf"}'):
        assert after[f"netdesign_{name}"] == before[f"netdesign_{name}"] + 1
    types = {
        family.name: family.type
        for family in text_string_to_metric_families(service.http.get("/metrics").text)
    }
    assert (types["netdesign_solve_seconds"], types["netdesign_retries"]) == ("histogram", "counter")


def test_each_step_of_a_job_is_logged_as_json_with_its_id(service):
    job_id = service.submit(THREE_TOWNS)
    steps = {"Job accepted", "Job started", "Job succeeded"}
    wait_until(lambda: {line["message"] for line in service.program.log_lines(job_id=job_id)} == steps)


def test_the_api_process_never_loads_numba(service):
    service.solve(THREE_TOWNS)
    assert not any("llvmlite" in mapped.path for mapped in service.part("api").memory_maps())
    solvers = service.part("worker").children()
    assert any("llvmlite" in mapped.path for child in solvers for mapped in child.memory_maps())


def test_celery_takes_only_json_and_ignores_another_programs_broker(monkeypatch):
    monkeypatch.setenv("CELERY_BROKER_URL", "amqp://localhost")
    configuration = make_celery(WorkerSettings(redis_url="redis://127.0.0.1:1")).conf
    assert (configuration.accept_content, configuration.task_serializer) == (["json"], "json")
    assert configuration.broker_read_url == "redis://127.0.0.1:1/0"


SLOW_COMPILER = """
import logging, pathlib, sys, time
from solver import solving
from worker.kernels import warm_kernels
logging.basicConfig(level=logging.INFO)
folder = pathlib.Path(sys.argv[1])

def kernels_are_cached():
    cached = (folder / "cache").exists()
    (folder / f"asked-{sys.argv[2]}").touch()
    return cached

def warm_up():
    while len(list(folder.glob("asked-*"))) < 2:
        time.sleep(0.01)
    (folder / "cache").touch()

solving.kernels_are_cached, solving.warm_up = kernels_are_cached, warm_up
warm_kernels()
"""


def test_of_two_processes_that_find_no_cache_one_compiles_and_says_so(tmp_path):
    commands = ([sys.executable, "-c", SLOW_COMPILER, tmp_path, name] for name in "ab")
    processes = [subprocess.Popen(c, env=environment(), stderr=subprocess.PIPE, text=True) for c in commands]
    logs = [process.communicate(timeout=600)[1] for process in processes]
    assert [process.returncode for process in processes] == [0, 0]
    assert sorted(log.count("Compiling the solver") for log in logs) == [0, 1]
