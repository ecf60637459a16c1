"""The decorators that turn a function into a kernel.

Kernels release the GIL and never allocate: their callers hand them every array. That lets numba's
reference counting be switched off, which threads sharing an array would otherwise contend for.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from solver.engine.kernels.cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

_SETTINGS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


# numba compiles a function anew for each Python literal that it is called with, but not for these.
NONE, ZERO = cast(int, np.int64(-1)), cast(int, np.int64(0))
YES = cast(bool, np.True_)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it on disk."""
    compiled = numba.njit(**_SETTINGS)(function)
    compiled._cache = KernelCache(function)  # Where `cache=True` would put numba's own.
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, forceinline=False, **_SETTINGS)(function))


def inlined(function: Function) -> Function:
    """Compile a small function into each kernel that calls it."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, forceinline=True, **_SETTINGS)(function))
