"""The playback controls of the current run: its buttons, its status and the scrubber."""

from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import streamlit as st

from bbeda_core.engine import Frame
from bbeda_core.experiments.runtime_estimate import long_run_warning
from pages.parts import text
from pages.parts.current_run import (
    SLOW_COST,
    WHOLE_PAGE,
    current_run,
    pause_run,
    reset_run,
    start_run,
    step_run,
)
from pages.parts.plugins import has_earlier_code
from pages.parts.previews import previews_pending, show_preview_failure, wait_for_previews
from pages.parts.progress import queue_note
from pages.parts.setting import setting
from pages.serving.live_run import LiveRun
from pages.serving.session import drawing_page, tab, visitor_registry
from pages.serving.streamlit_internals import only_fragments_run, rerun_fragment_every

_scrubber = st.components.v2.component(
    "bbeda_scrubber",
    js=Path(__file__).with_name("scrubber.js").read_text(encoding="utf-8"),
    isolate_styles=False,
)
_COMPILING = "Compiling the algorithm for this computer. That happens once, in under a minute."
_MANY_VISITORS = 10
_EARLY = 0.02  # of the budget
_DRAWN_RUNNING = "buttons-drawn-running"
_SHORTEST_POLL, _LONGEST_POLL = 0.4, 2.5
_PREVIEW_POLL, _LONGEST_WAIT = 0.2, 0.3  # A poll waits a little, to answer when the last seed ends.
_POLL_PER_VISITOR, _POLL_PER_JOB = 0.08, 0.003


def run_buttons() -> None:
    """Draw Run or Pause, Step and Reset."""
    run = current_run()
    st.session_state[_DRAWN_RUNNING] = bool(run and run.running)
    playing = bool(run and run.playing)
    can_step = run is None or run.rewound_to is not None or not (run.running or run.finished)
    with st.container(horizontal=True, width="content", gap="xsmall", key="run-buttons"):
        st.button(
            "Pause" if playing else "Run",
            key="run-pause" if playing else "run-start",
            type="primary",
            icon=":material/pause:" if playing else ":material/play_arrow:",
            on_click=pause_run if playing else start_run,
            width=96,
        )
        st.button(
            "Step",
            key="run-step",
            icon=":material/skip_next:",
            on_click=step_run,
            disabled=not can_step,
        )
        st.button(
            "Reset", key="run-reset", icon=":material/replay:", on_click=reset_run, disabled=not run
        )


def run_status(run: LiveRun | None) -> None:
    """Show any notice about the run: a long wait ahead, a failure, the queue or compiling."""
    now = setting()
    is_early = run is None or (not run.finished and run.progress < _EARLY)
    timed = run.store.get(SLOW_COST) if run else None
    if is_early and (
        note := timed or long_run_warning(now.instance, now.algorithm, now.values, now.budget)
    ):
        text.notice(note)
    if run and has_earlier_code(now):
        text.notice("This run is of earlier code. The next run uses the code as it is now.")
    if not (run and run.task and run.task.error):
        show_preview_failure()
    if run is None or run.task is None:
        return
    if run.task.error:
        text.failure(run.task.error, run.task.traceback)
    elif place := queue_note(run.task):
        st.info(f"The server is busy: {place}.", icon="spinner")
    elif run.running and run.compiling:
        st.info(_COMPILING, icon="spinner")


def scrubber(run: LiveRun | None) -> Frame | None:
    """Draw the Rewind slider and return the frame that it points at; None if there is none."""
    frame = None
    data: dict[str, Any] = {"latest": 0, "shown": 0, "stride": 1, "status": "Not started"}
    if run and run.ready:
        history, frame = run.result.history, run.shown_frame
        latest = frame if run.rewound_to is None else history.latest
        data = {"latest": latest.generation, "shown": frame.generation, "stride": history.stride}
    if run:
        data["status"] = run.status
    _scrubber(key="scrubber", data=data, height="content", on_move_change=_rewind)
    return frame


def redraw_live(
    body: Callable[[], object], *, has_buttons: bool = False, previews: bool = True
) -> None:
    """Draw `body` as a fragment, and again while a run goes on or, with `previews`, while they do.

    Unless it `has_buttons`, the whole page is drawn once more when the run ends, for theirs.
    """
    drawn = st.session_state.pop(_DRAWN_RUNNING, _is_running())

    @st.fragment
    def fragment() -> None:
        if st.session_state.pop(WHOLE_PAGE, False) or (not has_buttons and _is_running() != drawn):
            st.rerun()
        if only_fragments_run() and not current_run() and _visitor_count() < _MANY_VISITORS:
            wait_for_previews(_LONGEST_WAIT)
        # Work may end after its part of the page is drawn, even work that the drawing starts.
        seconds, earlier_task = _poll_seconds(previews), tab().preview_task
        with drawing_page() if only_fragments_run() else nullcontext():
            body()
        if previews and tab().preview_task not in (None, earlier_task):
            seconds = seconds or _PREVIEW_POLL
        rerun_fragment_every(_poll_seconds(previews) or seconds)

    fragment()


def _is_running() -> bool:
    return bool((run := current_run()) and run.running)


def _poll_seconds(previews: bool) -> float | None:
    """Return the time between redraws, which grows with the server's load; None if all is done."""
    run, load = current_run(), _POLL_PER_VISITOR * _visitor_count()
    if run and run.playing:
        load = max(load, _POLL_PER_JOB * setting().instance.jobs)
        return min(max(_SHORTEST_POLL, load), _LONGEST_POLL)
    if run and run.running:
        return _SHORTEST_POLL
    return min(max(_PREVIEW_POLL, load), _LONGEST_POLL) if previews and previews_pending() else None


def charts_can_wait() -> bool:
    """Return whether to leave the live charts to the next poll, as a busy server does."""
    clicked = not only_fragments_run() or st.session_state.get("run-start")
    return bool(clicked) and _visitor_count() >= _MANY_VISITORS


def _visitor_count() -> int:
    return sum(bool(other.tabs) for other in list(visitor_registry().visitors.values()))


def _rewind() -> None:
    """Apply a move of the scrubber to the run."""
    run, move = current_run(), st.session_state["scrubber"].get("move")
    if run and run.ready and isinstance(move, dict):
        generation = move.get("generation")
        was_following = run.rewound_to is None
        run.rewound_to = generation if isinstance(generation, int) else None
        if was_following != (run.rewound_to is None) and not run.running:
            st.rerun()  # The Step button depends on this, and may be outside the fragment.
