"""A cost function of the user's own. It comes from Python alone, and is never stored."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import isfinite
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
        """Return the function's value for one sequence, checked to be a finite number."""
        if self.function is None:
            raise BBEDAError(
                f"A run file does not hold the cost function of {self.name[:80]!r}. "
                "Make the problem again with Problem.from_function."
            )
        cost = self.function(sequence.astype(np.int64))
        if not isinstance(cost, Real) or not isfinite(cost):
            raise BBEDAError(
                f"The cost function must give a finite number, but gave {repr(cost)[:40]} "
                f"for the sequence {str(sequence.tolist())[:200]}."
            )
        return float(cost)

    def format_cost(self, cost: Any) -> str:
        return f"{cost:.12g}"


def _without_function(jobs: int, **fields: Any) -> FunctionProblem:
    return FunctionProblem(length=jobs, **fields)


_READERS = COMMON_READERS | {"jobs": COUNT}
register_kind(ProblemKind("function", FunctionProblem, _READERS, build=_without_function))
