"""The queue through which all heavy work runs. Nothing here, or in a task, calls Streamlit."""

import logging
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Literal

from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.pool.tasks import Supervisor
from bbeda_core.hosting import Limits
from pages.serving.fair_shares import Turn, Turns

SLICE_SECONDS = 0.05

Kind = Literal["run", "study", "errand"]
State = Literal["waiting", "running", "done", "failed", "cancelled"]
Work = Callable[["Task"], Any]


class Cancelled(Exception):
    """Raised inside a task that has been told to stop."""


class Task(Supervisor):
    """One piece of work in its own thread, and what a page may know of it."""

    def __init__(self, queue: "WorkQueue", owner: str, kind: Kind, title: str) -> None:
        super().__init__()
        self.owner, self.kind, self.title = owner, kind, title
        self.state: State = "waiting"
        self.began = 0.0
        self.progress, self.note = 0.0, ""
        self.partial: Any = None
        self.result: Any = None
        self.error: str | None = None
        self._queue = queue
        self._ended = threading.Event()
        self._thread = threading.local()
        self._stop_hooks: list[Callable[[], object]] = []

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
        for hook in self._stop_hooks:
            hook()

    def on_cancel(self, hook: Callable[[], object]) -> None:
        """Have `cancel` call this, to cut short a long stretch between two checkpoints."""
        self._stop_hooks.append(hook)
        if self.stopping.is_set():
            hook()

    def wait(self, timeout: float | None = None) -> bool:
        """Wait for the end, and say whether it came."""
        return self._ended.wait(timeout)

    def report(self, progress: float, note: str = "") -> None:
        self.progress, self.note = min(max(progress, 0.0), 1.0), note

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Hold one of the server's cores. Each of a task's threads takes its own turn."""
        turn = self._thread.turn = Turn(self.owner)
        try:
            self._queue.turns.take(turn, self.stopping)
            self.checkpoint()
            yield
        finally:
            self._thread.turn = None
            self._queue.turns.give_back(turn)

    def checkpoint(self) -> None:
        """Let others compute if this turn has lasted its slice, and stop if cancelled."""
        turn, turns = getattr(self._thread, "turn", None), self._queue.turns
        if turn and turns.waiting and turn.seconds >= SLICE_SECONDS and not self.stopping.is_set():
            turns.take(turn, self.stopping)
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
        else:
            return "cancelled" if self.stopping.is_set() else "done"
        return "failed"

    def _end(self, state: State) -> None:
        self.state, self._stop_hooks = state, []
        self._ended.set()


class WorkQueue:
    """Starts tasks as the limits allow: first those of visitors with none running, oldest first."""

    def __init__(self, limits: Limits) -> None:
        self.turns = Turns(limits.cores)
        self._limits = limits
        self._lock = threading.Lock()
        self._waiting: dict[Task, Work] = {}
        self._running: list[Task] = []

    def submit(
        self, owner: str, kind: Kind, title: str, work: Work, replacing: Task | None = None
    ) -> Task:
        """Queue a task. The one that it replaces is cancelled, unless the new one is refused."""
        task = Task(self, owner, kind, title)
        own = sum(other.owner == owner and other is not replacing for other in self.tasks())
        if own >= self._limits.queued_per_visitor:
            raise BBEDAError(
                f"You already have {own} tasks running or waiting, which is this server's "
                "limit. Cancel one, or wait for it to finish."
            )
        if replacing:
            replacing.cancel()
        with self._lock:
            self._waiting[task] = work
            self._admit()
        return task

    def place(self, task: Task) -> int:
        with self._lock:
            line = self._line(task.kind)
        return line.index(task) + 1 if task in line else 0

    def tasks(self) -> list[Task]:
        with self._lock:
            return [*self._running, *self._waiting]

    def withdraw(self, task: Task) -> None:
        with self._lock:
            if self._waiting.pop(task, None):
                task._end("cancelled")

    def make_way(self, now: float) -> None:
        """Stop the oldest study if it has had its time while a visitor with none is waiting."""
        with self._lock:
            studies = [task for task in self._running if task.kind == "study"]
            served = {task.owner for task in studies}
            needed = any(task.owner not in served for task in self._line("study"))
        minutes = self._limits.study_minutes
        if needed and not any(task.stopping.is_set() for task in studies):
            oldest = studies[0]
            if now - oldest.began > 60 * minutes:
                oldest.error = (
                    f"{oldest.title} ran for over {minutes} minutes and gave its place to a "
                    "waiting visitor. Start it again to go on."
                )
                oldest.cancel()

    def _owners(self, kind: Kind) -> Counter[str]:
        return Counter(task.owner for task in self._running if task.kind == kind)

    def _line(self, kind: Kind) -> list[Task]:
        running = self._owners(kind)
        alike = [task for task in self._waiting if task.kind == kind]
        return sorted(alike, key=lambda task: running[task.owner])

    def _admit(self) -> None:
        limits = self._limits
        room: dict[Kind, tuple[int, int]] = {
            "run": (limits.runs, limits.runs_per_visitor),
            "study": (limits.studies, limits.studies_per_visitor),
            "errand": (2 * limits.cores, 1),
        }
        for kind, (in_total, per_visitor) in room.items():
            while line := self._line(kind):
                running = self._owners(kind)
                if running.total() >= in_total or running[line[0].owner] >= per_visitor:
                    break
                self._start(line[0])

    def _start(self, task: Task) -> None:
        arguments = task, self._waiting.pop(task)
        self._running.append(task)
        task.state, task.began = "running", time.monotonic()
        threading.Thread(target=self._run, args=arguments, name="bbeda-task", daemon=True).start()

    def _run(self, task: Task, work: Work) -> None:
        state: State = "failed"
        try:
            state = task._perform(work)
        finally:
            with self._lock:
                self._running.remove(task)
                task._end(state)
                self._admit()
