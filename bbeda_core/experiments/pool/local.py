"""Runs tasks on this machine, with a thread for each core.

Between its kernels a generation runs Python, so on small instances two threads are no faster than
one. The first thread therefore computes in this process, and each other one feeds a worker process.
A worker takes tasks only once it has started, so a short batch never waits for one.
"""

import threading
from collections.abc import Iterable
from concurrent.futures import Future
from contextlib import nullcontext, suppress
from math import inf
from queue import Empty, SimpleQueue
from time import monotonic
from typing import TYPE_CHECKING, Any

from bbeda_core.experiments.pool.tasks import Chunk, RunCancelled, RunHandle, RunTask, Supervisor

if TYPE_CHECKING:
    from bbeda_core.experiments.pool.worker import Worker

WORKER_DELAY_SECONDS = 0.3  # from the first step until workers are started
_TASKS_PER_THREAD = 32  # so that short ones do not run out while a study's file is written
_SHUTDOWN_SECONDS = 0.5
_CHUNK_SECONDS = 0.25  # A trip to a worker and back takes a few milliseconds.

_Entry = tuple[Future, RunTask]


class LocalExecutor:
    """A queue of tasks, and the threads that work it off."""

    note = ""  # for the progress report

    def __init__(self, threads: int, supervisor: Supervisor) -> None:
        self._most_threads, self._supervisor = threads, supervisor
        self._threads: list[threading.Thread] = []
        self._queue: SimpleQueue[_Entry | None] = SimpleQueue()  # None only wakes a thread.
        self._running: dict[Future, RunHandle] = {}
        self._first_step_at = inf
        self._closed, self._keep_stopped = threading.Event(), False

    @property
    def under_way(self) -> float:
        """The summed progress of the unfinished runs."""
        return sum(run.progress for run in self._running.copy().values())

    def capacity(self) -> int:
        """Return how many tasks should be pending at one time."""
        return _TASKS_PER_THREAD * self._most_threads

    def submit(self, task: RunTask) -> Future:
        self._queue.put((future := Future[Any](), task))
        if len(self._threads) < self._most_threads:
            # Daemons, since one that is compiling cannot be stopped and must not delay Ctrl-C.
            arguments = task, bool(self._threads)
            self._threads.append(threading.Thread(target=self._work, args=arguments, daemon=True))
            self._threads[-1].start()
        return future

    def values_of(self, futures: Iterable[Future]) -> list[Any]:
        return [future.result() for future in futures]

    def shutdown(self, pending: Iterable[Future], keep_stopped: bool) -> list[Any]:
        """Stop all runs, and return the values of the pending tasks that have one."""
        self._keep_stopped = keep_stopped
        self._closed.set()  # First, so that a run that is stopped cannot pass for finished.
        for run in self._running.copy().values():
            run.stop()
        for _ in self._threads:
            self._queue.put(None)
        deadline = monotonic() + _SHUTDOWN_SECONDS
        for thread in filter(threading.Thread.is_alive, self._threads):
            thread.join(None if keep_stopped else max(0.0, deadline - monotonic()))
        return self.values_of(f for f in pending if f.done() and not f.exception())

    def _work(self, first: RunTask, use_worker: bool) -> None:
        """Run tasks until shutdown, and hold a core only while there are some."""
        with self._start_worker(first) if use_worker else nullcontext() as worker:
            while entries := self._take(1, wait=True):
                try:
                    with self._supervisor.cpu_slot():
                        while entries:
                            entries = self._take(self._run_chunk(entries, worker))
                except BaseException as error:
                    if entries:
                        entries[0][0].set_exception(error)

    def _start_worker(self, first: RunTask) -> Any:
        from bbeda_core.experiments.pool.worker import idle_workers, reserved_worker

        # Started before the kernels are on disk, each worker would compile them for itself.
        while not (idle_workers() or monotonic() - self._first_step_at >= WORKER_DELAY_SECONDS):
            if self._closed.wait(0.01):
                return nullcontext()
        return reserved_worker(first, self._closed)

    def _take(self, most: int, wait: bool = False) -> list[_Entry]:
        """Return up to `most` tasks from the queue; none after shutdown."""
        entries: list[_Entry] = []
        with suppress(Empty):
            while len(entries) < most and not self._closed.is_set():
                if entry := self._queue.get(wait):
                    entries.append(entry)
        return entries

    def _run_chunk(self, entries: list[_Entry], worker: "Worker | None") -> int:
        """Run the tasks that fit in a chunk, and requeue the rest. Return the next chunk's size."""
        began, key = monotonic(), entries[0][0]
        chunk = Chunk([task for _, task in entries], _CHUNK_SECONDS)

        def monitor(run: RunHandle) -> None:
            if key in self._running:  # This is not the first call, so a step has been made.
                self._first_step_at = min(self._first_step_at, monotonic())
            self._running[key] = run
            self._raise_if_cancelled()
            if self._closed.is_set():
                run.stop()
            self._supervisor.checkpoint()

        try:
            values = worker.run(chunk, monitor) if worker else chunk.run(monitor)
        finally:
            self._running.pop(key, None)
        self._raise_if_cancelled()
        for (future, _), value in zip(entries, values, strict=False):
            future.set_result(value)
        for entry in entries[len(values) :]:
            self._queue.put(entry)
        fitting = int(len(values) * _CHUNK_SECONDS / max(monotonic() - began, 1e-3))
        return min(max(fitting, 1), _TASKS_PER_THREAD // 2) if worker else 1

    def _raise_if_cancelled(self) -> None:
        if self._closed.is_set() and not self._keep_stopped:
            raise RunCancelled
