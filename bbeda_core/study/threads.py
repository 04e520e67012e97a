"""Makes a study's runs on local threads, side by side because the kernels release the GIL."""

import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from queue import Empty, SimpleQueue
from typing import Protocol, TypeVar

from bbeda_core.search.engine import Search
from bbeda_core.study.design import RunKey
from bbeda_core.study.record import Run, check_duration, new_search, perform
from bbeda_core.study.study import Study

_CLOSING_SECONDS = 0.5

T = TypeVar("T")


class Supervisor(Protocol):
    """Whoever follows the work, may cancel it, and shares out the cores."""

    stopping: threading.Event

    def report(self, progress: float, note: str = "") -> None: ...

    def turn(self) -> AbstractContextManager[None]:
        """Held by each thread while it computes."""

    def on_cancel(self, interrupt: Callable[[], object]) -> None: ...

    def checkpoint(self) -> None:
        """May wait for the next turn, and may raise once `stopping` is set."""


class CutOff(Exception):
    """Ends a run that is no longer wanted."""


class ThreadPool:
    remark = ""

    def __init__(
        self, study: Study, keys: list[RunKey], threads: int, task: Supervisor, longest: float
    ) -> None:
        self._study, self._task, self._longest = study, task, longest
        self._waiting = deque(keys)
        self._searches: dict[RunKey, Search] = {}
        self._outcomes: SimpleQueue[Run | None] = SimpleQueue()
        self._failure: BaseException | None = None
        self._closed = False
        # Daemons, since a thread that is compiling cannot be stopped and must not delay Ctrl-C.
        self._threads = [
            threading.Thread(target=self._work, name="bbeda-study", daemon=True)
            for _ in range(min(threads, len(keys)))
        ]
        for thread in self._threads:
            thread.start()

    @property
    def under_way(self) -> float:
        return sum(search.progress for search in self._searches.copy().values())

    def collect(self, timeout: float) -> list[Run]:
        if self._failure:
            raise self._failure
        return [run for run in drain(self._outcomes, timeout) if run]

    def close(self) -> list[Run]:
        self._closed = True  # First, so that a search that is stopped cannot pass for finished.
        for search in self._searches.copy().values():
            search.stop()
        deadline = time.monotonic() + _CLOSING_SECONDS
        for thread in self._threads:
            thread.join(max(0.0, deadline - time.monotonic()))
        return [run for run in drain(self._outcomes, 0) if run]

    def _work(self) -> None:
        try:
            with self._task.turn():
                while key := self._next_key():
                    self._outcomes.put(self._perform(key))
        except BaseException as error:
            if not (self._closed or self._task.stopping.is_set()):
                self._failure = error
            self._outcomes.put(None)  # Wakes the collector.

    def _next_key(self) -> RunKey | None:
        with suppress(IndexError):
            return self._waiting.popleft()
        return None

    def _perform(self, key: RunKey) -> Run:
        setting, case = self._study.settings[key.setting], self._study.design.cases[key.case]
        search = self._searches[key] = new_search(setting, case, key.seed)
        try:
            self._between_steps(search)
            return perform(key, search, lambda: self._between_steps(search))
        finally:
            del self._searches[key]

    def _between_steps(self, search: Search) -> None:
        if self._closed:
            raise CutOff
        check_duration(search, self._longest)
        self._task.checkpoint()


def drain(queue: SimpleQueue[T], timeout: float) -> list[T]:
    """All that a queue holds, after waiting so long for the first."""
    items: list[T] = []
    with suppress(Empty):
        items.append(queue.get(timeout=timeout))
        while True:
            items.append(queue.get_nowait())
    return items
