"""Lets kernels call a user's cost.

They call it by its address, so they are the same for every function, and stay cached on disk.
"""

import ctypes
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numba
import numpy as np
from llvmlite import ir
from numba.core import types
from numba.core.errors import NumbaError
from numba.extending import overload

from bbeda_core.errors import BBEDAError
from bbeda_core.jit import Floats, Ints, Jobs, inner_kernel, kernel
from bbeda_core.problems.insertion import insertion_costs, skip_place
from bbeda_core.problems.meter import CALLS, GRANTED, Meter
from bbeda_core.simd import intrinsic

CALLBACK = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_void_p)
STATUS, _SKIPPED = range(2)  # in `Function.flags`
RUNNING, REFUSED, FAILED = range(3)  # Unless RUNNING, every cost is infinite, and makes no call.
_NO_PLACE = -1


class Function(NamedTuple):
    """The kernels' data for a user's cost."""

    jitted: int  # the address of a C function from `argument` to the cost, or NaN if it failed
    python: int  # that of one which passes `sequence` through the meter, and sets the STATUS
    sequence: Jobs  # the latest that was to be evaluated
    argument: Ints  # the number of jobs, and then a copy of `sequence`, which the user may change
    flags: Ints  # the STATUS, and the place that the next scan skips
    counts: Ints  # This and the next two are the meter's.
    best: Jobs
    least: Floats
    scanned: Floats

    @classmethod
    def of(cls, jitted: int, python: int, meter: Meter) -> "Function":
        jobs, flags = len(meter.best), np.array([RUNNING, _NO_PLACE], np.int64)
        own = np.zeros(jobs, np.int16), np.full(jobs + 1, jobs, np.int64), flags
        return cls(jitted, python, *own, meter.counts, meter.best, meter.least, np.zeros(jobs))


@lru_cache(maxsize=16)
def compiled(cost: Callable[[Ints], float]) -> Any:
    """Wrap a jitted cost function as a C function, which returns NaN where it raises."""
    compiler: Any = numba

    def guarded(pointer: Any) -> float:
        try:
            return _as_float(cost(compiler.carray(pointer, 1 + pointer[0])[1:]))
        except Exception:
            return np.nan

    try:
        function = compiler.cfunc(types.float64(types.CPointer(types.int64)))(guarded)
    except NumbaError as error:
        raise BBEDAError(
            "Numba cannot compile the cost function from an array of int64 to a number: "
            f"{str(error)[:600]}"
        ) from error
    callback = function.ctypes
    callback.owner = function
    return callback


def _as_float(cost: Any) -> float:
    """Convert a number, or an array that holds one."""
    return float(np.asarray(cost).item())


@overload(_as_float, strict=False)
def _as_float_by_type(cost: Any) -> Callable[[Any], float]:
    if isinstance(cost, types.Array):
        return lambda cost: float(cost.item())
    return lambda cost: float(cost)


@kernel
def first_job(sequence: Ints) -> int:
    """The jitted cost of the JIT warm-up."""
    return int(sequence[0])


@intrinsic
def _call(_: Any, address: Any, argument: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pointer = context.make_array(argument)(context, builder, values[1]).data
        kind = ir.FunctionType(ir.DoubleType(), [pointer.type])
        return builder.call(builder.inttoptr(values[0], kind.as_pointer()), [pointer])

    return types.float64(types.int64, argument), emit


@kernel
def leading_costs(function: Function, sequences: Jobs) -> Floats:
    """Return the costs of the rows before the first that is refused or fails."""
    costs, jobs = np.empty(len(sequences)), sequences.shape[1]
    for row in range(len(sequences)):
        costs[row] = _cost_of(function, sequences[row], jobs - 1, sequences[row, -1], jobs - 1)
        if function.flags[STATUS] != RUNNING:
            return costs[:row]
    return costs


@inner_kernel
def _cost_of(function: Function, sequence: Jobs, length: int, job: int, place: int) -> float:
    """Return the cost of sequence[:length] with `job` at `place`.

    The function knows only whole sequences, so the absent jobs follow in their own order.
    """
    if function.flags[STATUS] != RUNNING:
        return np.inf
    whole, present = function.sequence, function.argument[1:]
    for other in range(len(whole)):
        present[other] = 0
    for position in range(length + 1):
        other = job if position == place else sequence[position - (position > place)]
        whole[position], present[other] = other, 1
    position = length + 1
    for other in range(len(whole)):
        if not present[other]:
            whole[position], position = other, position + 1
    if function.counts[CALLS] < function.counts[GRANTED]:
        return _call_jitted(function)
    return _call(function.python, function.argument)


@inner_kernel
def _call_jitted(function: Function) -> float:
    """Do as `Meter.cost`, without leaving compiled code."""
    for position in range(len(function.sequence)):
        function.argument[1 + position] = function.sequence[position]
    function.counts[CALLS] += 1
    cost = _call(function.jitted, function.argument)
    if not cost > -np.inf:
        function.flags[STATUS] = FAILED
        return np.inf
    if cost < function.least[0]:
        function.least[0] = cost
        for position in range(len(function.sequence)):
            function.best[position] = function.sequence[position]
    return cost


@insertion_costs.register(Function)
@inner_kernel
def _insertion_costs(
    function: Function, sequence: Jobs, length: int, job: int, first: int, stop: int
) -> None:
    for place in range(first, stop):
        if place != function.flags[_SKIPPED]:
            function.scanned[place] = _cost_of(function, sequence, length, job, place)
    function.flags[_SKIPPED] = _NO_PLACE


@skip_place.register(Function)
@inner_kernel
def _skip_place(function: Function, place: int, cost: float) -> None:
    function.flags[_SKIPPED], function.scanned[place] = place, cost
