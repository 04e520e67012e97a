"""A cost function of the user's own. It comes from Python alone, and is never stored."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from math import inf, nan
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.kinds import COMMON_READERS, COUNT, ProblemKind, register_kind
from bbeda_core.problems.problem import MAX_JOBS, Problem


@dataclass(frozen=True, eq=False)
class FunctionProblem(Problem):
    """Minimises a function, whose costs are floats and not ticks. Run files omit the function."""

    name: str
    length: int
    function: Callable[[NDArray[np.int64]], float] | None = field(default=None, repr=False)
    job_names: tuple[str, ...] = field(default=(), repr=False)
    best_known: float | None = None
    proven_optimal: bool = False
    notices: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.length, Integral) or not 1 <= self.length <= MAX_JOBS:
            raise BBEDAError(
                f"size must be a whole number from 1 to {MAX_JOBS:,}, not {self.length!r}."
            )
        self._set("length", int(self.length))
        self._check_names("job_names", self.item, self.length)
        self._check_common_fields()

    @property
    def jobs(self) -> int:
        return self.length

    @property
    def fingerprint(self) -> str:
        return f"function-{self.length}-{id(self.function or self):x}"

    def costs_of(self, sequences: NDArray[Any]) -> NDArray[np.float64]:
        return np.array([self.call(sequence) for sequence in sequences], np.float64)

    def call(self, sequence: NDArray[Any]) -> float:
        """Return the function's value for one sequence, as `checked_cost` does."""
        if self.function is None:
            raise BBEDAError(
                f"A run file does not hold the cost function of {self.name[:80]!r}. "
                "Make the problem again with Problem.from_function."
            )
        return checked_cost(self.function(sequence.astype(np.int64)), sequence)

    def format_cost(self, cost: Any) -> str:
        return f"{cost:.12g}"


def checked_cost(given: Any, sequence: NDArray[Any]) -> float:
    """Return a user's cost as a float. It is any real number, or an array that holds just one."""
    cost = given if type(given) is float else nan
    if cost != cost:
        with suppress(ArithmeticError, RuntimeError, TypeError, ValueError):
            number = given.item() if hasattr(given, "item") else given
            cost = float(number) if isinstance(number, int | float | Real | Decimal) else nan
    if not cost > -inf:
        raise BBEDAError(
            "The cost function must give a finite number, or inf for a forbidden order, but gave "
            f"{repr(given)[:40]} for the sequence {str(sequence.tolist())[:200]}."
        )
    return cost


def checked_costs(given: Any, sequences: NDArray[Any]) -> NDArray[np.float64]:
    """Return what a subclass's `costs_of` gave for these rows, each as `checked_cost` does."""
    costs = np.asarray(given)
    if costs.size != len(sequences):
        raise BBEDAError(
            f"costs_of must give one cost for each row, but gave the shape {costs.shape} for "
            f"{len(sequences)} of them."
        )
    if costs.dtype.kind in "biuf" and costs.min() > -inf:
        return costs.astype(np.float64).ravel()
    return np.array(list(map(checked_cost, costs.ravel(), sequences)))


def _without_function(jobs: int, **fields: Any) -> FunctionProblem:
    return FunctionProblem(length=jobs, **fields)


_READERS = COMMON_READERS | {"jobs": COUNT}
register_kind(ProblemKind("function", FunctionProblem, _READERS, build=_without_function))
