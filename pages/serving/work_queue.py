"""The queue for all heavy work, and the scheduler that shares the cores among visitors.

The queue decides when a task starts. The scheduler then hands its threads short time slices.
Nothing here, or in a task, calls Streamlit.
"""

import logging
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import count
from typing import Any, Literal

from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.pool.tasks import Supervisor
from bbeda_core.hosting import Limits
from bbeda_core.user_code import user_failure

SLICE_SECONDS = 0.05
# One generation of a huge run can take minutes. After this time its core counts as free again, and
# the operating system shares it, so that the other visitors do not stand still.
OVERRUN_SECONDS = 1.0
# After this wait a preview gets one time slice, or long runs at full speed would starve it.
PREVIEW_PATIENCE_SECONDS = 0.25
_POLL_SECONDS = 0.2

TaskKind = Literal["run", "preview", "study", "short"]
State = Literal["waiting", "running", "done", "failed", "cancelled"]
Work = Callable[["Task"], Any]


@dataclass(eq=False)
class CpuSlot:
    """One thread's claim on a core, which is granted for a time slice."""

    owner: str
    kind: TaskKind = "study"
    began: float = 0.0  # when it was granted or, until then, asked for
    granted: threading.Event = field(default_factory=threading.Event)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.began


class RoundRobinScheduler:
    """A semaphore over the cores that rotates among owners, however many threads each has.

    Previews get only the cores that live runs and the drawing of pages leave. Neither waits for
    one: the preview stops at its next checkpoint.
    """

    def __init__(self, cores: int) -> None:
        self._cores = cores
        self._lock = threading.Lock()
        self._held: set[CpuSlot] = set()
        self._waiting: list[CpuSlot] = []
        self._last_served: dict[str, int] = {}
        self._clock = count(1)
        self._drawing: set[CpuSlot] = set()

    @property
    def waiting(self) -> int:
        return len(self._waiting)

    @property
    def contended(self) -> bool:
        """Whether more threads want a core than there are cores."""
        return bool(self._waiting) or len(self._held) + len(self._drawing) > self._cores

    @contextmanager
    def drawing(self) -> Iterator[None]:
        """Count a core as taken from previews while a page is drawn. This never waits."""
        with self._lock:
            self._drawing.add(slot := CpuSlot("", began=time.monotonic()))
        try:
            yield
        finally:
            with self._lock:
                self._drawing.remove(slot)
                self._grant()

    def acquire(self, slot: CpuSlot, stopping: threading.Event) -> None:
        """Wait for a core, or until `stopping`. A slot that holds one gives it up first."""
        with self._lock:
            self._held.discard(slot)
            slot.granted.clear()
            slot.began = time.monotonic()
            self._waiting.append(slot)
            self._grant()
        while not slot.granted.wait(_POLL_SECONDS) and not stopping.is_set():
            with self._lock:
                self._grant()

    def release(self, slot: CpuSlot) -> None:
        """Give back a core, or stop waiting for one."""
        with self._lock:
            self._held.discard(slot)
            if slot in self._waiting:
                self._waiting.remove(slot)
            self._grant()

    def forget(self, owner: str) -> None:
        """Drop the record of an owner who has left."""
        with self._lock:
            self._last_served.pop(owner, None)

    def _grant(self) -> None:
        while eligible := [slot for slot in self._waiting if self._has_room(slot)]:
            if any(slot.kind == "run" for slot in eligible):
                eligible = [slot for slot in eligible if not _must_yield(slot)]
            slot = min(eligible, key=lambda each: self._last_served.get(each.owner, 0))
            self._waiting.remove(slot)
            self._held.add(slot)
            self._last_served[slot.owner] = next(self._clock)
            slot.began = time.monotonic()
            slot.granted.set()

    def _has_room(self, slot: CpuSlot) -> bool:
        ahead = [held for held in self._held if (slot.kind, held.kind) != ("run", "preview")]
        ahead += self._drawing if slot.kind == "preview" else ()
        busy = sum(held.seconds < OVERRUN_SECONDS for held in ahead)
        return max(busy, sum(held.owner == slot.owner for held in ahead)) < self._cores


def _must_yield(slot: CpuSlot) -> bool:
    return slot.kind == "preview" and slot.seconds < PREVIEW_PATIENCE_SECONDS


@lru_cache(maxsize=1)
def report_once(traceback: str) -> None:
    """Log a plug-in's traceback, but not again for each redraw or visitor."""
    logging.getLogger(__name__).error("%s", traceback)


class Cancelled(Exception):
    """Raised inside a task that has been told to stop."""


class Task(Supervisor):
    """A piece of work that runs in its own thread, with its progress and result for the page."""

    def __init__(self, queue: "WorkQueue", owner: str, kind: TaskKind, title: str) -> None:
        super().__init__()
        self.owner, self.kind, self.title = owner, kind, title
        self.state: State = "waiting"
        self.began = 0.0
        self.progress, self.note = 0.0, ""
        self.result: Any = None
        self.error: str | None = None
        self.traceback = ""  # of an error in a plug-in's code, for its owner
        self._queue = queue
        self._ended = threading.Event()
        self._thread = threading.local()
        self._stop_hooks: list[Callable[[], object]] = []

    @property
    def active(self) -> bool:
        return self.state in ("waiting", "running")

    @property
    def queue_position(self) -> int:
        """Its position in the queue, from 1, or 0 if it is not waiting."""
        return self._queue.queue_position(self)

    def cancel(self) -> None:
        """Tell the task to stop. A running one does so at its next checkpoint."""
        self.stopping.set()
        self._queue.remove_waiting(self)
        for hook in self._stop_hooks:
            hook()

    def on_cancel(self, hook: Callable[[], object]) -> None:
        """Have `cancel` call this, to interrupt a long computation between checkpoints."""
        self._stop_hooks.append(hook)
        if self.stopping.is_set():
            hook()

    def wait(self, timeout: float | None = None) -> bool:
        """Wait for the task to end, and return whether it did within the timeout."""
        return self._ended.wait(timeout)

    def report(self, progress: float, note: str = "") -> None:
        """Set the share done, from 0 to 1, and a note for the progress bar."""
        self.progress, self.note = min(max(progress, 0.0), 1.0), note

    @contextmanager
    def cpu_slot(self) -> Iterator[None]:
        """Hold one of the server's cores. Each of a task's threads needs its own slot."""
        slot = self._thread.slot = CpuSlot(self.owner, self.kind)
        try:
            self._queue.scheduler.acquire(slot, self.stopping)
            self.checkpoint()
            yield
        finally:
            self._thread.slot = None
            self._queue.scheduler.release(slot)

    def checkpoint(self) -> None:
        """Let others compute if this time slice is used up, and raise if cancelled."""
        held, scheduler = getattr(self._thread, "slot", None), self._queue.scheduler
        wanted = scheduler.contended and not self.stopping.is_set()
        if held and wanted and held.seconds >= SLICE_SECONDS:
            scheduler.acquire(held, self.stopping)
        if self.stopping.is_set():
            raise Cancelled

    def _call(self, work: Work) -> State:
        try:
            self.result = work(self)
        except Cancelled:
            return "cancelled"
        except Exception as error:
            self.error = self._explained(error)
            return "failed"
        return "cancelled" if self.stopping.is_set() else "done"

    def _explained(self, error: Exception) -> str:
        """Return the message for an error. Details may hold the host's paths, and go to its log."""
        if own := user_failure(error):
            self.traceback = own.traceback
            report_once(own.traceback)
        if isinstance(error, BBEDAError):
            return str(error)
        if own:
            return own.message
        logging.getLogger(__name__).exception("%r failed", self.title)
        return f"{self.title} failed unexpectedly ({type(error).__name__}). Try again."

    def _end(self, state: State) -> None:
        self.state, self._stop_hooks = state, []
        self._ended.set()


class WorkQueue:
    """Starts tasks as the limits allow: first those of visitors with none running, oldest first."""

    def __init__(self, limits: Limits) -> None:
        self.scheduler = RoundRobinScheduler(limits.cores)
        self._limits = limits
        self._lock = threading.Lock()
        self._waiting: dict[Task, Work] = {}
        self._running: list[Task] = []

    def submit(
        self, owner: str, kind: TaskKind, title: str, work: Work, replacing: Task | None = None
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
            self._start_what_fits()
        return task

    def queue_position(self, task: Task) -> int:
        with self._lock:
            waiting = self._waiting_in_order(task.kind)
        return waiting.index(task) + 1 if task in waiting else 0

    def tasks(self) -> list[Task]:
        """Return the running tasks, and then the waiting ones."""
        with self._lock:
            return [*self._running, *self._waiting]

    def remove_waiting(self, task: Task) -> None:
        """End a task as cancelled if it has not started yet."""
        with self._lock:
            if self._waiting.pop(task, None):
                task._end("cancelled")

    def preempt_oldest_study(self, now: float) -> None:
        """Stop the oldest study if it has had its time while a visitor with none is waiting."""
        with self._lock:
            studies = [task for task in self._running if task.kind == "study"]
            served = {task.owner for task in studies}
            needed = any(task.owner not in served for task in self._waiting_in_order("study"))
        minutes = self._limits.study_minutes
        if needed and not any(task.stopping.is_set() for task in studies):
            oldest = studies[0]
            if now - oldest.began > 60 * minutes:
                oldest.error = (
                    f"{oldest.title} ran for over {minutes} minutes and was stopped so that "
                    "a waiting visitor can start. Start it again to continue."
                )
                oldest.cancel()

    def _running_by_owner(self, kind: TaskKind) -> Counter[str]:
        return Counter(task.owner for task in self._running if task.kind == kind)

    def _waiting_in_order(self, kind: TaskKind) -> list[Task]:
        running = self._running_by_owner(kind)
        of_kind = [task for task in self._waiting if task.kind == kind]
        return sorted(of_kind, key=lambda task: running[task.owner])

    def _start_what_fits(self) -> None:
        limits = self._limits
        capacity: dict[TaskKind, tuple[int, int]] = {
            "run": (limits.runs, limits.runs_per_visitor),
            "study": (limits.studies, limits.studies_per_visitor),
            "preview": (limits.cores, 2),  # few, so that the first in line are soon done
            "short": (2 * limits.cores, 1),
        }
        for kind, (in_total, per_visitor) in capacity.items():
            while waiting := self._waiting_in_order(kind):
                running = self._running_by_owner(kind)
                if running.total() >= in_total or running[waiting[0].owner] >= per_visitor:
                    break
                self._start(waiting[0])

    def _start(self, task: Task) -> None:
        arguments = task, self._waiting.pop(task)
        self._running.append(task)
        task.state, task.began = "running", time.monotonic()
        threading.Thread(target=self._run, args=arguments, name="bbeda-task", daemon=True).start()

    def _run(self, task: Task, work: Work) -> None:
        state: State = "failed"
        try:
            state = task._call(work)
        finally:
            with self._lock:
                self._running.remove(task)
                task._end(state)
                self._start_what_fits()
