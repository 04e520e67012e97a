"""SIMD for kernels: a Numba type for a vector of `LANES` numbers, and the operations on it.

One instruction works on all SIMD lanes of a vector. `+`, `-`, `*` and `/` do so too. These are
plain LLVM vectors, which LLVM lowers to whatever the CPU has: AVX2, SSE2 or NEON.

Kernels call an `@intrinsic` without its first argument, which is Numba's typing context.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending
from numba.core import cgutils, types
from numba.extending import models, overload, register_model

LANES = 32  # numbers in a SIMD vector
_CACHE_LINE = 64

intrinsic: Any = extending.intrinsic  # Its own annotations count the typing context as an argument.


def aligned(array: Any) -> Any:
    """Return a copy that starts on a cache line: a vector that straddles two is slow to store."""
    buffer = np.empty(array.nbytes + _CACHE_LINE, np.uint8)
    copy = buffer[-buffer.ctypes.data % _CACHE_LINE :][: array.nbytes].view(array.dtype)
    copy[:] = array.ravel()
    return copy.reshape(array.shape)


class Vector(types.Type):
    """The Numba type of a SIMD vector whose numbers have the type `dtype`."""

    def __init__(self, dtype: types.Number) -> None:
        self.dtype = dtype
        super().__init__(f"Vector({dtype})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        lane = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(lane, LANES))


def _address(context: Any, builder: Any, signature: Any, array: Any, index: Any) -> Any:
    array_type, index_type = signature.args[:2]
    indices = [
        context.cast(builder, value, kind, types.intp)
        for value, kind in zip(cgutils.unpack_tuple(builder, index), index_type, strict=True)
    ]
    indices += [context.get_constant(types.intp, 0)] * (array_type.ndim - len(indices))
    view = context.make_array(array_type)(context, builder, array)
    first = cgutils.get_item_pointer(context, builder, array_type, view, indices)
    return builder.bitcast(first, context.get_value_type(Vector(array_type.dtype)).as_pointer())


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """Return `LANES` adjacent numbers of a C array, from `index` on. Missing indices are 0."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, *values), align=1)

    return Vector(array.dtype)(array, index), emit


@intrinsic
def store(_: Any, array: Any, index: Any, vector: Any) -> Any:
    """Write a vector into a C array, from `index` on."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, signature, *values[:2]), align=1)

    return types.none(array, index, Vector(array.dtype)), emit


@intrinsic
def splat(_: Any, like: Any, number: Any) -> Any:
    """Return a vector with `number` in every SIMD lane, in the type of the array `like`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        empty = ir.Constant(context.get_value_type(signature.return_type), ir.Undefined)
        lane = context.cast(builder, values[1], signature.args[1], like.dtype)
        first = builder.insert_element(empty, lane, ir.IntType(32)(0))
        return builder.shuffle_vector(first, empty, ir.VectorType(ir.IntType(32), LANES)(None))

    return Vector(like.dtype)(like, number), emit


def _compare(builder: Any, dtype: Any, test: str, a: Any, b: Any) -> Any:
    if isinstance(dtype, types.Float):
        return builder.fcmp_ordered(test, a, b)
    return (builder.icmp_signed if dtype.signed else builder.icmp_unsigned)(test, a, b)


def _choose(builder: Any, dtype: types.Number, test: str, a: Any, b: Any, yes: Any, no: Any) -> Any:
    return builder.select(_compare(builder, dtype, test, a, b), yes, no)


def _chooser(test: str) -> Callable[..., Any]:
    @intrinsic
    def choose(_: Any, a: Any, b: Any, yes: Any, no: Any) -> Any:
        return yes(a, a, yes, yes), lambda _, builder, __, v: _choose(builder, a.dtype, test, *v)

    return choose


if_less = _chooser("<")  # if_less(a, b, yes, no): in each SIMD lane, yes if a < b, else no
if_equal = _chooser("==")


@intrinsic
def maximum(_: Any, a: Any, b: Any) -> Any:
    """Return the greater of two vectors' numbers in each SIMD lane."""
    return a(a, a), lambda _, builder, __, v: _choose(builder, a.dtype, ">", *v, *v)


@intrinsic
def as_float(_: Any, a: Any) -> Any:
    """Convert a vector of non-negative integers to float32."""
    floats = ir.VectorType(ir.FloatType(), LANES)
    return Vector(types.float32)(a), lambda _, builder, __, v: builder.uitofp(v[0], floats)


@intrinsic
def widen(_: Any, like: Any, a: Any) -> Any:
    """Convert a vector of non-negative integers to the wider type of the array `like`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        wide = context.get_value_type(signature.return_type)
        return values[1] if values[1].type == wide else builder.zext(values[1], wide)

    return Vector(like.dtype)(like, a), emit


@intrinsic
def any_less(_: Any, a: Any, b: Any) -> Any:
    """Return whether a < b in any SIMD lane."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bits = builder.bitcast(_compare(builder, a.dtype, "<", *values), ir.IntType(LANES))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(a, a), emit


@intrinsic
def later(_: Any, a: Any, b: Any) -> Any:
    """Return the greater of two times (not vectors), as int64 and without a branch.

    LLVM turns a plain `max` in a recurrence into a branch, which the CPU often guesses wrong.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        a, b = (
            context.cast(builder, value, kind, types.int64)
            for value, kind in zip(values, signature.args, strict=True)
        )
        chosen = builder.select(builder.icmp_signed(">", builder.sub(a, b), a.type(-1)), a, b)
        chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
        return chosen

    return types.int64(a, b), emit


def _define_operator(operation: Callable[..., Any], on_integers: str, on_floats: str) -> None:
    @intrinsic
    def apply(_: Any, a: Any, b: Any) -> Any:
        name = on_floats if isinstance(a.dtype, types.Float) else on_integers
        return a(a, a), lambda _, builder, __, values: getattr(builder, name)(*values)

    @overload(operation, strict=False)
    def on_vectors(a: Any, b: Any) -> Any:
        return (lambda a, b: apply(a, b)) if isinstance(a, Vector) else None


_define_operator(operator.add, "add", "fadd")
_define_operator(operator.iadd, "add", "fadd")
_define_operator(operator.sub, "sub", "fsub")
_define_operator(operator.isub, "sub", "fsub")
_define_operator(operator.mul, "mul", "fmul")
_define_operator(operator.truediv, "udiv", "fdiv")
