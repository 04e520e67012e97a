"""Shows the current study of a kind as it fills in."""

from collections.abc import Callable

import streamlit as st

from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.design import Design
from bbeda_core.experiments.runner import Drive, Runner
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.study_file import SUFFIX
from bbeda_core.files import safe_filename
from pages.parts import text
from pages.parts.progress import poll, show_task
from pages.parts.studies import keeping, running

Growth = tuple[str, Callable[[Design, int], Design]]  # what a study can get more of, and how
_MOST_MORE = 1_000


def viewer(
    kind: str,
    draw: Callable[[Study], object],
    empty: str = "",
    drive: Drive = Runner.run,
    growth: Growth = ("seeds", Design.with_more_seeds),
) -> None:
    """`draw` is called once there is a run, and each second while more are coming."""
    study, task = None, running.task_of(kind)
    with text.errors_shown():
        study = keeping.current(kind)
    if study is None or study.file is None:
        if empty:
            st.info(empty, icon=":material/lightbulb:")
        return
    own_task = running.last_path(kind) == study.file.path

    def body() -> None:
        # One container whatever the state, so that the charts below keep their place and zoom.
        with st.container(key=f"status-{kind}"):
            if not (task and task.active and own_task):
                _heading(study, drive, growth)
            if task and (task.active or own_task):
                show_task(task)
            if task and task.state == "running" and own_task and not study.done:
                st.caption("The first run after installing compiles the kernels: about 20 s.")
            for remark in study.remarks:
                text.notice(remark)
        if study.done:
            with text.errors_shown():
                draw(study)

    announced = st.session_state.pop(f"under-way-{kind}", False)
    poll(body, lambda: bool(task and task.active), drawn_active=announced or None)


def _heading(study: Study, drive: Drive, growth: Growth) -> None:
    assert study.file
    kind, title = study.design.kind, study.design.title
    state = "" if study.complete else f"stopped after {study.done:,} of "
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{text.plain(title)}** · {state}{study.total:,} runs", width="stretch")
        if not study.complete and st.button(
            "Resume", key=f"resume-{kind}", icon=":material/resume:"
        ):
            with text.errors_shown():
                running.resume(study, drive)
                st.rerun()
        if study.complete:
            _extension(study, drive, growth)
        st.download_button(
            "Study file",
            study.file.to_bytes,
            safe_filename(title) + SUFFIX,
            "application/vnd.sqlite3",
            key=f"download-{kind}",
            help="All runs with their instances. It opens here again, and on any other machine.",
            on_click="ignore",
            icon=":material/download:",
        )


def _extension(study: Study, drive: Drive, growth: Growth) -> None:
    design, (what, grown) = study.design, growth
    with st.popover("More runs", icon=":material/add:", key=f"more-{design.kind}"):
        count = st.number_input(
            f"More {what}",
            1,
            _MOST_MORE,
            min(design.details.get(what, len(design.seeds)), _MOST_MORE),
            key=f"more-{design.fingerprint}",
        )
        st.caption("The runs so far count, and are not made again.")
        if st.button("Add them", key=f"extend-{design.kind}", type="primary"):
            with text.errors_shown():
                larger = grown(design, count)
                if not larger.extends(design):
                    raise BBEDAError("Every setting in its ranges has been tried.")
                running.start(larger, drive)
                st.rerun()
