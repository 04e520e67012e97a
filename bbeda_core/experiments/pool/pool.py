"""`Pool`, which makes many runs in parallel: on this machine's cores, or on a Dask cluster."""

from collections.abc import Callable, Iterable
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from itertools import islice
from math import inf
from queue import Empty, SimpleQueue
from time import monotonic
from typing import TYPE_CHECKING, Any, TypeVar

from bbeda_core.engine import Result, Search
from bbeda_core.environment import usable_cores
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.pool.local import LocalExecutor
from bbeda_core.experiments.pool.tasks import RunTask, Supervisor
from bbeda_core.progress import duration_text

if TYPE_CHECKING:
    from bbeda_core.experiments.pool.cluster import ClusterExecutor

MAX_WORKERS = 1_024
_POLL_SECONDS = 0.1
_TIME_LEFT_AFTER_SECONDS = 2  # of progress, before the time left is reported

T = TypeVar("T")


class Pool:
    """Makes runs on `workers` cores (default: all), or through the Dask `scheduler` at an address.

    The results are the same either way. A run over `longest_run` seconds fails the whole batch.
    """

    def __init__(
        self,
        workers: int | None = None,
        scheduler: str | None = None,
        supervisor: Supervisor | None = None,
        longest_run: float = inf,
    ) -> None:
        if workers is not None and not 1 <= workers <= MAX_WORKERS:
            raise BBEDAError(f"workers must be from 1 to {MAX_WORKERS:,}, not {workers}.")
        self.cores = 1 if workers == 1 else min(workers or MAX_WORKERS, usable_cores())
        self.scheduler, self.supervisor = scheduler, supervisor or Supervisor()
        self.longest_run = longest_run
        self._first: tuple[float, float] | None = None  # the first share reported, and its time

    @property
    def cancelled(self) -> bool:
        return self.supervisor.stopping.is_set()

    def map(
        self, new_search: Callable[[Any], Search], items: Iterable[Any], keep: Callable[[Result], T]
    ) -> list[T]:
        """Return `keep` of each item's run, in order; if cancelled, only of the finished runs."""

        def run(place: int, search: Search, after_step: Callable[[], None]) -> tuple[int, T]:
            return place, keep(search.run(after_step=after_step))

        tasks = [RunTask(partial(new_search, x), partial(run, n)) for n, x in enumerate(items)]
        kept: dict[int, T] = {}
        self.run_tasks(tasks, kept.update, lambda: (len(kept), len(tasks)))
        return [kept[place] for place in sorted(kept)]

    def run_tasks(
        self,
        tasks: Iterable[RunTask],
        add: Callable[[list[Any]], object],
        counts: Callable[[], tuple[int, int]],
        keep_stopped: bool = False,
    ) -> None:
        """Run the tasks, and pass their values to `add` as they come; after Ctrl-C, some twice.

        `counts` returns the runs that are done, and their total. Cancelling, Ctrl-C or a failure
        drops the runs under way or, with `keep_stopped`, adds them with their best so far.
        """
        waiting = (task._replace(time_limit=self.longest_run) for task in tasks)
        executor = self._executor()
        pending: set[Future] = set()
        ended: SimpleQueue[Future] = SimpleQueue()
        try:
            while not self.cancelled:
                for task in islice(waiting, max(0, executor.capacity() - len(pending))):
                    pending.add(future := executor.submit(task))
                    future.add_done_callback(ended.put)
                if not pending:
                    break
                done = _drain(ended)
                if self.cancelled:
                    break
                add(executor.values_of(done))
                pending.difference_update(done)
                self._report(*counts(), executor.under_way, executor.note)
        finally:
            add(executor.shutdown(pending, keep_stopped))

    def _executor(self) -> "LocalExecutor | ClusterExecutor":
        if not self.scheduler:
            return LocalExecutor(self.cores, self.supervisor)
        from bbeda_core.experiments.pool.cluster import ClusterExecutor

        return ClusterExecutor(self.scheduler)

    def _report(self, done: int, total: int, under_way: float, note: str) -> None:
        share, now = min(1.0, (done + under_way) / total), monotonic()
        if self._first is None or share <= self._first[0]:
            self._first = share, now  # The clock starts once compiling and connecting are over.
        elif not note and now - self._first[1] > _TIME_LEFT_AFTER_SECONDS:
            pace = (now - self._first[1]) / (share - self._first[0])
            note = f", {duration_text(pace * (1 - share))} left"
        self.supervisor.report(share, f"{done:,} of {total:,} runs{note}")


def _drain(queue: SimpleQueue[T]) -> list[T]:
    """Return all that a queue holds, after waiting a moment for the first item."""
    items: list[T] = []
    with suppress(Empty):
        items.append(queue.get(timeout=_POLL_SECONDS))
        while True:
            items.append(queue.get_nowait())
    return items
