"""`Improver`, the base class of the searches that `tuned` runs beside BBEDA."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

from bbeda_core.algorithms.bbeda.model import Wheel
from bbeda_core.engine import Search
from bbeda_core.jit import Costs, Jobs

_WORK_BETWEEN_CHECKS = 100_000_000  # evaluations x their work: about a tenth of a second


class Offspring(NamedTuple):
    """The sequences that BBEDA's steps have just made, and the wheel that they came from."""

    wheel: Wheel
    sequences: Jobs
    costs: Costs


class Improver(ABC):
    """A search that does a little work in each generation, and resumes in the next."""

    relative_cost = 1  # of an evaluation, against one with SIMD; the effort is divided by it

    def __init__(self, search: Search) -> None:
        self.search = search
        self.proven = False  # No sequence beats both the population and what this has found.

    @abstractmethod
    def advance(self, offspring: Offspring) -> Jobs | None:
        """Spend one generation's effort. Return a sequence for the selection, if there is one."""

    def costs_of(self, found: Jobs) -> Costs:
        """Return the cost of what `advance` has just found, as an array of one.

        An improver that works on a user's own cost must know it, since that call is not free.
        """
        return self.search.evaluator.costs(found[None])

    def _spend(self, work: Callable[[int], int], overhead: int = 0) -> None:
        """Spend one generation's effort in portions, between which the run can be stopped.

        `work(allowance)` makes at most so many evaluations, and returns how many it made.
        `overhead` is the work that each takes beyond its scan.
        """
        search, jobs = self.search, self.search.instance.jobs
        least = 100 * jobs if self.relative_cost == 1 else 10 * jobs + 100
        portion = max(
            _WORK_BETWEEN_CHECKS // (search.evaluator.work + self.relative_cost + overhead), least
        )
        effort = max(search.params.effort * jobs // self.relative_cost, least)
        left = int(min(effort, search.evaluations_left()))
        while spent := work(min(left, portion)):
            search.evaluations += spent
            left -= spent
            if search.must_stop():
                break
