"""For algorithms that make a whole population at once, which may be large."""

from collections.abc import Callable

import numpy as np

from bbeda_core.kernels.compiled import Costs, Jobs
from bbeda_core.search.engine import Search

_OPERATIONS_BETWEEN_STOPS = 100_000_000


class Generational(Search):
    def _initialise(self) -> None:
        sequences = self._first_sequences(self._affordable(self.params.population))
        self._set_population(*self._children(sequences.__getitem__, len(sequences)))

    def _children(self, make: Callable[[slice], Jobs], count: int) -> tuple[Jobs, Costs]:
        """Up to `count` sequences with their costs, made in parts so that the run can stop."""
        count, size = self._affordable(count), self._batch_size()
        parts, costs = [], []
        for first in range(0, count, size):
            parts.append(make(slice(first, min(first + size, count))))
            costs.append(self._evaluate(parts[-1]))
            if first + size < count and self.must_stop():
                break
        return np.concatenate(parts), np.concatenate(costs)

    def _batch_size(self) -> int:
        jobs = self.instance.jobs
        return 1 + _OPERATIONS_BETWEEN_STOPS // (jobs * (jobs + self.evaluator.work))

    def _replace(self, children: Jobs, costs: Costs, rivals: int) -> None:
        """The best of the children and of so many of the best members. Children win ties."""
        pool = np.concatenate([children, self.population[:rivals]])
        pool_costs = np.concatenate([costs, self.costs[:rivals]])
        kept = np.argsort(pool_costs, kind="stable")[: self.params.population]
        self.population, self.costs = pool[kept], pool_costs[kept]
