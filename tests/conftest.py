import gc
import os
import signal
import sys

import pytest

# Hundreds of processes start during a run. Without cached bytecode, each takes seconds longer.
sys.dont_write_bytecode = False
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
# Nothing here needs BLAS's threads, which spin for a while in each of those processes.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# `nohup` and a shell's background jobs ignore some signals, and every child would inherit that. A handler
# is not inherited, so with one that does nothing, each program that a test starts gets the defaults.
signal.pthread_sigmask(signal.SIG_SETMASK, ())
signal.signal(signal.SIGINT, signal.default_int_handler)
for number in (signal.SIGHUP, signal.SIGQUIT, signal.SIGTERM, signal.SIGCHLD):
    if signal.getsignal(number) == signal.SIG_IGN:
        signal.signal(number, lambda *_: None)

pytest.register_assert_rewrite("tests.support")

from tests.support.service import FRIEND, KEYS, running_service  # noqa: E402


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """One `netdesign serve` with default settings, for every test that leaves it as it found it."""
    with running_service(tmp_path_factory.mktemp("service")) as running:
        yield running


@pytest.fixture(scope="session")
def keyed(tmp_path_factory):
    """Another, with two `.keys`, one slot, and room for two queued jobs a key."""
    settings = {"api_keys": ", ".join(KEYS), "cors_origins": FRIEND, "max_queued_jobs": 2}
    with running_service(tmp_path_factory.mktemp("keys"), workers=1, **settings) as running:
        running.keys = KEYS
        yield running


def pytest_collection_modifyitems(items):
    """Files that start servers go first, so that the quick ones even out the two processes at the end."""
    slowest_first = ("service", "page", "outputs", "solver")

    def rank(item):
        folder = item.path.parent.name
        return slowest_first.index(folder) if folder in slowest_first else len(slowest_first)

    items.sort(key=rank)


def pytest_collection_finish():
    """Otherwise every full collection walks all that the tests have imported."""
    gc.freeze()
    gc.set_threshold(20_000)
