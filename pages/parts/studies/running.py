"""Start and resume a visitor's studies on the server's work queue, and estimate their time."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import streamlit as st

from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.design import Design
from bbeda_core.experiments.runner import Procedure, Runner
from bbeda_core.experiments.runtime_estimate import estimate_seconds, long_study_warning
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.study_file import StudyFile
from bbeda_core.progress import duration_text
from pages.parts import text
from pages.parts.plugins import with_other_code
from pages.parts.progress import poll
from pages.parts.studies import storage
from pages.serving.session import hosting, tab, visitor, visitor_registry
from pages.serving.work_queue import Task


def runner_factory() -> Callable[[Task], Runner]:
    """Return a function that makes a task's `Runner`, with the server's limits.

    Call this in the page's script, and the function that it returns in the task.
    """
    server = hosting()
    return lambda task: Runner(server.limits.cores, server.scheduler, task, server.longest_run)


def start(design: Design, procedure: Procedure = Runner.run) -> None:
    """Make this design's study the current one, and start the runs that it lacks."""
    _check_can_run(design)
    resume(storage.set_current(storage.open_or_create(design)), procedure)


def resume(study: Study, procedure: Procedure) -> None:
    """Start the missing runs. Any running study of this kind is cancelled, and keeps its runs."""
    assert study.file
    kind = study.design.kind
    if study.complete or running_path(kind) == study.file.path:
        return
    _check_can_run(study.design)
    storage.prepare_folder()
    runner_for, earlier = runner_factory(), task_of(kind)

    def work(task: Task) -> None:
        if earlier:
            earlier.wait()  # It has been cancelled, but may still be adding to this very study.
        procedure(runner_for(task), study)

    visitor().submit(f"study-{kind}", study.design.title, work)
    visitor().store[f"running-{kind}"] = study.file.path


def _check_can_run(design: Design) -> None:
    storage.check_size(design.total)
    if names := with_other_code(design):
        raise BBEDAError(f"More runs need the code of {names} in the version that this study has.")


def task_of(kind: str) -> Task | None:
    """Return the visitor's latest task for a study of this kind."""
    return visitor().task(f"study-{kind}")


def last_path(kind: str) -> Path | None:
    """Return the file that the latest task of this kind wrote, or is writing."""
    return visitor().store.get(f"running-{kind}")


def running_path(kind: str) -> Path | None:
    """Return the file of the study of this kind that is running now, if any."""
    task = task_of(kind)
    return last_path(kind) if task and task.active and not task.stopping.is_set() else None


def start_button(design: Design, label: str, procedure: Procedure = Runner.run) -> None:
    """Draw the button that starts a study, with its number of runs and their estimated time."""
    try:
        storage.check_size(design.total)
    except BBEDAError as error:
        text.warning(error)
        return
    path = storage.path_for(design)
    is_running = running_path(design.kind) == path
    st.session_state[f"was-running-{design.kind}"] = is_running  # The viewer redraws at its end.
    is_current = storage.current_path(design.kind) == path
    done, total = _progress_of(design)
    if is_current and done >= total and not is_running:
        return  # There is nothing to start, and the charts need the room.
    row = st.container(horizontal=True, vertical_alignment="center")
    # Before the estimate, which redraws the page when it ends, and would lose the click.
    if row.button(
        label,
        key=f"start-{design.kind}",
        type="primary",
        icon=":material/play_arrow:",
        disabled=is_current and is_running,
    ):
        with text.errors_shown():
            start(design, procedure)
            st.rerun()
    with row, st.container(key=f"estimate-{design.kind}"):
        if is_running:
            st.markdown(f"**{total:,} runs**, in progress")
        elif done >= total:
            st.markdown(f"**{total:,} runs**, already finished: they open at once")
        else:
            _show_estimate(design, total - done)


def _progress_of(design: Design) -> tuple[int, int]:
    """Return how many of the design's runs are already made, and their total."""
    try:
        summary = StudyFile(storage.path_for(design)).summary()
    except BBEDAError:
        earlier = storage.smaller_current(design)
        if earlier is None:
            return 0, design.total
        carried = earlier.contents_for(design)
        return len(carried.runs), carried.total
    return summary.done, summary.total


def _show_estimate(design: Design, missing: int) -> None:
    task = _estimate_task(design)
    runs = f"{missing:,} {'more ' if missing < design.total else ''}run{'s' * (missing != 1)}"

    def line() -> None:
        if task and task.result is not None:
            seconds = task.result * missing / design.total
            time = duration_text(seconds)
            if hosting().scheduler:
                time += " on this machine, but they run on the cluster"
            elif hosting().shared:
                time += " if the server is idle"
            st.markdown(f"**{runs}**, {time}")
            if warning := long_study_warning(design, seconds):
                text.warning(warning)
        else:
            st.markdown(f"**{runs}**" + (", estimating the time…" if task and task.active else ""))

    poll(line, lambda: bool(task and task.active), every=0.5)


def _estimate_task(design: Design) -> Task | None:
    """Return the task that estimates the time. It is queued, as even a pilot run may be slow."""
    key, cores = f"estimate-{design.kind}", hosting().limits.cores
    fingerprint, task = tab().store.get(key, ("", None))
    if fingerprint != design.fingerprint:
        registry, work = visitor_registry(), partial(estimate_seconds, Study(design), cores)
        try:
            task = registry.submit(visitor(), "short", "The estimate", work, replacing=task)
        except BBEDAError:
            return None  # The queue is full, and the study can start without an estimate.
        tab().store[key] = design.fingerprint, task
    return task
