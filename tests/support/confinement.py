"""Read-only folders and small disks, as a container has them, in mounts that only one command sees."""

import shlex
import shutil
import subprocess

import pytest

_UNSHARE = ["unshare", "--map-root-user", "--mount"]


def with_mounts(command, read_only=(), in_memory=None):
    """`in_memory` gives the size of each folder that is to be an empty disk of its own."""
    steps = [["mount", "--bind", "-o", "ro", folder, folder] for folder in read_only if str(folder) != "/"]
    steps += [["mount", "-o", "remount,bind,ro", "/"]] * ("/" in map(str, read_only))
    steps += [
        ["mount", "-t", "tmpfs", "-o", f"size={size}", "tmpfs", to] for to, size in (in_memory or {}).items()
    ]
    script = " && ".join(shlex.join(map(str, step)) for step in [*steps, ["exec", *command]])
    return [*_UNSHARE, "sh", "-c", script]


def _can_mount():
    trial = with_mounts(["true"], read_only=["/"])
    return shutil.which("unshare") and subprocess.run(trial, capture_output=True).returncode == 0


needs_namespaces = pytest.mark.skipif(not _can_mount(), reason="this system gives users no mount namespaces")
