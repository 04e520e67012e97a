"""Who is on the server and what is theirs, and clearing up after those who have left."""

import shutil
import tempfile
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from typing import Any

from bbeda_core.errors import BBEDAError
from bbeda_core.hosting import Hosting
from bbeda_core.problem import catalog
from bbeda_core.problem.instance import Instance
from pages.parts.work import Task, Work, WorkQueue


@dataclass(eq=False)
class Tab:
    """What one browser tab holds. It is kept here because Streamlit frees a session late."""

    seen: float
    store: dict[str, Any] = field(default_factory=dict)
    task: Task | None = None

    def release(self) -> None:
        if self.task:
            self.task.cancel()
        self.task = None
        self.store.clear()


class Visitor:
    """One browser: its tabs, instances, files and tasks. No other visitor can reach them."""

    def __init__(self, token: str, registry: "Registry") -> None:
        self.token = token
        self.seen = registry.clock()
        self.tabs: dict[str, Tab] = {}
        self.uploads: dict[str, Instance] = {}
        self.store: dict[str, Any] = {}
        self._registry = registry
        self._tasks: dict[str, Task] = {}
        self._folder: Path | None = None

    @property
    def folder(self) -> Path:
        """A private scratch folder."""
        if self._folder is None:
            self._folder = Path(tempfile.mkdtemp(dir=self._registry.scratch.name))
        return self._folder

    def keep(self, instance: Instance, taken: Callable[[str], bool] = lambda _: False) -> Instance:
        """Hold an instance, under a name that means nothing else. An equal one is held once."""
        for number in count(1):
            name = instance.name if number == 1 else f"{instance.name} ({number})"
            held = self.uploads.get(name)
            if held and same_instance(held, instance):
                return held
            if not held and name.lower() not in catalog.entries() and not taken(name):
                break
        limit = self._registry.hosting.limits.uploads
        if len(self.uploads) >= limit:
            raise BBEDAError(f"You hold {limit} instances, this server's limit. Remove one first.")
        self.uploads[name] = replace(instance, name=name)
        return self.uploads[name]

    def submit(self, key: str, title: str, work: Work) -> Task:
        """Queue a study or an experiment, in place of the last one under this key."""
        earlier = self._tasks.get(key)
        self._tasks[key] = self._registry.queue.submit(self.token, "study", title, work)
        if earlier:
            earlier.cancel()
        return self._tasks[key]

    def task(self, key: str) -> Task | None:
        return self._tasks.get(key)

    def active_tasks(self) -> list[Task]:
        return [task for task in self._registry.queue.tasks() if task.owner == self.token]

    def remove_files(self) -> None:
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)


def same_instance(one: Instance, other: Instance) -> bool:
    """Equal times under equal labels, whatever the instances are called."""
    return all(
        getattr(one, part) == getattr(other, part)
        for part in ("fingerprint", "job_names", "machine_names")
    )


class Registry:
    """All visitors of one server. `connected` says whether a session's tab is still open."""

    def __init__(
        self,
        hosting: Hosting,
        connected: Callable[[str], bool],
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.hosting, self.connected, self.clock = hosting, connected, clock
        self.queue = WorkQueue(hosting.limits)
        self.scratch = tempfile.TemporaryDirectory(prefix="bbeda-", ignore_cleanup_errors=True)
        self.visitors: dict[str, Visitor] = {}
        self._lock = threading.Lock()

    def enter(self, token: str, session: str) -> tuple[Visitor, Tab]:
        """The visitor and tab of a session, which are made if there is room for them."""
        with self._lock:
            if token not in self.visitors:
                self._make_room_for_visitor()
                self.visitors[token] = Visitor(token, self)
            visitor = self.visitors[token]
            if session not in visitor.tabs:
                self._make_room_for_tab(visitor)
                visitor.tabs[session] = Tab(self.clock())
            visitor.seen = visitor.tabs[session].seen = self.clock()
            return visitor, visitor.tabs[session]

    def tidy(self) -> None:
        """Free what closed tabs hold, after the grace period, and forget long-gone visitors."""
        limits, now = self.hosting.limits, self.clock()
        with self._lock:
            for visitor in list(self.visitors.values()):
                for session, tab in list(visitor.tabs.items()):
                    if self.connected(session):
                        visitor.seen = tab.seen = now
                    elif now - tab.seen > limits.grace_seconds:
                        visitor.tabs.pop(session).release()
                if not visitor.tabs:
                    for task in visitor.active_tasks():
                        task.cancel()
                    if self.hosting.shared and now - visitor.seen > 60 * limits.keep_minutes:
                        self._forget(visitor)

    def _make_room_for_visitor(self) -> None:
        limit = self.hosting.limits.visitors
        if len(self.visitors) >= limit:
            gone = [visitor for visitor in self.visitors.values() if not visitor.tabs]
            if not gone:
                raise BBEDAError(f"The server is full ({limit} visitors). Try again in a while.")
            self._forget(min(gone, key=lambda visitor: visitor.seen))

    def _make_room_for_tab(self, visitor: Visitor) -> None:
        limit = self.hosting.limits.tabs
        if len(visitor.tabs) >= limit:
            closed = [session for session in visitor.tabs if not self.connected(session)]
            if not closed:
                raise BBEDAError(f"You have {limit} tabs open, this server's limit. Close one.")
            visitor.tabs.pop(closed[0]).release()

    def _forget(self, visitor: Visitor) -> None:
        del self.visitors[visitor.token]
        self.queue.turns.forget(visitor.token)
        visitor.remove_files()
