"""Worker processes, which all pools of this process share.

loky starts one without running the main script again, which in the app is a page. Three numbers in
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
from bbeda_core.experiments.pool.tasks import Chunk, Monitor, RunHandle, RunTask
from bbeda_core.user_code import FILE_VERSIONS

IDLE_SECONDS = 60  # after which a worker's process ends; the next task starts another
_POLL_SECONDS, _STOPPING_SECONDS = 0.05, 0.2
_PROGRESS, _PAUSED, _STOPPED = range(3)  # places in the shared memory

_workers: dict["Worker", bool] = {}  # whether each is reserved
_lock = threading.Lock()


@dataclass
class _RunProxy:
    """What a monitor sees of a run in a worker."""

    progress: float = 0.0
    stopped: bool = False

    def stop(self) -> None:
        self.stopped = True


class Worker:
    """A process in a loky pool of its own, so that its death fails no other worker's task."""

    def __init__(self) -> None:
        self._pool = _new_pool()
        self._memory = SharedMemory(create=True, size=24)
        self._shared = np.ndarray(3, float, self._memory.buf)
        self.plugin_versions = FILE_VERSIONS.copy()  # It may import their modules, and keep them.

    def submit(self, task: RunTask | Chunk) -> Future:
        """Send a task to the process, or to a new one if it has died."""
        self._shared[:] = 0
        with suppress(loky.BrokenProcessPool):
            return self._pool.submit(_run_in_worker, os.getpid(), self._memory.name, task)
        self._pool = _new_pool()
        return self._pool.submit(_run_in_worker, os.getpid(), self._memory.name, task)

    def run(self, task: RunTask | Chunk, monitor: Monitor) -> Any:
        """Run a task in the worker, which pauses whenever `monitor` waits, and return its value.

        A task that fails there is run again in this process, which also shows why it fails.
        """
        monitor(proxy := _RunProxy())
        try:
            future = self.submit(task)
        except (RuntimeError, OSError):  # No process can be started.
            self.stop()
            return task.run(monitor)
        try:
            while not wait([future], _POLL_SECONDS).done:
                proxy.progress, self._shared[_PAUSED] = self._shared[_PROGRESS], True
                monitor(proxy)
                self._shared[[_PAUSED, _STOPPED]] = False, proxy.stopped
        except BaseException:
            # A process is slow to start, so it is kept if its run stops soon.
            self._shared[[_PAUSED, _STOPPED]] = False, True
            if not wait([future], _STOPPING_SECONDS).done:
                self.stop()
            raise
        if isinstance(future.exception(), BBEDAError | None):
            return future.result()
        return task.run(monitor)

    def stop(self, only_if_idle: bool = False) -> None:
        """Kill the process and free the shared memory."""
        with _lock:
            if not (only_if_idle and _workers.get(self)) and _workers.pop(self, None) is not None:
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
def reserved_worker(first: RunTask, closed: threading.Event) -> Iterator[Worker | None]:
    """Reserve an idle or new worker, and yield it once it has loaded the kernels of `first`.

    Yield None if no core is left, if no process will start, or if `closed` is set before then.
    """
    worker, ready = None, Future[None]()
    with suppress(RuntimeError, OSError):
        for outdated in (w for w in idle_workers() if w.plugin_versions != FILE_VERSIONS):
            outdated.stop(only_if_idle=True)
        with _lock:
            if (idle := idle_workers()) or len(_workers) < usable_cores() - 1:
                _workers[worker := idle[0] if idle else Worker()] = True
        if worker:
            ready = worker.submit(first._replace(run_search=lambda search, _: search.warm_up()))
            _stop_workers_at_exit()
            while not (ready.done() or closed.wait(0.005)):
                pass
    try:
        yield worker if ready.done() and not ready.exception() else None
    finally:
        with _lock:
            if worker in _workers:
                _workers[worker] = False


def idle_workers() -> list[Worker]:
    return [worker for worker, reserved in _workers.copy().items() if not reserved]


def stop_workers() -> None:
    """Kill all worker processes, busy or not."""
    for worker in list(_workers):
        worker.stop()


@cache
def _stop_workers_at_exit() -> None:
    # loky registers a hook here that waits for busy or starting workers, and ours must run before
    # it. The public `atexit` is too late: its hooks run after all of these.
    threading._register_atexit(stop_workers)  # type: ignore[attr-defined]


# What follows runs in the worker.

_current: list[RunHandle] = []  # the run under way, if any


def _run_in_worker(parent: int, memory_name: str, task: RunTask | Chunk) -> Any:
    shared = _attach(parent, memory_name)

    def monitor(run: RunHandle) -> None:
        _current[:], shared[_PROGRESS] = [run], run.progress
        while shared[_PAUSED]:
            sleep(0.002)
        if shared[_STOPPED]:
            run.stop()

    try:
        return task.run(monitor)
    finally:
        _current.clear()


@cache
def _attach(parent: int, memory_name: str) -> np.ndarray:
    """Open the shared memory and start the watchdog thread, once in each worker."""

    def watchdog() -> None:
        """Pass on a stop, even within a generation, and end this process when its parent ends."""
        with suppress(psutil.Error):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                sleep(_POLL_SECONDS)
                for run in _current[:]:
                    if memory.buf and shared[_STOPPED]:  # Naming `memory` keeps it open.
                        run.stop()
        os._exit(0)

    try:
        memory = SharedMemory(memory_name)
    except OSError:  # It has gone with the parent.
        os._exit(0)
    shared = np.ndarray(3, float, memory.buf)
    threading.Thread(target=watchdog, daemon=True).start()
    return shared
