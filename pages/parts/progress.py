"""Polling and progress bars, for work that runs in the background."""

from collections.abc import Callable

import streamlit as st

from pages.parts import text
from pages.serving.work_queue import Task


def poll(
    body: Callable[[], object],
    active: Callable[[], bool],
    every: float = 1.0,
    *,
    drawn_active: bool | None = None,
) -> None:
    """Redraw `body` every so many seconds while `active`, and then the whole page once.

    `drawn_active` is the state that the rest of the page shows: quick work may have ended since.
    """
    was_active = active() if drawn_active is None else drawn_active

    @st.fragment(run_every=every if was_active else None)
    def repeated() -> None:
        if active() != was_active:
            st.rerun()
        body()
        if active() and not was_active:
            st.rerun()

    repeated()


def show_task(task: Task | None) -> None:
    """Show a task's place in the queue or its progress, with Cancel; or why it failed."""
    if task is None:
        return
    if task.error:
        text.failure(task.error, task.traceback)
    if not task.active:
        return
    stopping = task.stopping.is_set()
    status = "stopping" if stopping else queue_note(task) or task.note or "running"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(task.progress, text.plain(f"{task.title}: {status}"))
        st.button(
            "Cancel",
            key=f"cancel-{id(task)}",
            icon=":material/close:",
            on_click=task.cancel,
            disabled=stopping,
        )


def queue_note(task: Task) -> str:
    """Say where a task is in the queue; empty if it is not waiting."""
    place = task.queue_position
    return f"waiting, number {place} in the queue" if place else ""
