"""One setting on several seeds, such that Ctrl-C keeps the best so far of each."""

import threading
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from typing import NamedTuple

from bbeda_core.cores import usable_cores
from bbeda_core.errors import BBEDAError
from bbeda_core.search.compiled import Ints
from bbeda_core.search.engine import Search, checked_seed
from bbeda_core.search.params import Params
from bbeda_core.search.result import Result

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
        self._waiting = iter(self._seeds)
        self._running: set[Search] = set()
        self._best: Result | None = None  # Only its history is kept.
        self._lock = threading.Lock()

    def run(self, show: Callable[[float], None]) -> Result:
        """Returns the best run, and leaves all `outcomes` in order of seed."""
        # In this thread, Ctrl-C need not wait for the compiler.
        self._new_search(self._seeds[0]).warm_up()
        threads = min(usable_cores(), len(self._seeds))
        with ThreadPoolExecutor(threads) as pool:
            workers = [pool.submit(self._work) for _ in range(threads)]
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

    def _work(self) -> None:
        while search := self._start_next():
            result = search.run(self._changes)
            ticks = result.history.latest.best
            spent = result.chromosomes, result.evaluations, result.seconds
            with self._lock:
                self._running.remove(search)
                self.outcomes.append(Outcome(result.seed, ticks, result.sequence, *spent))
                self._best = min(
                    self._best or result, result, key=lambda r: (r.history.latest.best, r.seed)
                )

    def _start_next(self) -> Search | None:
        with self._lock:
            seed = next(self._waiting, None)
            if seed is None or self.interrupted:
                return None
            search = self._new_search(seed)
            self._running.add(search)
            return search

    def _progress(self) -> float:
        with self._lock:
            done = len(self.outcomes) + sum(search.progress for search in self._running)
        return done / len(self._seeds)

    def _interrupt(self) -> None:
        with self._lock:
            self.interrupted = True
            for search in self._running:
                search.stop()
