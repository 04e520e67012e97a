"""The baselines' two base classes: generational and steady-state replacement."""

from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property

import numpy as np

from bbeda_core.algorithms.bbeda.model import COUNTS, Model
from bbeda_core.engine import Family, Params, Search
from bbeda_core.jit import Costs, Jobs, kernel

_OPERATIONS_BETWEEN_STOPS = 100_000_000
CHILDREN_IN_A_STEP = 60


class Generational(Search):
    """An algorithm that makes a whole population at once, which may be large."""

    def _children(self, make: Callable[[slice], Jobs], count: int) -> tuple[Jobs, Costs]:
        """Make and evaluate up to `count` sequences, in batches so that the run can stop.

        `make(rows)` returns the sequences for that slice of the rows.
        """
        count, size = self.affordable(count), self._batch_size()
        parts, costs = [], []
        for first in range(0, count, size):
            parts.append(make(slice(first, min(first + size, count))))
            costs.append(self.evaluate(parts[-1]))
            if first + size < count and self.must_stop():
                break
        return np.concatenate(parts), np.concatenate(costs)

    @cached_property
    def model(self) -> Model:
        """BBEDA's dominance and dependency matrices, for the baselines that use or show them."""
        return Model(self.instance.jobs)

    def _count_afresh(self, sequences: Jobs) -> None:
        """Rebuild both matrices from these sequences, and hand them to the history."""
        self.model.refresh()
        self.model.count(sequences)
        self.state, self.log.entropy = {COUNTS: self.model.snapshot}, self.model.entropy()

    def _batch_size(self) -> int:
        jobs = self.instance.jobs
        return 1 + _OPERATIONS_BETWEEN_STOPS // (jobs * (jobs + self.evaluator.work))

    def _replace(self, children: Jobs, costs: Costs, survivors: int) -> None:
        """Keep the best of the children and the best `survivors` members. Children win ties."""
        pool = np.concatenate([children, self.population[:survivors]])
        pool_costs = np.concatenate([costs, self.costs[:survivors]])
        kept = np.argsort(pool_costs, kind="stable")[: self.params.population]
        self.population, self.costs = pool[kept], pool_costs[kept]


class SteadyState(Generational):
    """An algorithm in which a few children at a time replace the worst members.

    Its own generations are too short to watch, so one step makes several.
    """

    family = Family.BOTH
    views = ("cumulative", "dependency")

    @classmethod
    def step_size(cls, params: Params) -> int:
        return CHILDREN_IN_A_STEP

    def _generation(self) -> None:
        if len(self.population) != self.params.population:
            places = np.sort(np.arange(self.params.population) % len(self.population))
            self.population, self.costs = self.population[places], self.costs[places]
        counted = self._breed()
        self._count_afresh(counted)

    @abstractmethod
    def _breed(self) -> Jobs:
        """Make one step's children. Return the sequences that the last ones were sampled from."""

    def _can_continue(self) -> bool:
        return self.affordable(1) > 0 and not self.must_stop()


@kernel
def admit(population: Jobs, costs: Costs, children: Jobs, child_costs: Costs) -> int:
    """Let each child that is new and better replace the worst member. Return how many did."""
    size, jobs, admitted = len(population), population.shape[1], 0
    for child in range(len(children)):
        cost, place = child_costs[child], size
        while place and costs[place - 1] > cost:
            place -= 1
        new, equal = place < size, place - 1
        while new and equal >= 0 and costs[equal] == cost:
            new = False
            for position in range(jobs):
                new |= population[equal, position] != children[child, position]
            equal -= 1
        if new:
            admitted += 1
            for row in range(size - 1, place - 1, -1):
                costs[row] = costs[row - 1] if row > place else cost
                source = population[row - 1] if row > place else children[child]
                for position in range(jobs):
                    population[row, position] = source[position]
    return admitted


@kernel
def followers_in(sequences: Jobs) -> Jobs:
    """Return [sequence, job]: the job that comes next; after the last, the number of jobs."""
    followers, jobs = np.empty(sequences.shape, np.int16), sequences.shape[1]
    for row in range(len(sequences)):
        for position in range(jobs):
            follower = sequences[row, position + 1] if position + 1 < jobs else jobs
            followers[row, sequences[row, position]] = follower
    return followers
