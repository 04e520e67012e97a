"""Steps one run in the background, at a chosen pace. Nothing here calls Streamlit."""

import secrets
import threading
import time
from bisect import bisect_left
from operator import attrgetter
from typing import Any

from bbeda_core.engine import Frame, Result, Search
from bbeda_core.errors import BBEDAError
from pages.serving.work_queue import Task

_SLOW_STEP_SECONDS = 0.5
_LONGEST_SLEEP = 0.1  # so that a new pace takes hold at once
_MAX_CATCH_UP = 0.25  # seconds that a run may make up for after waiting for a core


class LiveRun:
    """A tab's run: a search in progress or, without `search`, the result of an earlier one.

    A `pinned` search is kept level with it in the share of the budget spent, since the generations
    of two settings may differ in size.
    """

    def __init__(
        self, result: Result, search: Search | None = None, pinned: Search | None = None
    ) -> None:
        self.id = secrets.token_hex(4)
        self.result, self.search = result, search
        self.pinned, self.pinned_result = pinned, pinned.result() if pinned else None
        self._searches = [each for each in (search, pinned) if each]
        self.task: Task | None = None
        self.pace: float | None = None  # generations a second; None is full speed
        self.rewound_to: int | None = None
        self.single_step = False  # whether the task ends after one generation
        self.store: dict[str, Any] = {}  # what pages derive from this run, freed along with it
        self._step_began: float | None = None
        self._stepping = threading.Lock()  # A paused task may still be ending its generation.

    @property
    def ready(self) -> bool:
        """Whether there is a generation to show."""
        return all(len(each.history) for each in (self.result, self.pinned_result) if each)

    @property
    def running(self) -> bool:
        return bool(self.task and self.task.active)

    @property
    def playing(self) -> bool:
        """Whether it is running, and not about to pause."""
        pausing = self.single_step or bool(self.task and self.task.stopping.is_set())
        return self.running and not pausing

    @property
    def compiling(self) -> bool:
        """Whether it seems to be compiling: the first step with new parameters is slow."""
        began, history = self._step_began, self.result.history
        is_new = not self.ready or history.latest.generation + 1 in history.changes
        return is_new and began is not None and time.monotonic() - began > _SLOW_STEP_SECONDS

    @property
    def finished(self) -> bool:
        """Whether it cannot go on. A failure counts, as it may have left a generation half done."""
        failed = bool(self.task and self.task.error)
        return not self._searches or failed or (self._all_finished and not self.running)

    @property
    def state(self) -> str:
        """One of running, pausing, paused, finished, and stopped (by an error or a limit)."""
        if self.running:
            return "running" if self.playing else "pausing"
        if self.task and self.task.error:
            return "stopped"
        return "finished" if self.finished else "paused"

    @property
    def status(self) -> str:
        """The state as the page shows it."""
        proven = self.result.history.proven
        if self.state == "finished" and self.result.history.stop_reason == "patience":
            return "Finished: no more gains"
        saved_midway = self.search is None and self.progress < 1 and not proven
        if self.state == "finished" and not saved_midway:
            return "Finished: optimum proven" if proven else "Finished"
        word = "Saved" if saved_midway else self.state.capitalize()
        return f"{word}, {int(100 * self.progress)}% of the budget"

    @property
    def progress(self) -> float:
        """The share of the budget that is spent."""
        if not self.ready:
            return 0.0
        return self.result.budget.share(self.result.history.latest)

    @property
    def shown_frame(self) -> Frame:
        """The frame to draw: the one that the user rewound to, or else the latest."""
        history = self.result.history
        return history.latest if self.rewound_to is None else history.at(self.rewound_to)

    @property
    def pinned_frame(self) -> Frame:
        """The pinned search's frame that is level with `shown_frame`."""
        assert self.pinned_result
        frames, spent = self.pinned_result.history.frames, attrgetter(self.result.budget.kind)
        if self.rewound_to is None:
            return frames[-1]
        level = bisect_left(frames, spent(self.shown_frame), key=spent)
        return frames[min(level, len(frames) - 1)]

    def stop(self) -> None:
        """End the run for good, even within a generation."""
        if self.task:
            self.task.cancel()
        for search in self._searches:
            search.stop()

    def advance(self, task: Task, *, once: bool, time_limit: float) -> None:
        """Run one generation, or all that are left, in a task. Pausing cancels the task."""
        due = time.monotonic()
        while not self._all_finished:
            with self._stepping, task.cpu_slot():
                self._step(task, time_limit)
                while not (once or self.pace or self._all_finished):
                    task.checkpoint()
                    self._step(task, time_limit)
            if once or self._all_finished:
                return
            due = self._wait(task, max(due, time.monotonic() - _MAX_CATCH_UP))

    @property
    def _all_finished(self) -> bool:
        return all(search.finished for search in self._searches)

    def _step(self, task: Task, time_limit: float) -> None:
        """Run one generation of the search, and as many of the pinned one as bring it level.

        If the search has ended early, as on proving an optimum, the pinned one goes on alone.
        """
        search, pinned = self.search, self.pinned
        assert search is not None
        if pinned and search.finished:
            self._step_one(pinned, time_limit)
            return
        self._step_one(search, time_limit)
        if search.generation == 0:  # The first parameters are settled only now.
            self.result = search.result()
        spent, steps = attrgetter(search.budget.kind), 0
        while pinned and not pinned.finished and spent(pinned) < spent(search):
            if steps:  # The first step belongs to the search's, so a pause leaves them level.
                task.checkpoint()
            self._step_one(pinned, time_limit)
            steps += 1

    def _step_one(self, search: Search, time_limit: float) -> None:
        if sum(each.seconds for each in self._searches) > time_limit:
            raise BBEDAError(
                f"The run was stopped after {time_limit / 60:g} min of computing, this "
                "server's limit. What it found is kept."
            )
        self._step_began = time.monotonic()
        search.step()
        self._step_began = None

    def _wait(self, task: Task, last_due: float) -> float:
        """Sleep until the next generation is due, and return that time."""
        while pace := self.pace:
            left = last_due + 1 / pace - time.monotonic()
            if left <= 0 or task.stopping.wait(min(left, _LONGEST_SLEEP)):
                return last_due + 1 / pace
        return time.monotonic()
