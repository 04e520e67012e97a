"""The button that starts a study, with the time that it will take."""

from functools import partial

import streamlit as st

from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.design import Design
from bbeda_core.experiments.runner import Drive, Runner
from bbeda_core.experiments.runtime_estimate import estimate_seconds, long_study_warning
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.study_file import StudyFile
from bbeda_core.progress import duration_text
from pages.parts import text
from pages.parts.progress import poll
from pages.parts.studies import keeping, running
from pages.serving.visitor import hosting, registry, tab, visitor
from pages.serving.work_queue import Task


def launcher(design: Design, label: str = "Start", drive: Drive = Runner.run) -> None:
    try:
        keeping.check_size(design.total)
    except BBEDAError as error:
        text.warning(error)
        return
    path = keeping.path_for(design)
    under_way = running.running_path(design.kind) == path
    st.session_state[f"under-way-{design.kind}"] = under_way  # The viewer redraws once it is not.
    on_show = keeping.shown_path(design.kind) == path
    done, total = _progress_of(design)
    if on_show and done >= total and not under_way:
        return  # There is nothing to start, and the charts need the room.
    with st.container(horizontal=True, vertical_alignment="center"):
        pressed = st.button(
            label,
            key=f"start-{design.kind}",
            type="primary",
            icon=":material/play_arrow:",
            disabled=on_show and under_way,
        )
        with st.container(key=f"estimate-{design.kind}"):
            if under_way:
                st.markdown(f"**{total:,} runs**, under way")
            elif done >= total:
                st.markdown(f"**{total:,} runs**, all made and kept: they open at once")
            else:
                _show_estimate(design, total - done)
    if pressed:
        with text.errors_shown():
            running.start(design, drive)
            st.rerun()


def _progress_of(design: Design) -> tuple[int, int]:
    try:
        summary = StudyFile(keeping.path_for(design)).summary()
    except BBEDAError:
        earlier = keeping.forerunner(design)
        if earlier is None:
            return 0, design.total
        carried = earlier.carried_over(design)
        return len(carried.runs), carried.total
    return summary.done, summary.total


def _show_estimate(design: Design, missing: int) -> None:
    task = _estimating(design)
    runs = f"{missing:,} {'more ' if missing < design.total else ''}run{'s' * (missing != 1)}"

    def line() -> None:
        if task and task.result is not None:
            time = duration_text(seconds := task.result * missing / design.total)
            if hosting().scheduler:
                time += " on this machine; the cluster will make them"
            elif hosting().shared:
                time += " if the server is idle"
            st.markdown(f"**{runs}**, {time}")
            if warning := long_study_warning(design, seconds):
                text.warning(warning)
        else:
            st.markdown(f"**{runs}**" + (", estimating the time…" if task and task.active else ""))

    poll(line, lambda: bool(task and task.active), every=0.5)


def _estimating(design: Design) -> Task | None:
    """Even a probe may compile, or be of 500 jobs, so it takes its turn like any other work."""
    key, cores = f"estimate-{design.kind}", hosting().limits.cores
    fingerprint, task = tab().store.get(key, ("", None))
    if fingerprint != design.fingerprint:
        work = partial(estimate_seconds, Study(design), cores)
        try:
            task = registry().submit(visitor(), "errand", "The estimate", work, replacing=task)
        except BBEDAError:
            return None  # The queue is full, and the study can do without.
        tab().store[key] = design.fingerprint, task
    return task
