import gzip
import json
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from app.http.access import EVERYONE
from app.launcher.data_directory import store_folder
from solver.model.generator import paper_instance
from tests.service.by_hand import running_store
from tests.service.checks import assert_problem
from tests.support.instances import THREE_TOWNS, THREE_TOWNS_OPTIMUM, large_job, long_job
from tests.support.processes import signal_all, wait_until
from tests.support.service import running_service

LOW_LIMITS = {
    "max_body": "20KB",
    "max_unpacked_body": "40KB",
    "max_depth": 6,
    "max_nodes": 20,
    "max_links": 100,
    "max_demands": 50,
    "max_id_length": 5,
    "max_time_limit": 7,
    "max_threads": 3,
}


@pytest.fixture(scope="module")
def strict(tmp_path_factory):
    """A service whose limits were lowered after it had accepted a job that is past them."""
    directory = tmp_path_factory.mktemp("limits")
    with store_folder(directory / "data") as folder, running_store(folder) as store:
        earlier_job = store.submit(paper_instance(25) | {"options": {"max_iterations": 5}}, EVERYONE)
    with running_service(directory, workers=1, **LOW_LIMITS) as service:
        service.earlier_job = earlier_job
        yield service


def test_a_stored_job_runs_and_opens_after_the_limits_are_lowered(strict):
    assert strict.ended(strict.earlier_job)["status"] == "succeeded"
    for view in ("result?format=geojson", "routes", "instance"):
        assert strict.status_of(f"/v1/jobs/{strict.earlier_job}/{view}") == 200


@pytest.mark.parametrize(
    ("instance", "words"),
    [
        (paper_instance(21), "21 nodes is past the limit of 20"),
        (paper_instance(15), "105 links is past the limit of 100"),
        (paper_instance(8), "56 demands is past the limit of 50"),
        (json.loads(json.dumps(THREE_TOWNS).replace('"B"', '"Bridge"')), "/nodes/1/id"),
        (THREE_TOWNS | {"metadata": {"a": [[[[[1]]]]]}}, "6 levels"),
        (THREE_TOWNS | {"options": {"time_limit": 7.5}}, "/options/time_limit"),
        (THREE_TOWNS | {"options": {"threads": 4}}, "/options/threads"),
    ],
)
def test_an_instance_past_a_limit_is_refused_in_plain_words(strict, instance, words):
    for path in ("/v1/jobs", "/v1/instances/validate"):
        assert_problem(strict.http.post(path, json=instance), 422, words)


def test_an_instance_at_the_limits_is_solved(strict):
    instance = THREE_TOWNS | {"options": {"time_limit": 7, "threads": 3}, "metadata": {"a": [[[[1]]]]}}
    assert strict.solve(instance)["upper_bound"] == THREE_TOWNS_OPTIMUM


def test_the_default_time_limit_gives_way_to_a_lower_cap(strict):
    assert strict.job(strict.submit(THREE_TOWNS))["time_limit"] == 7


def test_a_body_is_limited_whether_or_not_its_length_is_declared(strict):
    body = json.dumps(THREE_TOWNS).ljust(20_000).encode()
    assert strict.http.post("/v1/jobs", content=body).status_code == 202
    assert_problem(strict.http.post("/v1/jobs", content=body + b" "), 413, "NETDESIGN_MAX_BODY")
    assert_problem(strict.http.post("/v1/jobs", content=iter([body, b" "])), 413, "NETDESIGN_MAX_BODY")
    assert_problem(strict.http.post("/v1/instances/import", files={"files": ("a.json", body)}), 413)


def test_a_body_is_limited_after_gzip_too(strict):
    body = json.dumps(THREE_TOWNS).ljust(40_000).encode()
    assert strict.http.post("/v1/jobs", content=gzip.compress(body)).status_code == 202
    assert_problem(strict.http.post("/v1/jobs", content=gzip.compress(body + b" ")), 413, "Unpacked")


def test_the_default_limits_admit_500_nodes_with_all_pairs(service):
    answer = service.http.post("/v1/instances/validate", json=paper_instance(500)).json()
    assert (answer["links"], answer["demands"]) == (124_750, 249_500)


@pytest.mark.parametrize(("nodes", "words"), [(20_000, "199,990,000 links"), (1_400, "memory")])
def test_a_small_document_that_asks_for_too_much_is_refused(service, nodes, words):
    assert_problem(service.http.post("/v1/jobs", json=paper_instance(nodes)), 422, words)


def helpers_of_the_api(service):
    return [child for child in service.part("api").children() if "spawn_main" in " ".join(child.cmdline())]


def test_a_large_validation_that_never_finishes_stalls_no_other_request(service):
    service.http.post("/v1/instances/validate", json=large_job())
    helpers = helpers_of_the_api(service)
    assert helpers
    with ThreadPoolExecutor(1) as pool:
        signal_all(helpers, signal.SIGSTOP)
        try:
            large = pool.submit(service.http.post, "/v1/instances/validate", json=large_job())
            assert service.solve(THREE_TOWNS)["upper_bound"] == THREE_TOWNS_OPTIMUM
            assert not large.done()
        finally:
            signal_all(helpers, signal.SIGCONT)
        assert large.result().status_code == 200


def test_large_validations_go_on_after_their_process_is_killed(service):
    service.http.post("/v1/instances/validate", json=large_job())
    signal_all(helpers_of_the_api(service), signal.SIGKILL)
    assert service.http.post("/v1/instances/validate", json=large_job()).status_code == 200


def test_jobs_expire_after_their_retention_but_never_while_queued_or_running(tmp_path):
    with running_service(tmp_path, workers=1, retention_days=0.5 / 86_400, sweep_seconds=0.1) as service:
        running, queued, ended = (service.submit(job) for job in (long_job(), THREE_TOWNS, THREE_TOWNS))
        service.when(running, lambda job: job["status"] == "running")
        service.http.post(f"/v1/jobs/{ended}/cancel")
        wait_until(lambda: service.status_of(f"/v1/jobs/{ended}") == 404, "the ended job to expire")
        assert [job["id"] for job in service.get("/v1/jobs")["jobs"]] == [queued, running]
        with service.store() as store:
            assert store.keys(f"*{ended}*") == []
