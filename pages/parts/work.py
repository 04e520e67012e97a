"""The queue through which all heavy work runs. Nothing here, or in a task, calls Streamlit."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Literal

from bbeda_core.errors import BBEDAError
from bbeda_core.hosting import Limits
from pages.parts.turns import Turns

SLICE_SECONDS = 0.05

Kind = Literal["run", "study"]
State = Literal["waiting", "running", "done", "failed", "cancelled"]
Work = Callable[["Task"], Any]


class Cancelled(Exception):
    """Raised inside a task that has been told to stop."""


class Task:
    """One piece of work in its own thread, and what a page may know of it."""

    def __init__(self, queue: "WorkQueue", owner: str, kind: Kind, title: str) -> None:
        self.owner, self.kind, self.title = owner, kind, title
        self.state: State = "waiting"
        self.progress, self.note = 0.0, ""
        self.partial: Any = None
        self.result: Any = None
        self.error: str | None = None
        self.stopping = threading.Event()
        self._queue = queue
        self._ended = threading.Event()
        self._thread = threading.local()

    @property
    def active(self) -> bool:
        return self.state in ("waiting", "running")

    @property
    def place(self) -> int:
        """Its place in the queue from 1, or 0 if it is not waiting."""
        return self._queue.place(self)

    def cancel(self) -> None:
        self.stopping.set()
        self._queue.withdraw(self)

    def wait(self, timeout: float | None = None) -> bool:
        """Wait for the end, and say whether it came."""
        return self._ended.wait(timeout)

    def report(self, progress: float, note: str = "") -> None:
        self.progress, self.note = min(max(progress, 0.0), 1.0), note

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Hold one of the server's cores. Each of a task's threads takes its own turn."""
        self._queue.turns.take(self.owner)
        self._thread.since = time.monotonic()
        try:
            self.checkpoint()
            yield
        finally:
            self._thread.since = None
            self._queue.turns.give_back()

    def checkpoint(self) -> None:
        """Let others compute if this turn has lasted its slice, and stop if cancelled."""
        since, turns = getattr(self._thread, "since", None), self._queue.turns
        if since is not None and turns.contested and time.monotonic() - since >= SLICE_SECONDS:
            turns.take(self.owner, giving_back=True)
            self._thread.since = time.monotonic()
        if self.stopping.is_set():
            raise Cancelled

    def _perform(self, work: Work) -> State:
        try:
            self.result = work(self)
        except Cancelled:
            return "cancelled"
        except BBEDAError as error:
            self.error = str(error)
        except Exception as error:
            # The details may hold the host's paths, so they go to the host's log alone.
            logging.getLogger(__name__).exception("%r failed", self.title)
            self.error = f"{self.title} failed unexpectedly ({type(error).__name__}). Try again."
        if self.error is not None:
            return "failed"
        return "cancelled" if self.stopping.is_set() else "done"

    def _end(self, state: State) -> None:
        self.state = state
        self._ended.set()


class WorkQueue:
    """Starts tasks in order of arrival, as the limits per visitor and in total allow."""

    def __init__(self, limits: Limits) -> None:
        self.turns = Turns(limits.cores)
        self._limits = limits
        self._lock = threading.Lock()
        self._waiting: dict[Task, Work] = {}
        self._running: list[Task] = []

    def submit(self, owner: str, kind: Kind, title: str, work: Work) -> Task:
        task = Task(self, owner, kind, title)
        with self._lock:
            own = sum(other.owner == owner for other in (*self._waiting, *self._running))
            if own >= self._limits.queued_per_visitor:
                raise BBEDAError(
                    f"You already have {own} tasks running or waiting, which is this server's "
                    "limit. Cancel one, or wait for it to finish."
                )
            self._waiting[task] = work
            self._admit()
        return task

    def place(self, task: Task) -> int:
        with self._lock:
            alike = [other for other in self._waiting if other.kind == task.kind]
        return alike.index(task) + 1 if task in alike else 0

    def tasks(self) -> list[Task]:
        with self._lock:
            return [*self._running, *self._waiting]

    def withdraw(self, task: Task) -> None:
        with self._lock:
            if self._waiting.pop(task, None):
                task._end("cancelled")

    def _admit(self) -> None:
        for task in list(self._waiting):
            if self._has_room_for(task):
                self._running.append(task)
                task.state = "running"
                arguments = task, self._waiting.pop(task)
                threading.Thread(None, self._run, "bbeda-task", arguments, daemon=True).start()

    def _has_room_for(self, task: Task) -> bool:
        limits = self._limits
        in_total, per_visitor = {
            "run": (limits.runs, limits.runs_per_visitor),
            "study": (limits.studies, limits.studies_per_visitor),
        }[task.kind]
        owners = [other.owner for other in self._running if other.kind == task.kind]
        return len(owners) < in_total and owners.count(task.owner) < per_visitor

    def _run(self, task: Task, work: Work) -> None:
        state: State = "failed"
        try:
            state = task._perform(work)
        finally:
            with self._lock:
                self._running.remove(task)
                task._end(state)
                self._admit()
