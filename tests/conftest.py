import pytest

pytest.register_assert_rewrite("tests.support")

from tests.support.service import running_service  # noqa: E402


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """One `netdesign serve` with default settings, for every test that leaves it as it found it."""
    with running_service(tmp_path_factory.mktemp("service")) as running:
        yield running
