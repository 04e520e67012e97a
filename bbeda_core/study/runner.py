"""The one runner behind sweeps, tuning, comparisons and experiments."""

import threading
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from math import inf
from time import monotonic
from typing import Protocol

from bbeda_core.cores import usable_cores
from bbeda_core.errors import BBEDAError
from bbeda_core.study.design import RunKey
from bbeda_core.study.duration import duration_text
from bbeda_core.study.record import Run
from bbeda_core.study.study import Study
from bbeda_core.study.threads import Supervisor, ThreadPool

MAX_WORKERS = 1_024
_POLL_SECONDS = 0.1
_PACING_SECONDS = 2  # of progress, before the time left is given


class Pool(Protocol):
    """Somewhere that runs are made."""

    @property
    def under_way(self) -> float:
        """Unfinished work, in runs."""

    @property
    def remark(self) -> str:
        """What a user should know while waiting."""

    def collect(self, timeout: float) -> list[Run]:
        """The runs that have finished since the last call. Raises what a run raised."""

    def close(self) -> list[Run]:
        """Drop the runs that are under way, and give the last finished ones."""


class Alone:
    """The supervisor of work that shares its cores with nobody."""

    def __init__(self, report: Callable[[float, str], None] | None = None) -> None:
        self.stopping = threading.Event()
        self._report = report

    def report(self, progress: float, note: str = "") -> None:
        if self._report:
            self._report(progress, note)

    def turn(self) -> AbstractContextManager[None]:
        return nullcontext()

    def on_cancel(self, interrupt: Callable[[], object]) -> None:
        """Ctrl-C interrupts the work itself."""

    def checkpoint(self) -> None:
        """Nobody is waiting for a turn."""


class Runner:
    """Runs on local cores, or on the Dask cluster at `scheduler`. The results are the same."""

    def __init__(
        self,
        workers: int | None = None,
        scheduler: str | None = None,
        task: Supervisor | None = None,
        longest_run: float = inf,
    ) -> None:
        if workers is not None and not 1 <= workers <= MAX_WORKERS:
            raise BBEDAError(f"workers must be from 1 to {MAX_WORKERS:,}, not {workers}.")
        self.workers, self.scheduler = workers or usable_cores(), scheduler
        self.task = task or Alone()
        self.longest_run = longest_run  # in seconds; a run that takes longer fails the study
        self._first: tuple[float, float] | None = None  # the share done, and when

    @property
    def cores(self) -> int:
        return min(self.workers, usable_cores())

    @property
    def cancelled(self) -> bool:
        return self.task.stopping.is_set()

    def run(self, study: Study, keys: Iterable[RunKey] | None = None) -> Study:
        """Make the missing runs, of the design or among `keys`, and add each as it finishes.

        Cancelling returns early. Whatever ends it, no run that was cut off is kept.
        """
        missing = [
            key for key in (study.design.keys() if keys is None else keys) if key not in study
        ]
        if not missing or self.cancelled:
            return study
        pool, left = self._pool(study, missing), len(missing)
        finished: list[Run] = []
        try:
            while left and not self.cancelled:
                finished = pool.collect(_POLL_SECONDS)
                study.add(finished)
                left -= len(finished)
                self._report(study, pool)
        finally:
            # Ctrl-C may have come while `finished` was being written.
            study.add([run for run in finished + pool.close() if run.key not in study])
        return study

    def _report(self, study: Study, pool: Pool) -> None:
        share, now = min(1.0, (study.done + pool.under_way) / study.total), monotonic()
        remark = pool.remark
        if self._first is None or share <= self._first[0]:
            self._first = share, now  # The clock starts once compiling and connecting are over.
        elif not remark and now - self._first[1] > _PACING_SECONDS:
            pace = (now - self._first[1]) / (share - self._first[0])
            remark = f", {duration_text(pace * (1 - share))} left"
        self.task.report(share, f"{study.done:,} of {study.total:,} runs{remark}")

    def _pool(self, study: Study, keys: list[RunKey]) -> Pool:
        if self.scheduler:
            from bbeda_core.study.cluster import ClusterPool  # Dask is optional.

            return ClusterPool(study, keys, self.scheduler, self.longest_run)
        # A run that is given seconds must not share its core.
        timed = any(case.budget.kind == "seconds" for case in study.design.cases)
        threads = self.cores if timed else self.workers
        return ThreadPool(study, keys, threads, self.task, self.longest_run)


Drive = Callable[[Runner, Study], object]  # `Runner.run`, or something that calls it in rounds
