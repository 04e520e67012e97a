"""`Evaluator`: a problem's compiled costs, as a search uses them."""

from abc import ABC, abstractmethod
from functools import cached_property, singledispatch
from typing import Any, Generic, TypeVar

import numpy as np

from bbeda_core.jit import Costs, Jobs
from bbeda_core.problems.meter import Meter
from bbeda_core.problems.problem import Problem
from bbeda_core.problems.segment_search import SegmentSearch, insertion_by_scans, mehbsa_by_scans

P = TypeVar("P", bound=Problem)


class Evaluator(ABC, Generic[P]):
    """Computes a problem's costs with kernels. Each run has its own, for the scratch space."""

    simd_over_walks = False  # whether a SIMD vector holds one sequence's walks, or many sequences
    meter: Meter | None = None  # of a user's own cost

    def __init__(self, problem: P) -> None:
        self.problem = problem

    @cached_property
    def data(self) -> Any:
        """The named tuple of arrays that kernels take. Its `scanned` has the type of a cost."""
        return self._prepare()

    @abstractmethod
    def _prepare(self) -> Any:
        """Build `data`."""

    @abstractmethod
    def costs(self, sequences: Jobs) -> Costs:
        """Return the cost of each row, in ticks. Raise `CallRefused` if the meter refuses one."""

    def leading_costs(self, sequences: Jobs) -> Costs:
        """Return the costs of the rows before the first that the meter refuses."""
        return self.costs(sequences)

    @abstractmethod
    def dummy_problem(self) -> Problem:
        """Return a tiny problem that needs the same kernels, for the JIT warm-up.

        It must be the same object for all problems that need those kernels.
        """

    @property
    @abstractmethod
    def work(self) -> int:
        """What an insertion scan spends on one place, in operations of a few nanoseconds."""

    @property
    @abstractmethod
    def scale(self) -> float:
        """A typical difference in cost, to which temperatures refer: in a shop, the mean time."""

    def segment_search(self, kind: str) -> SegmentSearch:
        """Return the kernel for the local search `mehbsa` or `insertion`."""
        return mehbsa_by_scans if kind == "mehbsa" else insertion_by_scans

    def priority(self) -> Jobs:
        """Return the order in which NEH takes the jobs."""
        return np.arange(self.problem.jobs, dtype=np.int16)

    def standardise(self, sequences: Jobs) -> None:
        """Where several sequences are the same solution, rewrite each row in one standard form."""

    def check(self) -> None:
        """Raise an error or a refusal that occurred in a kernel, whose results are then void."""


@singledispatch
def evaluator_for(problem: Any) -> Evaluator[Any]:
    """Return a new evaluator. Each kind of problem registers its own with this function."""
    raise NotImplementedError(f"No evaluator is registered for {type(problem).__name__}.")


def ascending(keys: Any) -> Jobs:
    """Return the jobs sorted by their keys, stably."""
    return np.argsort(keys, kind="stable").astype(np.int16)
