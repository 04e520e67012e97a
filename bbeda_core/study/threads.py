"""Makes a study's runs on this machine's cores, with a thread for each."""

import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import Protocol, TypeVar

from bbeda_core.search.crew import Crew, Perform
from bbeda_core.search.worker import Watched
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
        self._searches: dict[RunKey, Watched] = {}
        self._outcomes: SimpleQueue[Run | None] = SimpleQueue()
        self._failure: BaseException | None = None
        self._closed = False
        first = study.settings[keys[0].setting], study.design.cases[keys[0].case], keys[0].seed
        self._crew = Crew(partial(new_search, *first))
        # Daemons, since a thread that is compiling cannot be stopped and must not delay Ctrl-C.
        self._threads = [
            threading.Thread(target=self._work, args=[number], name="bbeda-study", daemon=True)
            for number in range(min(threads, len(keys)))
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

    def _work(self, thread: int) -> None:
        try:
            with self._crew.place(thread, self._has_work) as make, self._task.turn():
                while key := self._next_key():
                    self._outcomes.put(self._perform(key, make))
        except BaseException as error:
            if not (self._closed or self._task.stopping.is_set()):
                self._failure = error
            self._outcomes.put(None)  # Wakes the collector.

    def _has_work(self) -> bool:
        return bool(self._waiting) and not self._closed

    def _next_key(self) -> RunKey | None:
        with suppress(IndexError):
            return None if self._closed else self._waiting.popleft()
        return None

    def _perform(self, key: RunKey, make: Perform) -> Run:
        setting, case = self._study.settings[key.setting], self._study.design.cases[key.case]

        def watch(search: Watched) -> None:
            self._searches[key] = search
            if self._closed:
                raise CutOff
            check_duration(search, case, self._longest)
            self._task.checkpoint()

        try:
            run: Run = make(partial(perform, key, setting, case), watch)
        finally:
            self._searches.pop(key, None)
        if self._closed:  # A worker may have been stopped since its last report.
            raise CutOff
        return run


def drain(queue: SimpleQueue[T], timeout: float) -> list[T]:
    """All that a queue holds, after waiting so long for the first."""
    items: list[T] = []
    with suppress(Empty):
        items.append(queue.get(timeout=timeout))
        while True:
            items.append(queue.get_nowait())
    return items
