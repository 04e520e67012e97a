"""A cost function of the user's own. It comes from Python alone, and is never stored."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import isfinite
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.problem import MAX_JOBS, Problem


@dataclass(frozen=True, eq=False)
class FunctionProblem(Problem):
    """Its costs are floats, not ticks. One that was loaded from a run file has no `function`."""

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
        self._set_names("job_names", self.item, self.length)
        self._set_facts()

    @property
    def jobs(self) -> int:
        return self.length

    @property
    def fingerprint(self) -> str:
        return f"function-{self.length}-{id(self.function or self):x}"

    def costs_of(self, sequences: NDArray[Any]) -> NDArray[np.float64]:
        return np.array([self.call(sequence) for sequence in sequences], np.float64)

    def call(self, sequence: NDArray[Any]) -> float:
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
