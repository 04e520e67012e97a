"""The one way to make many runs: on this machine's cores, or on a Dask cluster."""

from collections.abc import Callable, Iterable
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from itertools import islice
from math import inf
from queue import Empty, SimpleQueue
from time import monotonic
from typing import TYPE_CHECKING, Any, TypeVar

from bbeda_core.engine.result import Result
from bbeda_core.engine.search import Search
from bbeda_core.environment import usable_cores
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.pool.local import LocalExecutor
from bbeda_core.experiments.pool.tasks import RunTask, Supervisor
from bbeda_core.progress import duration_text

if TYPE_CHECKING:
    from bbeda_core.experiments.pool.cluster import ClusterExecutor

MAX_WORKERS = 1_024
_POLL_SECONDS = 0.1
_PACING_SECONDS = 2  # of progress, before the time left is given

T = TypeVar("T")


class Pool:
    """The results are the same wherever the runs are made."""

    def __init__(
        self,
        workers: int | None = None,
        scheduler: str | None = None,
        task: Supervisor | None = None,
        longest_run: float = inf,
    ) -> None:
        if workers is not None and not 1 <= workers <= MAX_WORKERS:
            raise BBEDAError(f"workers must be from 1 to {MAX_WORKERS:,}, not {workers}.")
        self.cores = 1 if workers == 1 else min(workers or MAX_WORKERS, usable_cores())
        self.scheduler, self.task = scheduler, task or Supervisor()
        self.longest_run = longest_run  # in seconds; a run that takes longer fails them all
        self._first: tuple[float, float] | None = None  # the share done, and when

    @property
    def cancelled(self) -> bool:
        return self.task.stopping.is_set()

    def map(
        self, new_search: Callable[[Any], Search], items: Iterable[Any], keep: Callable[[Result], T]
    ) -> list[T]:
        """`keep` of each item's run, in their order; if cancelled, of those that had finished."""

        def carry_out(place: int, search: Search, after_step: Callable[[], None]) -> tuple[int, T]:
            return place, keep(search.run(after_step=after_step))

        jobs = [RunTask(partial(new_search, x), partial(carry_out, n)) for n, x in enumerate(items)]
        kept: dict[int, T] = {}
        self.make(jobs, kept.update, lambda: (len(kept), len(jobs)))
        return [kept[place] for place in sorted(kept)]

    def make(
        self,
        jobs: Iterable[RunTask],
        add: Callable[[list[Any]], object],
        tally: Callable[[], tuple[int, int]],
        keep_stopped: bool = False,
    ) -> None:
        """Hand the jobs' values to `add` as they come; Ctrl-C may make it see some twice.

        `tally` gives the runs that are done, and those in all. Cancelling, Ctrl-C or a failure
        drops the runs under way or, with `keep_stopped`, adds them with their best so far.
        """
        waiting = (job._replace(longest=self.longest_run) for job in jobs)
        executor = self._executor()
        pending: set[Future] = set()
        ended: SimpleQueue[Future] = SimpleQueue()
        try:
            while not self.cancelled:
                for job in islice(waiting, max(0, executor.room() - len(pending))):
                    pending.add(future := executor.submit(job))
                    future.add_done_callback(ended.put)
                if not pending:
                    break
                done = _drain(ended)
                if self.cancelled:
                    break
                add(executor.values_of(done))
                pending.difference_update(done)
                self._report(*tally(), executor.under_way, executor.remark)
        finally:
            add(executor.shutdown(pending, keep_stopped))

    def _executor(self) -> "LocalExecutor | ClusterExecutor":
        if not self.scheduler:
            return LocalExecutor(self.cores, self.task)
        from bbeda_core.experiments.pool.cluster import ClusterExecutor

        return ClusterExecutor(self.scheduler)

    def _report(self, done: int, total: int, under_way: float, remark: str) -> None:
        share, now = min(1.0, (done + under_way) / total), monotonic()
        if self._first is None or share <= self._first[0]:
            self._first = share, now  # The clock starts once compiling and connecting are over.
        elif not remark and now - self._first[1] > _PACING_SECONDS:
            pace = (now - self._first[1]) / (share - self._first[0])
            remark = f", {duration_text(pace * (1 - share))} left"
        self.task.report(share, f"{done:,} of {total:,} runs{remark}")


def _drain(queue: SimpleQueue[T]) -> list[T]:
    """All that a queue holds, after waiting a moment for the first."""
    items: list[T] = []
    with suppress(Empty):
        items.append(queue.get(timeout=_POLL_SECONDS))
        while True:
            items.append(queue.get_nowait())
    return items
