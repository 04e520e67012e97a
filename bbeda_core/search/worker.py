"""A process that makes runs for this one, and the way to talk to it.

The two exchange pickles over the worker's standard streams. The worker reports after each slice
of a run and waits to be told to go on, so its parent can pause it just as it would a thread.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from queue import SimpleQueue
from time import monotonic
from typing import Any, Protocol, TypeVar

T = TypeVar("T")

_SLICE_SECONDS = 0.05
_GO_ON, _STOP = "go on", "stop"
_REPORT, _DONE = "report", "done"
# Not multiprocessing, which would run the parent's main script again: in the app, that is a page.
_PROGRAM = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


class Watched(Protocol):
    """A search, as whoever follows it sees it."""

    seconds: float

    @property
    def progress(self) -> float: ...

    @property
    def finished(self) -> bool: ...

    def stop(self) -> None: ...


Watch = Callable[[Watched], object]
Job = Callable[[Watch], T]  # Makes one run, and calls the watch before it and after every step.


class WorkerLost(Exception):
    """The process has ended, or its job has failed."""


@dataclass
class _Report:
    seconds: float
    progress: float
    finished: bool
    stop: Callable[[], None]


class Worker:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-c", _PROGRAM, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # Ctrl-C is for the parent to handle.
        )
        self._sending = threading.RLock()
        self._job: object = None

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def perform(self, job: Job[T], watch: Watch) -> T:
        """If `watch` raises, the worker is ended with its run."""
        ticket = self._job = object()

        def stop() -> None:
            with self._sending, suppress(WorkerLost):
                if self._job is ticket:
                    self._send(_STOP)

        try:
            self._send(job)
            while (message := self._receive())[0] == _REPORT:
                seconds, progress, finished = message[1]
                watch(_Report(seconds, progress, finished, stop))
                self._send(_GO_ON)
        except BaseException:
            self.end()
            raise
        finally:
            with self._sending:
                self._job = None
        return message[1]

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with suppress(OSError):
                pipe.close()

    def _send(self, message: object) -> None:
        assert self._process.stdin
        try:
            with self._sending:
                self._process.stdin.write(pickle.dumps(message))
                self._process.stdin.flush()
        except (OSError, ValueError) as error:
            raise WorkerLost from error

    def _receive(self) -> tuple[str, Any]:
        assert self._process.stdout
        try:
            return pickle.load(self._process.stdout)
        except (OSError, ValueError, EOFError, pickle.UnpicklingError) as error:
            raise WorkerLost from error


def serve() -> None:
    """The worker's main. Any failure ends it: the parent then makes that run, and sees why."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent, sys.stdout = sys.stdout.buffer, sys.stderr
    orders: SimpleQueue[Any] = SimpleQueue()
    search: Watched | None = None
    reported = 0.0

    def listen() -> None:
        try:
            while True:
                if (order := pickle.load(sys.stdin.buffer)) != _STOP:
                    orders.put(order)
                elif search:
                    search.stop()
        finally:
            os._exit(0)  # The parent is gone.

    def send(kind: str, content: object) -> None:
        parent.write(pickle.dumps((kind, content)))
        parent.flush()

    def watch(watched: Watched) -> None:
        nonlocal search, reported
        if watched is not search or monotonic() - reported >= _SLICE_SECONDS:
            search = watched
            send(_REPORT, (watched.seconds, watched.progress, watched.finished))
            orders.get()
            reported = monotonic()

    threading.Thread(target=listen, daemon=True).start()
    try:
        while True:
            send(_DONE, orders.get()(watch))
    finally:
        os._exit(1)
