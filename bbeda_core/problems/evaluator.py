"""A problem as the search sees it: the costs of sequences, and of a job in each place."""

from abc import ABC, abstractmethod
from functools import cached_property, singledispatch
from typing import Any, Generic, TypeVar

import numpy as np

from bbeda_core.jit import Costs, Jobs
from bbeda_core.problems.problem import Problem
from bbeda_core.problems.segment_search import SegmentSearch, insertion_by_scans, mehbsa_by_scans

P = TypeVar("P", bound=Problem)


class Evaluator(ABC, Generic[P]):
    """One for each run, since its `data` holds scratch space."""

    simd_over_walks = False  # whether a SIMD vector holds one sequence's walks, or many sequences

    def __init__(self, problem: P) -> None:
        self.problem = problem

    @cached_property
    def data(self) -> Any:
        """A named tuple that the kernels of `scans` take. Its `scanned` has the type of a cost."""
        return self._prepare()

    @abstractmethod
    def _prepare(self) -> Any: ...

    @abstractmethod
    def costs(self, sequences: Jobs) -> Costs: ...

    @abstractmethod
    def dummy_problem(self) -> Problem:
        """Five jobs that need the same kernels; the same object for all problems that do."""

    @property
    @abstractmethod
    def work(self) -> int:
        """What a scan spends on one place, in operations of a few nanoseconds."""

    @property
    @abstractmethod
    def scale(self) -> float:
        """A typical difference in cost, to which temperatures refer: in a shop, the mean time."""

    def segment_search(self, kind: str) -> SegmentSearch:
        """Return the kernel for the local search `mehbsa` or `insertion`."""
        return mehbsa_by_scans if kind == "mehbsa" else insertion_by_scans

    def priority(self) -> Jobs:
        """The order in which NEH takes the jobs."""
        return np.arange(self.problem.jobs, dtype=np.int16)

    def standardise(self, sequences: Jobs) -> None:
        """Where many sequences mean the same, rewrite each row as their one representative."""

    def check(self) -> None:
        """Raise what went wrong inside a kernel."""


@singledispatch
def evaluator_for(problem: Any) -> Evaluator[Any]:
    """Return a new evaluator. Each kind of problem registers its own with this function."""
    raise NotImplementedError(f"No evaluator is registered for {type(problem).__name__}.")


def ascending(keys: Any) -> Jobs:
    return np.argsort(keys, kind="stable").astype(np.int16)
