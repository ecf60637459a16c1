"""Counters and flags that threads share while kernels run. They live in int64 arrays."""

import sys
from collections.abc import Callable
from typing import Any

from numba import types
from numba.extending import intrinsic as numba_intrinsic

intrinsic: Callable[[Callable[..., Any]], Any] = numba_intrinsic

give_way = types.ExternalFunction(
    "SwitchToThread" if sys.platform == "win32" else "sched_yield", types.intc()
)


def element_address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    return builder.gep(context.make_array(array_type)(context, builder, array).data, [index])


@intrinsic
def read(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load_atomic(element_address(context, builder, array, *arguments), "acquire", 8)

    return types.int64(array, types.int64), emit


def _update(operation: str) -> Any:
    @intrinsic
    def update(_: Any, array: Any, index: Any, value: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            address = element_address(context, builder, array, *arguments[:2])
            return builder.atomic_rmw(operation, address, arguments[2], "acq_rel")

        return types.int64(array, types.int64, types.int64), emit

    return update


# Each returns the value that was there before.
fetch_add = _update("add")
exchange = _update("xchg")
