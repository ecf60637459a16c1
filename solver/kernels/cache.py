"""Where compiled kernels are kept. Loads no numba."""

import functools
import hashlib
import os
import platform
import sys
from importlib.metadata import version
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]


@functools.cache
def cache_directory() -> Path:
    """One folder per state of the kernels' source.

    numba notices a change only in a kernel's own file, not in the kernels that it calls, so after
    an upgrade it would run stale code.
    """
    digest = hashlib.sha256(f"{_PACKAGE} {sys.version} {platform.machine()} {version('numba')}".encode())
    for path in sorted(_PACKAGE.rglob("*.py")):
        source = path.read_bytes()
        if path.parent.name == "kernels" or b"kernels.compiler import" in source:
            digest.update(source)
    return _root() / digest.hexdigest()[:16]


def _root() -> Path:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(chosen)
    return Path(os.environ.get("XDG_CACHE_HOME") or Path("~/.cache").expanduser()) / "netdesign"
