"""The previews that a tab shows: it starts those that are missing, and cancels the others."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from math import inf
from time import monotonic

import streamlit as st

from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.pool.pool import Pool
from bbeda_core.experiments.preview import SEEDS, Preview
from bbeda_core.progress import duration_text
from pages.parts import text
from pages.parts.current_run import current_run
from pages.parts.progress import queue_note
from pages.parts.setting import PageSetting
from pages.serving.session import hosting, tab, visitor
from pages.serving.work_queue import Task, TaskKind

_UNASKED_SECONDS = 10  # A preview that would take longer waits for a button.
_GIVE_UP_SECONDS = 15  # for one whose time was guessed too low
_MOST_CORES = 4  # Each further one is a process to start, and 16 short runs gain little by it.
_SLOW_START_SECONDS = 3


@dataclass
class _Shown:
    """The previews on a tab's page, and why any of them cannot be made."""

    previews: list[Preview] = field(default_factory=list)
    refusal: str = ""


def preview_of(setting: PageSetting) -> Preview:
    """Return a setting's preview as far as it is cached. This starts nothing."""
    new = Preview(setting.instance, setting.algorithm, setting.values, setting.budget)
    return visitor().previews_on(setting.instance).like(new)


def previews_of(settings: Sequence[PageSetting]) -> list[Preview]:
    """Return the settings' previews at once, and have those that are quick made in that order."""
    previews = [preview_of(setting) for setting in settings]
    request_previews(previews)
    return previews


def request_previews(previews: list[Preview]) -> None:
    """Make these the tab's previews: cancel the work on others, and start those that are quick."""
    if previews != _shown().previews:
        tab().store["previews"] = _Shown(previews)
        _submit([p for p in _missing() if p.seconds / _speed_up() <= _UNASKED_SECONDS], "preview")


def previews_pending() -> bool:
    """Return whether seeds are still to come, so that the page must be redrawn."""
    task = tab().preview_task
    return bool(task and task.active and _missing())


def wait_for_previews(seconds: float) -> None:
    """Wait until the previews are complete, but no longer than this."""
    if task := tab().preview_task:
        task.wait(seconds)


def preview_status() -> None:
    """Draw why the previews are not complete: their progress, an error, or the button for them."""
    task, missing = tab().preview_task, _missing()
    if not missing:
        return
    if task and task.active:
        st.markdown(_progress(task, missing[0]), width="content")
        if task.kind == "study":
            st.button("Cancel", key="preview-cancel", on_click=task.cancel, type="tertiary")
        return
    seconds = sum(each.seconds * (1 - len(each.runs) / len(SEEDS)) for each in missing)
    seconds /= _speed_up()
    known = all(each.problem.storable or each.measured_seconds for each in missing)
    time = f" ({duration_text(seconds)})" if known else ""  # A user's cost may take any time.
    st.button(
        f"Run {len(SEEDS)} seeds{' of each' * (len(missing) > 1)}{time}",
        key="preview-start",
        icon=":material/casino:",
        help="One run may be luck. The same seeds of each setting show what is typical.",
        on_click=lambda: _submit(_missing(), "study"),
    )
    run = current_run()
    said_above = task and (task.traceback or (run and run.task and run.task.error == task.error))
    if error := _shown().refusal or (task and not said_above and task.error):
        st.markdown(f":red[{text.plain(error)}]", width="content")


def show_preview_failure() -> None:
    """Show the exception that a plug-in raised in a preview, if it did."""
    if (task := tab().preview_task) and task.error and task.traceback and _missing():
        text.failure(task.error, task.traceback)


def _progress(task: Task, preview: Preview) -> str:
    if place := queue_note(task):
        return f"Running {len(SEEDS)} seeds: {place}."
    done = f"Running {len(SEEDS)} seeds: {len(preview.runs)} done."
    slow = task.kind == "preview" and monotonic() - task.began > _SLOW_START_SECONDS
    if slow and not preview.runs:
        return f"{done} They have to compile first, or the server is busy."
    return done


def _speed_up() -> float:
    """Return how many times faster than one core a preview may expect to be."""
    return 1 if hosting().shared else min(hosting().limits.cores, _MOST_CORES) ** 0.7


def _shown() -> _Shown:
    return tab().store.get("previews") or _Shown()


def _missing() -> list[Preview]:
    return [preview for preview in dict.fromkeys(_shown().previews) if not preview.complete]


def _submit(previews: list[Preview], kind: TaskKind) -> None:
    """Replace the tab's work on previews. What the user asks for is limited as a study is."""
    allowed = _GIVE_UP_SECONDS * _speed_up() if kind == "preview" else inf
    work = partial(_run, previews, allowed, hosting().longest_run)
    try:
        tab().replace_preview_task(kind, work if previews else None)
        _shown().refusal = ""
    except BBEDAError as error:
        _shown().refusal = str(error)


def _run(previews: list[Preview], allowed: float, longest_run: float, task: Task) -> None:
    for preview in previews:
        preview.run(Pool(_MOST_CORES, None, task, longest_run), allowed)
