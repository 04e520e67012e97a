"""The evaluator of a user's cost: a function, plain or jitted, or a subclass of `Problem`."""

import ctypes
from collections.abc import Generator
from functools import cache, cached_property
from typing import Any

import numpy as np
from numba.extending import is_jitted

from bbeda_core.errors import BBEDAError
from bbeda_core.jit import Costs, Floats, Jobs
from bbeda_core.problems.evaluator import Evaluator, evaluator_for
from bbeda_core.problems.function import kernels
from bbeda_core.problems.function.kernels import FAILED, REFUSED, RUNNING, STATUS, Function
from bbeda_core.problems.function.problem import FunctionProblem, checked_costs
from bbeda_core.problems.meter import CallRefused, Meter
from bbeda_core.problems.problem import Problem

_WORK_OF_A_CALL = 10_000  # from Python
_SAMPLE = 20


@evaluator_for.register(Problem)
class FunctionEvaluator(Evaluator[Problem]):
    """The evaluator of any problem that has no kernels of its own. Its `meter` sees every call."""

    meter: Meter

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.meter = Meter(problem.jobs)
        function: Any = getattr(problem, "function", None)
        self._jitted = function if is_jitted(function) else None
        self._cost = problem.call if isinstance(problem, FunctionProblem) else self._cost_of_row
        self._error: BaseException | None = None

    def _prepare(self) -> Function:
        next(answers := self._answers())
        # Machine code lives only as long as its owner.
        self._callbacks: tuple[Any, Any] = (
            kernels.compiled(self._jitted) if self._jitted else None,
            kernels.CALLBACK(answers.send),
        )
        jitted, python = (ctypes.cast(c, ctypes.c_void_p).value or 0 for c in self._callbacks)
        return Function.of(jitted, python, self.meter)

    def costs(self, sequences: Jobs) -> Costs:
        if len(costs := self.leading_costs(sequences)) < len(sequences):
            raise CallRefused
        return costs

    def leading_costs(self, sequences: Jobs) -> Costs:
        self.check()
        if self._jitted:
            costs = kernels.leading_costs(self.data, sequences)
            if self.data.flags[STATUS] == REFUSED:  # The caller sees that by the length.
                self.data.flags[STATUS] = RUNNING
            self.check()
            return costs
        if not isinstance(self.problem, FunctionProblem):
            return self.meter.costs(self._costs_of_rows, sequences)
        found = []
        for sequence in sequences:
            if (cost := self.meter.cost(self._cost, sequence)) is None:
                break
            found.append(cost)
        return np.array(found, np.float64)

    def dummy_problem(self) -> Problem:
        return _small_problem(bool(self._jitted))

    @property
    def work(self) -> int:
        return 10 * self.problem.jobs if self._jitted else _WORK_OF_A_CALL

    @cached_property
    def scale(self) -> float:
        """The mean change that a swap of neighbours makes, or 0. The run pays for these calls."""
        jobs = self.problem.jobs
        swapped = np.tile(np.arange(jobs, dtype=np.int16), (min(jobs, _SAMPLE), 1))
        for row in range(1, len(swapped)):
            swapped[row, [row - 1, row]] = row, row - 1
        costs = self.leading_costs(swapped)
        costs = costs[np.isfinite(costs)]
        return float(np.abs(costs - costs[0]).mean()) if len(costs) else 0.0

    def check(self) -> None:
        if self._error:
            raise self._error
        if (status := self.data.flags[STATUS]) == REFUSED:
            raise CallRefused
        if status == FAILED:  # Compiled code cannot tell how, but called from Python it does.
            self.meter.forced_cost(self._cost, sequence := self.data.sequence)
            raise BBEDAError(
                f"The cost function failed on the sequence {str(sequence.tolist())[:200]}, "
                "but not when tried again."
            )

    def _costs_of_rows(self, sequences: Jobs) -> Floats:
        return checked_costs(self.problem.costs_of(sequences.copy()), sequences)

    def _cost_of_row(self, sequence: Jobs) -> float:
        return self._costs_of_rows(sequence[None]).item()

    def _answers(self) -> Generator[float, Any, None]:
        """Yield the cost of `data.sequence` each time that a kernel asks.

        Nothing can be raised through a kernel, so an error waits for `check`. A generator resumes
        within its `try`, whereas a function could get Ctrl-C before it has entered one.
        """
        try:
            yield 0.0
            while True:
                if (cost := self.meter.cost(self._cost, self.data.sequence)) is None:
                    self.data.flags[STATUS] = REFUSED
                elif self._jitted:
                    self.meter.grant()
                yield np.inf if cost is None else cost
        except GeneratorExit:
            raise
        except BaseException as error:
            self._error, self.data.flags[STATUS] = error, FAILED
            yield np.inf


@cache
def _small_problem(jitted: bool) -> Problem:
    return Problem.from_function(kernels.first_job if jitted else lambda order: order[0], 5)
