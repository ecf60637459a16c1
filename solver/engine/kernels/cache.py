"""Where compiled kernels are kept. Loads no numba."""

import functools
import hashlib
import os
import platform
import sys
from importlib.metadata import version
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# Kernels, and the constants and tuples that are compiled into them, live only here.
_COMPILED_FROM = {"bounds", "heuristics", "kernels", "routing", "problem.py"}


@functools.cache
def cache_directory() -> Path:
    """One folder per state of the kernels' source.

    numba notices a change only in a kernel's own file, not in the kernels that it calls, so after
    an upgrade it would run stale code.
    """
    digest = hashlib.sha256(f"{_PACKAGE} {sys.version} {platform.machine()} {version('numba')}".encode())
    for path in sorted(_PACKAGE.rglob("*.py")):
        if path.relative_to(_PACKAGE).parts[0] in _COMPILED_FROM:
            digest.update(path.read_bytes())
    return _root() / digest.hexdigest()[:16]


def _root() -> Path:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(chosen)
    return Path(os.environ.get("XDG_CACHE_HOME") or Path("~/.cache").expanduser()) / "netdesign"
