"""`serve` as a hardened container has it: a read-only root, a small volume and a limit on memory."""

import json
from pathlib import Path

import pytest

from app.launcher.machine import usable_memory
from tests.support.confinement import needs_namespaces, with_mounts
from tests.support.instances import THREE_TOWNS, THREE_TOWNS_OPTIMUM
from tests.support.outside import COMPOSE
from tests.support.processes import wait_until
from tests.support.service import running_service


@needs_namespaces
def test_serve_runs_on_a_read_only_root_and_names_a_full_disk_and_outlasts_it(service, tmp_path):
    """`service` has filled the kernel cache, as the image's build does."""
    (volume := tmp_path / "data").mkdir()

    def confine(command):
        return with_mounts(command, read_only=["/", "/tmp", "/var/tmp"], in_memory={volume: "4m"})

    with running_service(tmp_path, wrap=confine, workers=1) as confined:
        assert "Compiling" not in confined.program.output
        padded = json.dumps(THREE_TOWNS).ljust(2 * 2**20)
        imported = confined.http.post("/v1/instances/import", files={"files": ("a.json", padded)})
        job_id = confined.ended(confined.submit(imported.json()["instance"]))["id"]

        inside = Path(f"/proc/{confined.program.process.pid}/root")
        with pytest.raises(OSError, match="Read-only"):
            (inside / "tmp/anything").touch()
        filler = inside / volume.relative_to("/") / "filler"
        with pytest.raises(OSError, match="No space"):
            filler.write_bytes(bytes(4 * 2**20))
        confined.http.post(
            "/v1/jobs", json=THREE_TOWNS | {"name": "x" * 100, "metadata": {"a": list(range(9000))}}
        )
        deaths = wait_until(lambda: confined.program.log_lines(part="store", level="warning"))
        assert deaths[0]["cause"] == f"the disk that holds {volume}/store is full"

        filler.unlink()
        confined.wait_until_ready()
        assert confined.result(job_id)["upper_bound"] == THREE_TOWNS_OPTIMUM


def test_compose_gives_each_read_only_part_what_it_writes_to():
    assert all(part["read_only"] for part in COMPOSE.values())
    assert all(COMPOSE[name]["tmpfs"][0].startswith("/tmp:") for name in ("api", "worker"))
    kernels = COMPOSE["worker"]["volumes"][0]
    assert f"NUMBA_CACHE_DIR={kernels} " in (Path(__file__).parents[2] / "Dockerfile").read_text()


@pytest.mark.parametrize(
    ("groups", "files", "limit"),
    [
        ("0::/", {"memory.max": "1000"}, 1000),
        ("0::/pods/ours", {"pods/memory.max": "2000", "pods/ours/memory.max": "max"}, 2000),
        ("5:cpu,cpuacct:/\n4:memory:/docker/ours", {"memory/memory.limit_in_bytes": "3000"}, 3000),
        ("4:memory:/", {"memory/memory.limit_in_bytes": "9223372036854771712"}, None),
        ("0::/ours", {"ours/memory.max": "max", "theirs/memory.max": "1000"}, None),
    ],
)
def test_memory_is_the_least_of_the_machines_and_the_cgroups(tmp_path, groups, files, limit):
    machine = usable_memory(tmp_path)
    for name, text in {
        "proc/self/cgroup": groups,
        **{f"sys/fs/cgroup/{k}": v for k, v in files.items()},
    }.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert usable_memory(tmp_path) == (limit or machine)
