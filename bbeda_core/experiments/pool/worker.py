"""A process that makes runs for this one.

loky starts it without running the main script again, which in the app is a page. Three numbers in
shared memory let us follow, pause and stop its run, as we would a thread's.
"""

import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from multiprocessing.shared_memory import SharedMemory
from time import sleep
from typing import Any

import loky
import numpy as np
import psutil

from bbeda_core.environment import usable_cores
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.pool.tasks import Chunk, RunTask, Watch, Watched

IDLE_SECONDS = 60
_SLICE_SECONDS = 0.05
_PROGRESS, _PAUSED, _STOPPED = range(3)

_workers: dict["Worker", bool] = {}  # of this whole process, and whether each is taken
_lock = threading.Lock()


@dataclass
class _Report:
    progress: float = 0.0
    stopped: bool = False

    def stop(self) -> None:
        self.stopped = True


class Worker:
    """A pool of one, so that a process that is killed costs no other its run."""

    def __init__(self) -> None:
        self._pool = _new_pool()
        self._memory = SharedMemory(create=True, size=24)
        self._board = np.ndarray(3, float, self._memory.buf)

    def submit(self, job: RunTask | Chunk) -> Future:
        self._board[:] = 0
        with suppress(loky.BrokenProcessPool):
            return self._pool.submit(_serve, os.getpid(), self._memory.name, job)
        self._pool = _new_pool()
        return self._pool.submit(_serve, os.getpid(), self._memory.name, job)

    def perform(self, job: RunTask | Chunk, watch: Watch) -> Any:
        """A run that fails there is made again here, which also shows why it fails."""
        watch(report := _Report())
        try:
            future = self.submit(job)
        except (RuntimeError, OSError):  # No process can be had.
            self.end()
            return job.perform(watch)
        try:
            while not wait([future], _SLICE_SECONDS).done:
                report.progress, self._board[_PAUSED] = self._board[_PROGRESS], True
                watch(report)
                self._board[[_PAUSED, _STOPPED]] = False, report.stopped
        except BaseException:
            self.end()
            raise
        if isinstance(future.exception(), BBEDAError | None):
            return future.result()
        return job.perform(watch)

    def end(self) -> None:
        with _lock:
            if _workers.pop(self, None) is not None:
                self._pool.shutdown(kill_workers=True)
                self._memory.unlink()


def _new_pool() -> loky.ProcessPoolExecutor:
    return loky.ProcessPoolExecutor(
        1,
        timeout=IDLE_SECONDS,
        initializer=signal.signal,  # Ctrl-C is ours to handle, even while the worker imports.
        initargs=(signal.SIGINT, signal.SIG_IGN),
        env={"LOKY_MAX_MEMORY_LEAK_SIZE": "1e12"},  # A large run is no leak.
    )


@contextmanager
def hired(first: RunTask, closed: threading.Event) -> Iterator[Worker | None]:
    """A worker that has loaded that job's kernels; None if no core is left, or none will start."""
    worker, ready = None, Future[None]()
    with suppress(RuntimeError, OSError), _lock:
        if (idle := idle_workers()) or len(_workers) < usable_cores() - 1:
            _workers[worker := idle[0] if idle else Worker()] = True
    with suppress(RuntimeError, OSError):
        if worker:
            ready = worker.submit(first._replace(carry_out=lambda search, _: search.warm_up()))
            _dismiss_at_exit()
            while not (ready.done() or closed.wait(0.005)):
                pass
    try:
        yield worker if ready.done() and not ready.exception() else None
    finally:
        with _lock:
            if worker in _workers:
                _workers[worker] = False


def idle_workers() -> list[Worker]:
    return [worker for worker, taken in _workers.copy().items() if not taken]


def dismiss_workers() -> None:
    for worker in list(_workers):
        worker.end()


@cache
def _dismiss_at_exit() -> None:
    """Ahead of loky's own hook, which would wait for a worker that is still starting."""
    threading._register_atexit(dismiss_workers)  # type: ignore[attr-defined]


# What follows runs in the worker.

_current: list[Watched] = []


def _serve(parent: int, memory_name: str, job: RunTask | Chunk) -> Any:
    board = _attach(parent, memory_name)

    def watch(search: Watched) -> None:
        _current[:], board[_PROGRESS] = [search], search.progress
        while board[_PAUSED]:
            sleep(0.002)

    try:
        return job.perform(watch)
    finally:
        _current.clear()


@cache
def _attach(parent: int, memory_name: str) -> np.ndarray:
    def guard() -> None:
        """Reaches into a generation to stop it, and ends this process with its parent."""
        with suppress(psutil.Error):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                sleep(_SLICE_SECONDS)
                for search in _current[:]:
                    if memory.buf and board[_STOPPED]:
                        search.stop()
        os._exit(0)

    try:
        memory = SharedMemory(memory_name)
    except OSError:  # It has gone with the parent.
        os._exit(0)
    board = np.ndarray(3, float, memory.buf)
    threading.Thread(target=guard, daemon=True).start()
    return board
