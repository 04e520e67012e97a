"""Lets kernels call a cost that Python computes.

They call it by its address, so they are the same for every function, and stay cached on disk.
"""

import ctypes
from collections.abc import Callable
from functools import cache, cached_property, lru_cache
from typing import Any, NamedTuple

import numba
import numpy as np
from llvmlite import ir
from numba.core import types
from numba.core.errors import NumbaError
from numba.extending import is_jitted

from bbeda_core.errors import BBEDAError
from bbeda_core.jit import Costs, Floats, Ints, Jobs, inner_kernel, kernel
from bbeda_core.problems.evaluator import Evaluator, evaluator_for
from bbeda_core.problems.insertion import insertion_costs
from bbeda_core.problems.problem import Problem
from bbeda_core.simd import intrinsic

_CALLBACK = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_void_p, ctypes.c_int64)
_WORK_OF_A_CALL = 10_000  # from Python
_SAMPLE = 20


class Function(NamedTuple):
    """The kernels' data for a cost function."""

    address: int  # of a C function (sequence, jobs) -> cost, which is not finite if it failed
    sequences: Ints  # [0]: its argument; [1]: a copy, which after a failure is left as it was
    failed: Ints  # [0]
    scanned: Floats


@evaluator_for.register(Problem)
class FunctionEvaluator(Evaluator[Problem]):
    """The evaluator of any problem that has no kernels of its own."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        function: Any = getattr(problem, "function", None)
        self._jitted = function if is_jitted(function) else None
        self._error: BaseException | None = None

    def _prepare(self) -> Function:
        # Machine code lives only as long as its owner.
        self._callback = _compiled(self._jitted) if self._jitted else _CALLBACK(self._call)
        address, jobs = ctypes.cast(self._callback, ctypes.c_void_p).value, self.problem.jobs
        arrays = np.zeros((2, jobs), np.int64), np.zeros(1, np.int64), np.zeros(jobs)
        return Function(address or 0, *arrays)

    def costs(self, sequences: Jobs) -> Costs:
        if not self._jitted:
            return self.problem.costs_of(sequences).astype(np.float64)
        costs = _costs_of(self.data, sequences)
        self.check()
        return costs

    def dummy_problem(self) -> Problem:
        return _small_problem(bool(self._jitted))

    @property
    def work(self) -> int:
        return 10 * self.problem.jobs if self._jitted else _WORK_OF_A_CALL

    @cached_property
    def scale(self) -> float:
        """The mean change that a swap of neighbours makes."""
        jobs = self.problem.jobs
        swapped = np.tile(np.arange(jobs, dtype=np.int16), (min(jobs, _SAMPLE), 1))
        for row in range(1, len(swapped)):
            swapped[row, [row - 1, row]] = row, row - 1
        costs = self.costs(swapped)
        return float(np.abs(costs - costs[0]).mean())

    def check(self) -> None:
        if self._error:
            raise self._error
        if self.data.failed[0]:
            self.problem.costs_of(self.data.sequences[1:])  # In Python, it raises its own error.
            raise BBEDAError("The cost function failed on a sequence, but not when tried again.")

    def _call(self, *_: int) -> float:
        try:
            return float(self.problem.costs_of(self.data.sequences[:1])[0])
        except BaseException as error:  # Ctrl-C too: nothing can be raised through a kernel.
            self._error = error
            return np.nan


@lru_cache(maxsize=16)
def _compiled(cost: Callable[[Ints], float]) -> Any:
    """Wrap a jitted cost function as a C function, which returns NaN where it raises."""
    compiler: Any = numba

    def guarded(pointer: Any, jobs: int) -> float:
        try:
            return float(cost(compiler.carray(pointer, jobs)))
        except Exception:
            return np.nan

    try:
        signature = types.float64(types.CPointer(types.int64), types.int64)
        compiled = compiler.cfunc(signature)(guarded)
    except NumbaError as error:
        raise BBEDAError(
            "Numba cannot compile the cost function from an array of int64 to a number: "
            f"{str(error)[:600]}"
        ) from error
    callback = compiled.ctypes
    callback.owner = compiled
    return callback


@cache
def _small_problem(jitted: bool) -> Problem:
    return Problem.from_function(_first_job if jitted else lambda order: order[0], 5)


@kernel
def _first_job(sequence: Ints) -> int:
    return int(sequence[0])


@intrinsic
def _call(_: Any, address: Any, argument: Any, jobs: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pointer = context.make_array(argument)(context, builder, values[1]).data
        kind = ir.FunctionType(ir.DoubleType(), [pointer.type, ir.IntType(64)])
        return builder.call(builder.inttoptr(values[0], kind.as_pointer()), [pointer, values[2]])

    return types.float64(types.int64, argument, types.int64), emit


@kernel
def _costs_of(function: Function, sequences: Jobs) -> Floats:
    costs, jobs = np.empty(len(sequences)), sequences.shape[1]
    for row in range(len(sequences)):
        costs[row] = _cost_of(function, sequences[row], jobs - 1, sequences[row, -1], jobs - 1)
    return costs


@inner_kernel
def _cost_of(function: Function, sequence: Jobs, length: int, job: int, place: int) -> float:
    """Return the cost of sequence[:length] with `job` at `place`.

    The function knows only whole sequences, so the absent jobs follow in their own order.
    """
    if function.failed[0]:
        return np.inf
    argument, whole = function.sequences[0], function.sequences[1]
    for other in range(len(whole)):
        argument[other] = 0
    for position in range(length + 1):
        other = job if position == place else sequence[position - (position > place)]
        whole[position], argument[other] = other, 1
    position = length + 1
    for other in range(len(whole)):
        if not argument[other]:
            whole[position], position = other, position + 1
    for position in range(len(whole)):
        argument[position] = whole[position]
    cost = _call(function.address, argument, len(whole))
    function.failed[0] = not np.isfinite(cost)
    return np.inf if function.failed[0] else cost


@insertion_costs.register(Function)
@inner_kernel
def _insertion_costs(
    function: Function, sequence: Jobs, length: int, job: int, first: int, stop: int
) -> None:
    for place in range(first, stop):
        function.scanned[place] = _cost_of(function, sequence, length, job, place)
