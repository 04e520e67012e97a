"""Lets the threads of a batch of runs use a core each.

Between its kernels a generation runs Python, so on small instances two threads are no faster than
one. The first thread therefore computes here, and each other one drives a worker process. A worker
joins once it has started, so a short batch never waits for one.
"""

import atexit
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from time import monotonic, sleep
from typing import Any

from bbeda_core.cores import usable_cores
from bbeda_core.search.engine import Search
from bbeda_core.search.worker import Job, Watch, Watched, Worker, WorkerLost

HIRE_AFTER_SECONDS = 0.3
IDLE_SECONDS = 60
_LOOK_SECONDS = 0.01

Perform = Callable[[Job[Any], Watch], Any]


@dataclass(eq=False)
class _Hand:
    worker: Worker
    ready: threading.Event = field(default_factory=threading.Event)
    dismissal: threading.Timer | None = None  # while it is idle


_hands: list[_Hand] = []  # of this whole process
_lock = threading.Lock()


class Crew:
    """`first_search` can be pickled, and makes a search whose kernels the workers should load."""

    def __init__(self, first_search: Callable[[], Search]) -> None:
        self._first_search = first_search
        self._compiled_at: float | None = None

    @contextmanager
    def place(self, thread: int, wanted: Callable[[], bool]) -> Iterator[Perform]:
        """How that thread makes its runs. It waits for a worker only while work is `wanted`."""
        hand = self._find_hand(wanted) if thread else None
        if hand is None:
            yield self._here
            return
        try:
            while wanted() and not hand.ready.wait(_LOOK_SECONDS):
                pass
            yield partial(self._there, hand.worker)
        finally:
            _rest(hand)

    def _here(self, job: Job[Any], watch: Watch) -> Any:
        def noting(search: Watched) -> None:
            if search.seconds and self._compiled_at is None:
                self._compiled_at = monotonic()
            watch(search)

        return job(noting)

    def _there(self, worker: Worker, job: Job[Any], watch: Watch) -> Any:
        with suppress(WorkerLost):
            return worker.perform(job, watch)
        return self._here(job, watch)

    def _find_hand(self, wanted: Callable[[], bool]) -> _Hand | None:
        """None if every core has a busy worker already, or none can be started."""
        while wanted():
            with _lock:
                _hands[:] = [hand for hand in _hands if hand.worker.alive]
                for hand in _hands:
                    if hand.dismissal:
                        hand.dismissal.cancel()
                        hand.dismissal = None
                        return hand
                if len(_hands) >= usable_cores() - 1 or not sys.executable:
                    return None
                # Hired earlier, each worker would compile the kernels for itself.
                if self._compiled_at and monotonic() - self._compiled_at >= HIRE_AFTER_SECONDS:
                    return self._hire()
            sleep(_LOOK_SECONDS)
        return None

    def _hire(self) -> _Hand | None:
        try:
            hand = _Hand(Worker())
        except OSError:
            return None
        _hands.append(hand)
        threading.Thread(target=self._prepare, args=[hand], daemon=True).start()
        return hand

    def _prepare(self, hand: _Hand) -> None:
        try:
            with suppress(WorkerLost):
                hand.worker.perform(partial(_load_kernels, self._first_search), lambda _: None)
        finally:
            hand.ready.set()


def _load_kernels(new_search: Callable[[], Search], _: Watch) -> None:
    new_search().warm_up()


def _rest(hand: _Hand) -> None:
    """Keep the worker for the next batch, for a while."""

    def dismiss() -> None:
        with _lock:
            if hand.dismissal is timer:
                hand.worker.end()

    timer = threading.Timer(IDLE_SECONDS, dismiss)
    timer.daemon = True
    with _lock:
        hand.dismissal = timer
        timer.start()


@atexit.register
def dismiss_workers() -> None:
    with _lock:
        while _hands:
            _hands.pop().worker.end()
