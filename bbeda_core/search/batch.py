"""One setting on several seeds, such that Ctrl-C keeps the best so far of each."""

import threading
from collections import deque
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from typing import NamedTuple

from bbeda_core.cores import usable_cores
from bbeda_core.errors import BBEDAError
from bbeda_core.search.compiled import Ints
from bbeda_core.search.crew import Crew
from bbeda_core.search.engine import Search, checked_seed
from bbeda_core.search.params import Params
from bbeda_core.search.result import Result
from bbeda_core.search.worker import Watch, Watched

MAX_RUNS = 100_000


class Outcome(NamedTuple):
    """A run without its history. The makespan is in ticks."""

    seed: int
    makespan: int
    sequence: Ints
    chromosomes: int
    evaluations: int
    seconds: float


class Batch:
    """`new_search` makes the search for a seed, and can be pickled."""

    def __init__(
        self,
        new_search: Callable[[int], Search],
        first_seed: int,
        runs: int,
        changes: Mapping[int, Params],
    ) -> None:
        if not 1 <= runs <= MAX_RUNS:
            raise BBEDAError(f"runs must be a whole number from 1 to {MAX_RUNS:,}, not {runs}.")
        self.outcomes: list[Outcome] = []
        self.interrupted = False
        self._seeds = range(checked_seed(first_seed), checked_seed(first_seed + runs - 1) + 1)
        self._new_search, self._changes = new_search, changes
        self._waiting = deque(self._seeds)
        self._running: dict[int, Watched] = {}
        self._crew = Crew(partial(new_search, first_seed))
        self._best: Result | None = None  # Only its history is kept.
        self._lock = threading.Lock()

    def run(self, show: Callable[[float], None]) -> Result:
        """Returns the best run, and leaves all `outcomes` in order of seed."""
        # In this thread, Ctrl-C need not wait for the compiler.
        self._new_search(self._seeds[0]).warm_up()
        threads = min(usable_cores(), len(self._seeds))
        with ThreadPoolExecutor(threads) as pool:
            workers = [pool.submit(self._work, number) for number in range(threads)]
            try:
                while wait(workers, timeout=0.1).not_done:
                    show(self._progress())
            except KeyboardInterrupt:
                self._interrupt()
        for worker in workers:
            worker.result()
        if self._best is None:
            raise KeyboardInterrupt
        self.outcomes.sort(key=lambda outcome: outcome.seed)
        return self._best

    def _work(self, thread: int) -> None:
        with self._crew.place(thread, lambda: bool(self._waiting)) as make:
            while (seed := self._next_seed()) is not None:
                job = partial(_perform, self._new_search, seed, self._changes)
                self._add(make(job, partial(self._watch, seed)))

    def _next_seed(self) -> int | None:
        with self._lock:
            return self._waiting.popleft() if self._waiting else None

    def _watch(self, seed: int, search: Watched) -> None:
        self._running[seed] = search
        if self.interrupted:
            search.stop()

    def _add(self, result: Result) -> None:
        spent = result.chromosomes, result.evaluations, result.seconds
        outcome = Outcome(result.seed, result.history.latest.best, result.sequence, *spent)
        with self._lock:
            del self._running[result.seed]
            self.outcomes.append(outcome)
            self._best = min(
                self._best or result, result, key=lambda r: (r.history.latest.best, r.seed)
            )

    def _progress(self) -> float:
        under_way = sum(search.progress for search in self._running.copy().values())
        return (len(self.outcomes) + under_way) / len(self._seeds)

    def _interrupt(self) -> None:
        with self._lock:
            self.interrupted = True
            self._waiting.clear()
        for search in self._running.copy().values():
            search.stop()


def _perform(
    new_search: Callable[[int], Search], seed: int, changes: Mapping[int, Params], watch: Watch
) -> Result:
    search = new_search(seed)
    watch(search)
    return search.run(changes, partial(watch, search))
