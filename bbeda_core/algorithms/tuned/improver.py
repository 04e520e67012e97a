"""What the ways to improve a sequence share."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

from bbeda_core.algorithms.bbeda.model import Wheel
from bbeda_core.engine.search import Search
from bbeda_core.jit import Costs, Jobs

_WORK_BETWEEN_CHECKS = 100_000_000  # evaluations x their work: about a tenth of a second


class Generation(NamedTuple):
    """What the paper's steps have just made."""

    wheel: Wheel
    offspring: Jobs
    costs: Costs


class Improver(ABC):
    """Works a little in each generation, and goes on in the next where it left off."""

    slowness = 1  # of an evaluation, against one in lanes; the effort is divided by it

    def __init__(self, search: Search) -> None:
        self.search = search
        self.proven = False  # No sequence beats both the population and what this has found.

    @abstractmethod
    def advance(self, generation: Generation) -> Jobs | None:
        """Spend one generation's effort. Returns a sequence for the pool, if it has one."""

    def _spend(self, work: Callable[[int], int], upkeep: int = 0) -> None:
        """Call `work(allowance)` in portions, between which the run can be stopped.

        `upkeep` is what an evaluation takes beyond its scan.
        """
        search, jobs = self.search, self.search.instance.jobs
        least = 100 * jobs if self.slowness == 1 else 10 * jobs + 100
        portion = max(
            _WORK_BETWEEN_CHECKS // (search.evaluator.work + self.slowness + upkeep), least
        )
        effort = max(search.params.effort * jobs // self.slowness, least)
        left = int(min(effort, search.evaluations_left()))
        while spent := work(min(left, portion)):
            search.evaluations += spent
            left -= spent
            if search.must_stop():
                break
