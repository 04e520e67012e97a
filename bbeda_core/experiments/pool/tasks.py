"""One of many runs, in a form that can travel, and those who follow it."""

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from math import inf
from time import monotonic
from typing import Any, NamedTuple, Protocol

from bbeda_core.engine.search import Search
from bbeda_core.errors import BBEDAError


class Watched(Protocol):
    """A search, here or in another process."""

    @property
    def progress(self) -> float: ...

    def stop(self) -> None: ...


Watch = Callable[[Watched], object]


class CutOff(Exception):
    """Ends a run that is no longer wanted."""


class RunTask(NamedTuple):
    """`carry_out(search, after_step)` steps to the end, and gives what is to be kept."""

    new_search: Callable[[], Search]
    carry_out: Callable[[Search, Callable[[], None]], Any]
    longest: float = inf  # seconds

    def perform(self, watch: Watch) -> Any:
        """The search's clock stands still in `watch`, which may wait or raise."""
        search = self.new_search()

        def after_step() -> None:
            if search.seconds > self.longest and not search.finished:
                raise BBEDAError(
                    f"A run on {search.instance.name} went past this server's limit of "
                    f"{self.longest / 60:g} minutes. Give it a smaller budget."
                )
            watch(search)

        watch(search)
        return self.carry_out(search, after_step)


class Chunk(NamedTuple):
    """Short jobs that share one trip to a worker."""

    jobs: list[RunTask]
    seconds: float  # after which no further one is begun

    def perform(self, watch: Watch) -> list[Any]:
        """The values of the first few, and at least of one."""
        deadline, values = monotonic() + self.seconds, []
        for job in self.jobs:
            values.append(job.perform(watch))
            if monotonic() > deadline:
                break
        return values


class Supervisor:
    """Follows the work, may cancel it, and shares out the cores; this one has them to itself."""

    def __init__(self, report: Callable[[float, str], None] | None = None) -> None:
        self.stopping = threading.Event()
        self._report = report

    def report(self, progress: float, note: str = "") -> None:
        if self._report:
            self._report(progress, note)

    def turn(self) -> AbstractContextManager[None]:
        """Held by each thread while it computes."""
        return nullcontext()

    def on_cancel(self, hook: Callable[[], object]) -> None:
        """Not needed where Ctrl-C interrupts the work itself."""

    def checkpoint(self) -> None:
        """May wait for the next turn, and may raise once `stopping` is set."""
