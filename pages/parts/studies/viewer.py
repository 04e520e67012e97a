"""Show the current study of a kind while it runs, and the list of a visitor's studies."""

from collections.abc import Callable
from datetime import datetime
from pathlib import Path

import streamlit as st

from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.design import Design
from bbeda_core.experiments.runner import Procedure, Runner
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.study_file import SUFFIX, StudySummary
from bbeda_core.files import safe_filename
from pages.parts import text
from pages.parts.plugins import with_other_code
from pages.parts.progress import poll, show_task
from pages.parts.studies import running, storage
from pages.serving.session import hosting

MoreRuns = tuple[str, Callable[[Design, int], Design]]  # "seeds" or "trials", and how to add them
_MAX_MORE = 1_000
_LISTED = 12  # until the user asks for all


def show_study(
    kind: str,
    draw: Callable[[Study], object],
    empty: str = "",
    procedure: Procedure = Runner.run,
    more: MoreRuns = ("seeds", Design.with_more_seeds),
) -> None:
    """Show the current study's status and results, or the text `empty` if there is none.

    `draw` shows the results. It is called once there is a run, and each second while more are
    coming. `procedure` makes the runs when the user resumes or extends the study.
    """
    study, task = None, running.task_of(kind)
    with text.errors_shown():
        study = storage.current(kind)
    if study is None or study.file is None:
        if empty:
            st.info(empty, icon=":material/lightbulb:")
        return
    task_is_own = running.last_path(kind) == study.file.path

    def body() -> None:
        # One container whatever the state, so that the charts below keep their place and zoom.
        with st.container(key=f"status-{kind}"):
            if not (task and task.active and task_is_own):
                _heading(study, procedure, more)
            if task and (task.active or task_is_own):
                show_task(task)
            if task and task.state == "running" and task_is_own and not study.done:
                st.caption("The first run after installing compiles the code, for about 20 s.")
            if names := with_other_code(study.design):
                text.notice(f"These runs were made with code of {names} that is not loaded now.")
            for notice in study.notices:
                text.notice(notice)
        if study.done:
            with text.errors_shown():
                draw(study)

    was_running = st.session_state.pop(f"was-running-{kind}", False)
    poll(body, lambda: bool(task and task.active), drawn_active=was_running or None)


def _heading(study: Study, procedure: Procedure, more: MoreRuns) -> None:
    assert study.file
    kind, title = study.design.kind, study.design.title
    state = "" if study.complete else f"stopped after {study.done:,} of "
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{text.plain(title)}** · {state}{study.total:,} runs", width="stretch")
        if study.complete:
            _more_runs_popover(study, procedure, more)
        elif st.button("Resume", key=f"resume-{kind}", icon=":material/resume:"):
            with text.errors_shown():
                running.resume(study, procedure)
                st.rerun()
        st.download_button(
            "Study file",
            study.file.to_bytes,
            safe_filename(title) + SUFFIX,
            "application/vnd.sqlite3",
            key=f"download-{kind}",
            help="All runs with their instances, to open later under Your studies, on any machine.",
            on_click="ignore",
            icon=":material/download:",
        )


def _more_runs_popover(study: Study, procedure: Procedure, more: MoreRuns) -> None:
    design, (what, extended) = study.design, more
    with st.popover("More runs", icon=":material/add:", key=f"more-{design.kind}"):
        count = st.number_input(
            f"More {what}",
            1,
            _MAX_MORE,
            min(design.details.get(what, len(design.seeds)), _MAX_MORE),
            key=f"more-{design.fingerprint}",
        )
        st.caption("The finished runs are kept, and are not repeated.")
        if st.button("Add them", key=f"extend-{design.kind}", type="primary"):
            with text.errors_shown():
                larger = extended(design, count)
                if not larger.extends(design):
                    raise BBEDAError("Every setting in these ranges has been tried. Widen them.")
                running.start(larger, procedure)
                st.rerun()


def show_study_list(kind: str) -> None:
    """List the visitor's studies of this kind, to open or delete, above an upload field."""
    studies = storage.summaries(kind)
    with st.expander("Your studies", icon=":material/folder_open:", key=f"study-list-{kind}"):
        everything = len(studies) > _LISTED and st.toggle("Show all", key=f"all-{kind}")
        for path in list(studies)[: None if everything else _LISTED]:
            with text.errors_shown():
                _list_row(kind, path, studies[path])
        if not studies:
            st.caption("None yet. Each study that you start is kept here.")
        elif hosting().shared:
            minutes = hosting().limits.keep_minutes
            st.caption(f"Only you see these. They are removed {minutes} minutes after you leave.")
        with text.errors_shown():
            _upload_input(kind)


def _list_row(kind: str, path: Path, summary: StudySummary | None) -> None:
    changed = datetime.fromtimestamp(storage.modified_at(path))
    title = text.plain(summary.title if summary else path.name)
    state = f"{summary.done:,} of {summary.total:,} runs" if summary else "cannot be read"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"{title} :gray[· {state} · {changed:%d %b %H:%M}]", width="stretch")
        opening = st.button("Open", key=f"open-{path.name}")
        with st.popover("Delete", disabled=running.running_path(kind) == path):
            deleting = st.button("Delete permanently", key=f"delete-{path.name}")
    if opening:
        storage.set_current(storage.open_study(path))
        st.rerun()
    if deleting:
        storage.remove(path)
        st.rerun()


def _upload_input(kind: str) -> None:
    # A new key empties the uploader, which would otherwise offer the file again on every rerun.
    count = st.session_state.setdefault(f"uploads-{kind}", 0)
    upload = st.file_uploader(
        "Open a study file",
        key=f"upload-{kind}-{count}",
        help="A file downloaded here, or written by the command line's `--study FILE`.",
    )
    if upload is None:
        return
    if running.running_path(kind):
        raise BBEDAError("A study is running. Cancel it or let it finish, and this one will open.")
    storage.set_current(storage.import_upload(upload.getvalue(), upload.name, kind))
    st.session_state[f"uploads-{kind}"] += 1
    st.rerun()
