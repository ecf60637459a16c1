"""Compiled kernels on disk. The cache only saves time: whatever is wrong with it, kernels are compiled."""

import functools
import hashlib
import json
import logging
import os
import pickle
import sys
import tempfile
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

import llvmlite
import numba
from numba.core import caching, serialize
from numba.core.registry import cpu_target

log = logging.getLogger(__name__)

_ENGINE = Path(__file__).parents[1]
# Kernels, and the constants and tuples that are compiled into them, live only here.
_COMPILED_FROM = {"bounds", "heuristics", "kernels", "routing", "problem.py"}
_MARKER = "complete"
_DAMAGED = "The kernel cache is damaged, so the solver is being compiled again"
_UNSAVED = "Cannot write to the kernel cache, so each start will compile the solver; set NUMBA_CACHE_DIR"
_told: set[str] = set()


@functools.cache
def cache_directory() -> Path:
    """The first folder that holds every kernel, or can be made to. A complete one may be read-only."""
    folders = [root / _fingerprint() for root in _roots()]
    return next((folder for folder in folders if is_complete(folder) or is_writable(folder)), folders[0])


def is_complete(folder: Path) -> bool:
    try:
        sizes = json.loads((folder / _MARKER).read_bytes())
        return all((folder / name).stat().st_size == size for name, size in sizes.items())
    except (OSError, ValueError):
        return False


def mark_complete(folder: Path) -> None:
    """Call this once every kernel has been called."""
    if _UNSAVED not in _told and not is_complete(folder):
        with suppress(OSError):
            sizes = {
                f"{file.parent.name}/{file.name}": file.stat().st_size for file in folder.glob("*/*.nb[ic]")
            }
            (folder / _MARKER).write_text(json.dumps(sizes))


def is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _fingerprint() -> str:
    """Of the compiler, the processor and all kernels' source.

    numba notices a change only in a kernel's own file, not in the kernels that it calls, so after
    an upgrade it would run stale code.
    """
    processor = cpu_target.target_context.codegen().magic_tuple()
    digest = hashlib.sha256(f"{sys.version} {numba.__version__} {llvmlite.__version__} {processor}".encode())
    for path in sorted(_ENGINE.rglob("*.py")):
        if (name := path.relative_to(_ENGINE)).parts[0] in _COMPILED_FROM:
            digest.update(name.as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:16]


def _roots() -> list[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen)]
    in_package = _ENGINE / "__pycache__"
    try:
        return [Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "netdesign", in_package]
    except RuntimeError:  # This user has no home.
        return [in_package]


def _tell_once(message: str, error: Exception) -> None:
    if message not in _told:
        _told.add(message)
        log.warning("%s (%s: %s)", message, cache_directory(), error)


class _Locator(caching.UserProvidedCacheLocator):  # type: ignore[misc]
    """numba's own locators pass over a folder that they can only read."""

    @classmethod
    def from_function(cls, function: Any, file: str) -> Self:
        return cls(function, file)

    def get_cache_path(self) -> str:
        return str(cache_directory() / Path(self._py_file).parent.name)


class _Checksummed(caching.CompileResultCacheImpl):  # type: ignore[misc]
    """Damaged machine code would crash the process, where zlib raises an error."""

    _locator_classes = (_Locator,)

    def reduce(self, compiled: Any) -> bytes:
        return zlib.compress(serialize.dumps(super().reduce(compiled)), 1)

    def rebuild(self, context: Any, packed: bytes) -> Any:
        return super().rebuild(context, pickle.loads(zlib.decompress(packed)))


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    _impl_class = _Checksummed

    def load_overload(self, argument_types: Any, context: Any) -> Any:
        try:
            compiled = super().load_overload(argument_types, context)
            # Two processes that save one kernel for different types at once can pick the same file.
            if compiled is not None and compiled.signature.args != tuple(argument_types):
                raise ValueError("a file holds another kernel")
        except Exception as error:
            if not isinstance(error, NotADirectoryError):
                _tell_once(_DAMAGED, error)
            with suppress(OSError):
                self.flush()
            return None
        return compiled

    def save_overload(self, argument_types: Any, compiled: Any) -> None:
        try:
            super().save_overload(argument_types, compiled)
        except Exception as error:
            _tell_once(_UNSAVED, error)
