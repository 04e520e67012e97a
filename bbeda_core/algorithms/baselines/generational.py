"""For algorithms that make a whole population at once, which may be large."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from bbeda_core.algorithms.bbeda.model import COUNTS, Model
from bbeda_core.engine.search import Search
from bbeda_core.jit import Costs, Jobs

_OPERATIONS_BETWEEN_STOPS = 100_000_000


class Generational(Search):
    def _initialise(self) -> None:
        sequences = self.first_sequences(self.affordable(self.params.population))
        self.set_population(*self._children(sequences.__getitem__, len(sequences)))

    def _children(self, make: Callable[[slice], Jobs], count: int) -> tuple[Jobs, Costs]:
        """Up to `count` sequences with their costs, made in parts so that the run can stop."""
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

    def _replace(self, children: Jobs, costs: Costs, rivals: int) -> None:
        """The best of the children and of so many of the best members. Children win ties."""
        pool = np.concatenate([children, self.population[:rivals]])
        pool_costs = np.concatenate([costs, self.costs[:rivals]])
        kept = np.argsort(pool_costs, kind="stable")[: self.params.population]
        self.population, self.costs = pool[kept], pool_costs[kept]
