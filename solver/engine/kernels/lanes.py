"""A vector of 16 float32 values for kernels, which LLVM maps onto whatever SIMD the CPU has.

Left to itself the compiler vectorises only long loops, and an origin often has few destinations.
No operation here is reordered or approximated, so rounding errors can be bounded.
"""

import functools
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import models, overload, register_model

from solver.engine.kernels.atomics import element_address, intrinsic
from solver.network.dtypes import Singles

LANES = 16
_VECTOR = ir.VectorType(ir.FloatType(), LANES)
Lanes = Any


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_lanes = _LanesType()
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def aligned_zeros(size: int) -> Singles:
    """An array in which no vector straddles two cache lines."""
    padded = np.zeros(size + LANES, np.float32)
    skip = -padded.ctypes.data // padded.itemsize % LANES
    return padded[skip : skip + size]


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    return builder.bitcast(element_address(context, builder, array_type, array, index), _VECTOR.as_pointer())


def _shuffle(builder: Any, first: Any, second: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(
        first, second, ir.Constant(ir.VectorType(ir.IntType(32), len(order)), order)
    )


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """The 16 values from `array[index]` on. The array is flat float32, and is not bounds-checked."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, array, *arguments), align=4)

    return (_lanes(array, types.int64), emit) if array.dtype == types.float32 else None


@intrinsic
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, array, *arguments[:2]), align=4)

    return (types.void(array, types.int64, _lanes), emit) if array.dtype == types.float32 else None


@intrinsic
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Start bringing `array[index]` into the second-level cache. An index past the end is harmless."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address, word = _address(context, builder, array, *arguments), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, word(0), word(2), word(1)])

    return types.void(array, types.int64), emit


@intrinsic
def splat(_: Any, value: Any) -> Any:
    """The same value in every lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(_VECTOR(ir.Undefined), arguments[0], ir.IntType(32)(0))
        return _shuffle(builder, first, first, [0] * LANES)

    return _lanes(types.float32), emit


@intrinsic
def multiply_add(_: Any, a: Any, b: Any, c: Any) -> Any:
    """a × b + c, fused where the CPU can."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR] * 3)
        return builder.call(
            cgutils.get_or_insert_function(builder.module, kind, "llvm.fmuladd.v16f32"), arguments
        )

    return _lanes(_lanes, _lanes, _lanes), emit


def _fold(builder: Any, first: Any, second: Any, run: int) -> Any:
    """Add each vector's upper half to its lower, and interleave the two results in runs of lanes."""
    low = [side + start + k for start in range(0, LANES // 2, run) for side in (0, LANES) for k in range(run)]
    high = [lane + LANES // 2 for lane in low]
    return builder.fadd(_shuffle(builder, first, second, low), _shuffle(builder, first, second, high))


@intrinsic
def store_totals(_: Any, array: Any, index: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    """Store the sum of each vector's lanes, made by four levels of pairwise additions."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        first, second, third, fourth = arguments[2:]
        sums = _fold(builder, _fold(builder, first, second, 1), _fold(builder, third, fourth, 1), 2)
        for half in (8, 4):
            sums = builder.fadd(*(_shuffle(builder, sums, sums, [*range(k, k + half)]) for k in (0, half)))
        address = element_address(context, builder, array, *arguments[:2])
        builder.store(sums, builder.bitcast(address, sums.type.as_pointer()), align=4)

    return (types.void(array, types.int64, *[_lanes] * 4), emit) if array.dtype == types.float32 else None


@intrinsic
def two_totals(_: Any, a: Any, b: Any) -> Any:
    """The sum of each vector's lanes, made by four levels of pairwise additions."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sums = _fold(builder, arguments[0], arguments[1], 1)
        for half in (8, 4, 2):
            sums = builder.fadd(*(_shuffle(builder, sums, sums, [*range(k, k + half)]) for k in (0, half)))
        both = [builder.extract_element(sums, ir.IntType(32)(lane)) for lane in range(2)]
        return context.make_tuple(builder, signature.return_type, both)

    return types.UniTuple(types.float32, 2)(_lanes, _lanes), emit


@intrinsic
def total(_: Any, a: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes = (builder.extract_element(arguments[0], ir.IntType(32)(lane)) for lane in range(LANES))
        return functools.reduce(builder.fadd, lanes)

    return types.float32(_lanes), emit


@intrinsic
def add_where_positive(_: Any, test: Any, sums: Any, value: Any) -> Any:
    """`sums + value` in the lanes where `test` is positive, and `sums` in the others."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        test, sums, value = arguments
        return builder.select(builder.fcmp_ordered(">", test, _VECTOR(None)), builder.fadd(sums, value), sums)

    return _lanes(_lanes, _lanes, _lanes), emit


@intrinsic
def negative(_: Any, a: Any) -> Any:
    return _lanes(_lanes), lambda context, builder, signature, arguments: builder.fneg(*arguments)


def _lanewise(combine: Callable[[Any, Any, Any], Any]) -> Any:
    @intrinsic
    def operation(_: Any, a: Any, b: Any) -> Any:
        return _lanes(_lanes, _lanes), lambda context, builder, signature, both: combine(builder, *both)

    return operation


def _overload(operation: Any, *symbols: Any) -> None:
    for symbol in symbols:
        overload(symbol)(lambda a, b: (lambda a, b: operation(a, b)) if a == b == _lanes else None)


larger = _lanewise(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
smaller = _lanewise(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
where_positive = _lanewise(
    lambda builder, test, value: builder.select(
        builder.fcmp_ordered(">", test, _VECTOR(None)), value, _VECTOR(None)
    )
)
_overload(_lanewise(lambda builder, a, b: builder.fadd(a, b)), operator.add, operator.iadd)
_overload(_lanewise(lambda builder, a, b: builder.fsub(a, b)), operator.sub, operator.isub)
_overload(_lanewise(lambda builder, a, b: builder.fmul(a, b)), operator.mul)
_overload(_lanewise(lambda builder, a, b: builder.fdiv(a, b)), operator.truediv)
