"""Makes runs on this machine, with a thread for each core.

Between its kernels a generation runs Python, so on small instances two threads are no faster than
one. The first thread therefore computes here, and each other one drives a worker process. A worker
joins once it has started, so a short batch never waits for one.
"""

import threading
from collections.abc import Iterable
from concurrent.futures import Future
from contextlib import nullcontext, suppress
from functools import partial
from math import inf
from queue import Empty, SimpleQueue
from time import monotonic
from typing import TYPE_CHECKING, Any

from bbeda_core.experiments.pool.tasks import Chunk, CutOff, RunTask, Supervisor, Watched

if TYPE_CHECKING:
    from bbeda_core.experiments.pool.worker import Worker

HIRE_AFTER_SECONDS = 0.3
_JOBS_PER_THREAD = 32  # so that short ones do not run out while a study's file is written
_CLOSING_SECONDS = 0.5
_BUNDLE_SECONDS = 0.25  # A trip to a worker and back takes a few milliseconds.


class LocalExecutor:
    remark = ""

    def __init__(self, threads: int, task: Supervisor) -> None:
        self._most_threads, self._task = threads, task
        self._threads: list[threading.Thread] = []
        self._waiting: SimpleQueue[tuple[Future, RunTask] | None] = SimpleQueue()
        self._running: dict[Future, Watched] = {}
        self._compiled_at = inf
        self._closed, self._keep_stopped = threading.Event(), False

    @property
    def under_way(self) -> float:
        """Unfinished work, in runs."""
        return sum(search.progress for search in self._running.copy().values())

    def room(self) -> int:
        """How many jobs to hand over at one time."""
        return _JOBS_PER_THREAD * self._most_threads

    def submit(self, job: RunTask) -> Future:
        self._waiting.put((future := Future[Any](), job))
        if len(self._threads) < self._most_threads:
            # Daemons, since one that is compiling cannot be stopped and must not delay Ctrl-C.
            arguments = job, bool(self._threads)
            self._threads.append(threading.Thread(target=self._work, args=arguments, daemon=True))
            self._threads[-1].start()
        return future

    def values_of(self, futures: Iterable[Future]) -> list[Any]:
        return [future.result() for future in futures]

    def shutdown(self, pending: Iterable[Future], keep_stopped: bool) -> list[Any]:
        """Gives the last values."""
        self._keep_stopped = keep_stopped
        self._closed.set()  # First, so that a search that is stopped cannot pass for finished.
        for search in self._running.copy().values():
            search.stop()
        for _ in self._threads:
            self._waiting.put(None)
        deadline = monotonic() + _CLOSING_SECONDS
        for thread in filter(threading.Thread.is_alive, self._threads):
            thread.join(None if keep_stopped else max(0.0, deadline - monotonic()))
        return self.values_of(f for f in pending if f.done() and not f.exception())

    def _work(self, first: RunTask, elsewhere: bool) -> None:
        with self._hire(first) if elsewhere else nullcontext() as worker:
            more = 0
            while not self._closed.is_set() and (entry := self._waiting.get()):
                try:
                    with suppress(Empty), self._task.turn():
                        while entry and not self._closed.is_set():
                            more = self._finish([entry, *self._take(more)], worker)
                            entry = self._waiting.get_nowait()
                except BaseException as error:
                    if entry:
                        entry[0].set_exception(error)

    def _take(self, most: int) -> list[tuple[Future, RunTask]]:
        entries: list[tuple[Future, RunTask]] = []
        with suppress(Empty):
            while len(entries) < most:
                if (entry := self._waiting.get_nowait()) is None:
                    self._waiting.put(None)
                    break
                entries.append(entry)
        return entries

    def _finish(self, entries: list[tuple[Future, RunTask]], worker: "Worker | None") -> int:
        """Returns how many jobs like these should go along with the next."""
        began, bundle = monotonic(), Chunk([job for _, job in entries], _BUNDLE_SECONDS)
        values = self._perform(entries[0][0], bundle, worker)
        for (future, _), value in zip(entries, values, strict=False):
            future.set_result(value)
        for entry in entries[len(values) :]:
            self._waiting.put(entry)
        fitting = len(values) * _BUNDLE_SECONDS / max(monotonic() - began, 1e-3)
        return min(int(fitting), _JOBS_PER_THREAD // 2) - 1 if worker else 0

    def _hire(self, first: RunTask) -> Any:
        from bbeda_core.experiments.pool.worker import hired, idle_workers

        # Started before the kernels are on disk, each worker would compile them for itself.
        while not (idle_workers() or monotonic() - self._compiled_at >= HIRE_AFTER_SECONDS):
            if self._closed.wait(0.01):
                return nullcontext()
        return hired(first, self._closed)

    def _perform(self, future: Future, job: Chunk, worker: "Worker | None") -> Any:
        watch = partial(self._watch, future)
        try:
            value = worker.perform(job, watch) if worker else job.perform(watch)
        finally:
            self._running.pop(future, None)
        if self._closed.is_set() and not self._keep_stopped:
            raise CutOff
        return value

    def _watch(self, future: Future, search: Watched) -> None:
        if future in self._running:  # It has made a step.
            self._compiled_at = min(self._compiled_at, monotonic())
        self._running[future] = search
        if self._closed.is_set():
            if not self._keep_stopped:
                raise CutOff
            search.stop()
        self._task.checkpoint()
