import pytest

pytest.register_assert_rewrite("tests.service.checks")

from tests.service.by_hand import running_store  # noqa: E402
from tests.support.client import Client  # noqa: E402
from tests.support.instances import long_job  # noqa: E402


@pytest.fixture
def running_job(service):
    job_id = service.submit(long_job())
    service.with_a_design(job_id)
    yield job_id
    service.http.delete(f"/v1/jobs/{job_id}")


@pytest.fixture
def busy(service):
    """Two long jobs take both of the service's slots, so that new jobs stay queued."""
    job_ids = [service.submit(long_job()) for _ in range(2)]
    for job_id in job_ids:
        service.when(job_id, lambda job: job["status"] == "running")
    yield job_ids
    for job_id in job_ids:
        service.http.delete(f"/v1/jobs/{job_id}")


@pytest.fixture
def second(keyed):
    """A client of `keyed` with its second key."""
    client = Client(keyed.url, keyed.keys[1])
    with client.http:
        yield client


@pytest.fixture
def store(tmp_path):
    with running_store(tmp_path) as running:
        yield running
