"""One setting on several seeds, such that Ctrl-C keeps the best so far of each."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from bbeda_core.engine.parameters import Params
from bbeda_core.engine.result import Result
from bbeda_core.engine.search import Search, checked_seed
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.pool.pool import Pool
from bbeda_core.experiments.pool.tasks import RunTask, Supervisor
from bbeda_core.jit import Ints

MAX_RUNS = 100_000


class Outcome(NamedTuple):
    """A run without its history. The cost is in ticks."""

    seed: int
    cost: int
    sequence: Ints
    chromosomes: int
    evaluations: int
    seconds: float


class Batch:
    """`new_search` makes the search for a seed."""

    def __init__(
        self,
        new_search: Callable[[int], Search],
        first_seed: int,
        runs: int,
        changes: Mapping[int, Params],
    ) -> None:
        if not 1 <= runs <= MAX_RUNS:
            raise BBEDAError(f"runs must be a whole number from 1 to {MAX_RUNS:,}, not {runs}.")
        self.interrupted = False
        self._seeds = range(checked_seed(first_seed), checked_seed(first_seed + runs - 1) + 1)
        self._new_search, self._changes = new_search, changes
        self._outcomes: dict[int, Outcome] = {}
        self._best: Result | None = None  # Only its history is kept.

    @property
    def outcomes(self) -> list[Outcome]:
        return [self._outcomes[seed] for seed in sorted(self._outcomes)]

    def run(self, show: Callable[[float], None]) -> Result:
        """Returns the best run."""
        seeds, carry_out = self._seeds, partial(_whole_run, self._changes)
        self._new_search(seeds[0]).warm_up()  # In this thread, Ctrl-C need not wait for it.
        jobs = (RunTask(partial(self._new_search, seed), carry_out) for seed in seeds)
        pool = Pool(1 if len(seeds) == 1 else None, task=Supervisor(lambda share, _: show(share)))
        try:
            pool.make(jobs, self._add, lambda: (len(self._outcomes), len(seeds)), keep_stopped=True)
        except KeyboardInterrupt:
            self.interrupted = True
        if self._best is None:
            raise KeyboardInterrupt
        return self._best

    def _add(self, results: list[Result]) -> None:
        for result in results:
            spent = result.chromosomes, result.evaluations, result.seconds
            best = result.history.latest.best
            self._outcomes[result.seed] = Outcome(result.seed, best, result.sequence, *spent)
            self._best = min(
                self._best or result, result, key=lambda r: (r.history.latest.best, r.seed)
            )


def _whole_run(
    changes: Mapping[int, Params], search: Search, after_step: Callable[[], None]
) -> Result:
    return search.run(changes, after_step)
