"""The server's visitors and their tabs: what each holds, its limits, and freeing it later."""

import secrets
import shutil
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from typing import Any, TypeVar

import psutil

from bbeda_core.errors import BBEDAError
from bbeda_core.hosting import Hosting
from bbeda_core.problems import catalog
from bbeda_core.problems.problem import Problem
from bbeda_core.storage.problem_record import same_problem
from pages.serving.preview_cache import PreviewCache
from pages.serving.work_queue import Task, TaskKind, Work, WorkQueue

_CLOSING_SECONDS = 2
_SHARED_PREVIEWS, _PRIVATE_PREVIEWS = 200, 16  # kept in the caches

T = TypeVar("T")


@dataclass(eq=False)
class Tab:
    """The state and live run of one browser tab, kept here as Streamlit frees a session late."""

    visitor: "Visitor"
    seen: float  # when it was last connected
    store: dict[str, Any] = field(default_factory=dict)
    task: Task | None = None  # of the live run
    preview_task: Task | None = None
    key: str = field(default_factory=lambda: secrets.token_hex(8))  # known to its page alone

    def submit(self, title: str, work: Work) -> Task:
        """Queue this tab's live run, in place of its last one."""
        registry = self.visitor.registry
        # A closed tab leaves its run behind, and the new one must not wait for it.
        for session, other in list(self.visitor.tabs.items()):
            if other is not self and other.task and not registry.connected(session):
                other.task.cancel()
        self.task = registry.submit(self.visitor, "run", title, work, self.task)
        return self.task

    def replace_preview_task(self, kind: TaskKind, work: Work | None) -> None:
        """Cancel this tab's work on previews, and queue `work` if there is any."""
        old, self.preview_task = self.preview_task, None
        if old:
            old.cancel()
        if work:
            submit = self.visitor.registry.submit
            self.preview_task = submit(self.visitor, kind, "The preview", work, old)

    def transfer(self, now: float) -> "Tab":
        """Move this tab's state and running tasks to a new tab, and return that."""
        successor = Tab(self.visitor, now, self.store, self.task, self.preview_task)
        self.store, self.task, self.preview_task, self.key = {}, None, None, ""
        return successor

    def release(self) -> None:
        """Cancel the tab's tasks and drop its state."""
        for task in filter(None, (self.task, self.preview_task)):
            task.cancel()
        self.task = self.preview_task = None
        self.store.clear()


class Visitor:
    """One browser: its tabs, instances, files and tasks. No other visitor can reach them."""

    def __init__(self, token: str, registry: "VisitorRegistry", hosting: Hosting) -> None:
        self.token, self.registry, self.hosting = token, registry, hosting
        self.seen = registry.clock()
        self.tabs: dict[str, Tab] = {}
        self.uploads: dict[str, Problem] = {}
        self.store: dict[str, Any] = {}
        self._tasks: dict[str, Task] = {}
        self._previews = PreviewCache(_PRIVATE_PREVIEWS)
        self._folder = Path(tempfile.mkdtemp(dir=registry.scratch.name))

    @property
    def folder(self) -> Path:
        """The visitor's private temporary folder."""
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)  # Systems prune old ones.
        return self._folder

    def check_disk(self) -> None:
        """Raise if the private folder has reached its size limit."""
        limit, used = self.hosting.limits.disk_megabytes, 0
        for path in self.folder.rglob("*"):
            with suppress(FileNotFoundError):  # SQLite's journals come and go.
                used += path.stat().st_size
        if self.hosting.shared and used > limit * 2**20:
            raise BBEDAError(
                f"Your studies fill {limit} MB, this server's limit. Download and delete one first."
            )

    def add_upload(
        self, instance: Problem, taken: Callable[[str], bool] = lambda _: False
    ) -> Problem:
        """Add an instance to the uploads under an unused name, and return it. Equals are reused."""
        for number in count(1):
            name = instance.name if number == 1 else f"{instance.name} ({number})"
            held = self.uploads.get(name)
            if held and same_problem(held, instance):
                return held
            if not held and name.lower() not in catalog.entries() and not taken(name):
                break
        self._check_upload_limits(instance)
        self.uploads[name] = instance.replaced(name=name)
        return self.uploads[name]

    def previews_on(self, problem: Problem) -> PreviewCache:
        """Return the cache for a problem's previews. Only that of built-in ones is shared.

        A quick answer would otherwise tell a visitor that another has the same file.
        """
        entry = catalog.entries().get(problem.name)
        return self.registry.previews if entry and entry.shipped else self._previews

    def submit(self, key: str, title: str, work: Work) -> Task:
        """Queue a study or an experiment, in place of the last one under this key."""
        task = self.registry.submit(self, "study", title, work, self.task(key))
        self._tasks[key] = task
        return task

    def run_short_task(self, title: str, do: Callable[[], T]) -> T:
        """Run short work, such as reading a file, through the queue, and return its result.

        Any thread may call this.
        """

        def work(task: Task) -> T:
            with task.cpu_slot():
                return do()

        task = self.registry.submit(self, "short", title, work)
        task.wait()
        if task.state != "done":
            raise BBEDAError(task.error or f"{title} was cancelled.")
        return task.result

    def task(self, key: str) -> Task | None:
        """Return the latest study or experiment under this key."""
        return self._tasks.get(key)

    def cancel_tasks(self) -> None:
        while self._tasks:
            self._tasks.popitem()[1].cancel()

    def _check_upload_limits(self, instance: Problem) -> None:
        limits, held = self.hosting.limits, list(self.uploads.values())
        if len(held) >= limits.uploads:
            raise BBEDAError(
                f"You have {limits.uploads} instances, this server's limit. Remove one first."
            )
        size = sum(problem.memory_bytes for problem in (*held, instance))
        if self.hosting.shared and size > limits.upload_megabytes * 2**20:
            raise BBEDAError(
                f"Your instances would take over {limits.upload_megabytes} MB, this server's "
                "limit. Remove one first."
            )


class VisitorRegistry:
    """All visitors of one server, and its work queue.

    `connected` says whether the tab of a Streamlit session is still open.
    """

    def __init__(
        self,
        hosting: Hosting,
        connected: Callable[[str], bool],
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.hosting, self.connected, self.clock = hosting, connected, clock
        self.queue = WorkQueue(hosting.limits)
        self.previews = PreviewCache(_SHARED_PREVIEWS)
        self.scratch = tempfile.TemporaryDirectory(prefix="bbeda-", ignore_cleanup_errors=True)
        self.visitors: dict[str, Visitor] = {}
        self.closed = threading.Event()
        self._released: list[str] = []
        self._lock = threading.Lock()

    def hosting_for(self, remote: bool) -> Hosting:
        """Return the settings for a connection. A remote one gets those of a shared server."""
        return replace(self.hosting, shared=True) if remote else self.hosting

    def enter(
        self,
        token: str,
        session: str,
        remote: bool = False,
        reloads: Callable[[str], bool] = lambda _: False,
    ) -> tuple[Visitor, Tab]:
        """Return the visitor and tab of a session, and create them if the limits allow it.

        A new session that `reloads` one of the visitor's tabs, known by its key, takes it over.
        """
        hosting = self.hosting_for(remote)
        if hosting != self.hosting:
            token = f"remote-{token}"  # Even with the owner's cookie, they are someone else.
        with self._lock:
            if token not in self.visitors:
                if hosting.shared:
                    self._make_room_for_visitor()
                self.visitors[token] = Visitor(token, self, hosting)
            visitor = self.visitors[token]
            if session not in visitor.tabs:
                old = next((t for t in visitor.tabs.values() if t.key and reloads(t.key)), None)
                new = old.transfer(self.clock()) if old else Tab(visitor, self.clock())
                try:
                    self._make_room_for_tab(visitor)
                except BBEDAError:
                    new.release()
                    raise
                visitor.tabs[session] = new
            visitor.seen = visitor.tabs[session].seen = self.clock()
            return visitor, visitor.tabs[session]

    def submit(
        self,
        visitor: Visitor,
        kind: TaskKind,
        title: str,
        work: Work,
        replacing: Task | None = None,
    ) -> Task:
        """Queue a task, unless a shared server is past its memory limit."""
        limit = self.hosting.limits.memory_megabytes
        if visitor.hosting.shared and psutil.Process().memory_info().rss > limit * 2**20:
            raise BBEDAError(
                f"The server uses all of its {limit:,} MB of memory. Close the tabs that you no "
                "longer need, and try again in a few minutes."
            )
        return self.queue.submit(visitor.token, kind, title, work, replacing)

    def clean_up(self) -> list[str]:
        """Free expired tabs and visitors, and return the sessions freed since the last call."""
        limits, now = self.hosting.limits, self.clock()
        if any(visitor.hosting.shared for visitor in list(self.visitors.values())):
            self.queue.preempt_oldest_study(now)
        with self._lock:
            for visitor in list(self.visitors.values()):
                for session, tab in list(visitor.tabs.items()):
                    if self.connected(session):
                        visitor.seen = tab.seen = now
                    elif now - tab.seen > limits.grace_seconds:
                        self._release(visitor, session)
                if not visitor.tabs:
                    visitor.cancel_tasks()
                    if visitor.hosting.shared and now - visitor.seen > 60 * limits.keep_minutes:
                        self._forget(visitor)
            released, self._released = self._released, []
        return released

    def close(self) -> None:
        """Stop all work, give it a moment to store what it has, and remove the private folders."""
        self.closed.set()
        tasks, deadline = self.queue.tasks(), time.monotonic() + _CLOSING_SECONDS
        for task in reversed(tasks):  # The waiting ones first, or they would start.
            task.cancel()
        for task in tasks:
            task.wait(deadline - time.monotonic())
        self.scratch.cleanup()

    def _make_room_for_visitor(self) -> None:
        limit = self.hosting.limits.visitors
        if len(self.visitors) >= limit:
            gone = [v for v in self.visitors.values() if v.hosting.shared and not v.tabs]
            if not gone:
                raise BBEDAError(f"The server is full ({limit} visitors). Try again in a while.")
            self._forget(min(gone, key=lambda visitor: visitor.seen))

    def _make_room_for_tab(self, visitor: Visitor) -> None:
        limit = self.hosting.limits.tabs
        if visitor.hosting.shared and len(visitor.tabs) >= limit:
            closed = [session for session in visitor.tabs if not self.connected(session)]
            if not closed:
                raise BBEDAError(f"You have {limit} tabs open, this server's limit. Close one.")
            self._release(visitor, closed[0])

    def _release(self, visitor: Visitor, session: str) -> None:
        visitor.tabs.pop(session).release()
        self._released.append(session)

    def _forget(self, visitor: Visitor) -> None:
        del self.visitors[visitor.token]
        visitor.cancel_tasks()
        self.queue.scheduler.forget(visitor.token)
        shutil.rmtree(visitor.folder, ignore_errors=True)
