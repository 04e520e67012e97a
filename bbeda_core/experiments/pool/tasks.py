"""A run as a task that can be sent to another process, and the hooks that supervise tasks."""

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from math import inf
from time import monotonic
from typing import Any, NamedTuple, Protocol

from bbeda_core.engine import Search
from bbeda_core.errors import BBEDAError


class RunHandle(Protocol):
    """A run under way: a `Search` in this process, or a proxy for one in a worker."""

    @property
    def progress(self) -> float: ...

    def stop(self) -> None: ...


# Called before and between a run's steps. It may raise, or wait without charging the budget.
Monitor = Callable[[RunHandle], object]


class RunCancelled(Exception):
    """Raised by a monitor to end a run whose result is no longer wanted."""


class RunTask(NamedTuple):
    """One run. `run_search(search, after_step)` steps it to the end and returns what to keep."""

    new_search: Callable[[], Search]
    run_search: Callable[[Search, Callable[[], None]], Any]
    time_limit: float = inf  # in seconds

    def run(self, monitor: Monitor) -> Any:
        """Make the run in this thread, and return the value of `run_search`."""
        search = self.new_search()

        def after_step() -> None:
            if search.seconds > self.time_limit and not search.finished:
                raise BBEDAError(
                    f"A run on {search.instance.name} went past this server's limit of "
                    f"{self.time_limit / 60:g} minutes. Give it a smaller budget."
                )
            monitor(search)

        monitor(search)
        return self.run_search(search, after_step)


class Chunk(NamedTuple):
    """Short tasks that are sent to a worker together, to share the cost of sending."""

    tasks: list[RunTask]
    seconds: float

    def run(self, monitor: Monitor) -> list[Any]:
        """Run tasks, at least one, until `seconds` have passed. Return their values."""
        deadline, values = monotonic() + self.seconds, []
        for task in self.tasks:
            values.append(task.run(monitor))
            if monotonic() > deadline:
                break
        return values


class Supervisor:
    """Receives a pool's progress, and cancels its work when `stopping` is set.

    The server's subclass also shares the cores among visitors, through `cpu_slot` and `checkpoint`.
    """

    def __init__(self, report: Callable[[float, str], None] | None = None) -> None:
        self.stopping = threading.Event()
        self._report = report

    def report(self, progress: float, note: str = "") -> None:
        """Pass on the share of the work that is done, with a few words for the user."""
        if self._report:
            self._report(progress, note)

    def cpu_slot(self) -> AbstractContextManager[None]:
        """Return the context that each thread must hold while it computes."""
        return nullcontext()

    def on_cancel(self, hook: Callable[[], object]) -> None:
        """Have cancelling call `hook`. Not needed where Ctrl-C interrupts the work itself."""

    def checkpoint(self) -> None:
        """Called between steps. It may wait for a core, or raise once `stopping` is set."""
