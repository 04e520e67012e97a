"""With very few jobs, trying every sequence is quickest, and proves the optimum."""

from itertools import islice, permutations
from math import factorial

import numpy as np

from bbeda_core.algorithms.tuned.improver import Generation, Improver
from bbeda_core.engine.search import Search
from bbeda_core.jit import Jobs

_MOST_JOBS = 8


class Enumeration(Improver):
    def __init__(self, search: Search) -> None:
        super().__init__(search)
        jobs = search.instance.jobs
        self._left = factorial(jobs) if jobs <= _MOST_JOBS else 0
        self._sequences = permutations(range(jobs))
        self._best: Jobs | None = None
        self._least = np.inf

    def goes_on(self) -> bool:
        return 0 < self._left <= self.search.evaluations_left()

    def advance(self, generation: Generation) -> Jobs | None:
        self._spend(self._try)
        self.proven = not self._left
        return self._best

    def _try(self, allowance: int) -> int:
        sequences = np.array(list(islice(self._sequences, allowance)), np.int16)
        if len(sequences):
            costs = self.search.evaluator.costs(sequences)
            if costs.min().item() < self._least:
                self._best, self._least = sequences[costs.argmin()], costs.min().item()
        self._left -= len(sequences)
        return len(sequences)
