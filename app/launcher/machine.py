"""What this machine, or this container, has to give."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

from app.cli.errors import CommandError

# By the controller's name in /proc/self/cgroup: version 2, then version 1.
_LIMIT_FILES = {
    "": ("sys/fs/cgroup", "memory.max"),
    "memory": ("sys/fs/cgroup/memory", "memory.limit_in_bytes"),
}
_NEARLY_FULL_BYTES = 2**20


def usable_memory(root: Path = Path("/")) -> int:
    return min([os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"), *_cgroup_limits(root)])


def _cgroup_limits(root: Path) -> Iterator[int]:
    """Of this process's group and each above it. A container may see its own group as the top one."""
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            group = PurePosixPath(path.lstrip("/"))
            for controller in _LIMIT_FILES.keys() & controllers.split(","):
                top, name = _LIMIT_FILES[controller]
                for folder in (group, *group.parents):
                    with suppress(OSError, ValueError):  # No limit is written as "max".
                        yield int((root / top / folder / name).read_text())


def disk_is_full(folder: Path) -> bool:
    with suppress(OSError):
        return shutil.disk_usage(folder).free < _NEARLY_FULL_BYTES
    return False


def find_a_temporary_folder() -> None:
    """Celery's pool needs one for a few bytes. A container with a read-only root still has /dev/shm."""
    try:
        tempfile.gettempdir()
    except FileNotFoundError:
        if not os.access("/dev/shm", os.W_OK):
            raise CommandError("no temporary folder is writable, or its disk is full; set TMPDIR") from None
        os.environ["TMPDIR"] = "/dev/shm"
