"""Whatever is wrong with the cache, a process starts. One tiny kernel stands in for the solver's."""

import json
import shutil
import subprocess
import sys

import pytest

from tests.support.confinement import needs_namespaces, with_mounts
from tests.support.processes import environment

PROGRAM = """
import json
from solver.engine.kernels import cache
from solver.engine.kernels.compiler import kernel

@kernel
def double(x):
    return 2 * x

@kernel
def triple(x):
    return 3 * x

folder = cache.cache_directory()
before = cache.is_complete(folder)
assert (double(21), triple(14)) == (42, 42)
cache.mark_complete(folder)
compiled = sum(len(each.stats.cache_misses) for each in (double, triple))
print(json.dumps([before, compiled, cache.is_complete(folder)]))
"""


@pytest.fixture(scope="module")
def start(tmp_path_factory):
    """Gives (the cache seemed complete, kernels compiled, it is complete now), and the log."""
    program = tmp_path_factory.mktemp("kernels") / "program.py"
    program.write_text(PROGRAM)

    def run(cache, wrap=list, **variables):
        variables = environment() | {"NUMBA_CACHE_DIR": str(cache)} | variables
        done = subprocess.run(wrap([sys.executable, program]), env=variables, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return tuple(json.loads(done.stdout)), done.stderr

    return run


@pytest.fixture(scope="module")
def filled(start, tmp_path_factory):
    folder = tmp_path_factory.mktemp("cache")
    assert start(folder) == ((False, 2, True), "")
    return folder


@pytest.fixture
def cache(filled, tmp_path):
    return shutil.copytree(filled, tmp_path / "cache")


def test_an_empty_index_and_damaged_code_are_compiled_again_and_mended(start, cache):
    next(cache.rglob("*double*.nbi")).write_bytes(b"")
    code = next(cache.rglob("*triple*.nbc"))
    whole = code.read_bytes()
    code.write_bytes(whole[:500] + bytes(100) + whole[600:])
    outcome, log = start(cache)
    assert (outcome, log.count("is damaged")) == ((False, 2, True), 1)
    assert start(cache) == ((True, 0, True), "")


def test_a_cache_from_another_processor_does_not_count_as_complete(start, cache):
    assert start(cache, NUMBA_CPU_NAME="generic") == ((False, 2, True), "")


@needs_namespaces
def test_a_complete_cache_is_used_though_it_is_read_only(start, cache):
    assert start(cache, lambda command: with_mounts(command, read_only=[cache])) == ((True, 0, True), "")


@needs_namespaces
def test_on_a_full_disk_kernels_run_uncached_and_the_log_says_why(start, tmp_path):
    outcome, log = start(tmp_path, lambda command: with_mounts(command, in_memory={tmp_path: "4k"}))
    assert (outcome, log.count("No space left on device")) == ((False, 2, False), 1)
