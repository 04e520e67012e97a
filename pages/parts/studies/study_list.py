"""The list of a visitor's studies, and the way in for a study file."""

from datetime import datetime
from pathlib import Path

import streamlit as st

from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.study_file import Summary
from pages.parts import text
from pages.parts.studies import keeping, running
from pages.serving.visitor import hosting

_LISTED = 12


def show_study_list(kind: str) -> None:
    studies = keeping.listing(kind)
    with st.expander("Your studies", icon=":material/folder_open:", key=f"shelf-{kind}"):
        everything = len(studies) > _LISTED and st.toggle("Show all", key=f"all-{kind}")
        for path in list(studies)[: None if everything else _LISTED]:
            with text.errors_shown():
                _row(kind, path, studies[path])
        if not studies:
            st.caption("None yet. Each study that you start is kept here.")
        elif hosting().shared:
            minutes = hosting().limits.keep_minutes
            st.caption(f"Only you see these. They are removed {minutes} minutes after you leave.")
        with text.errors_shown():
            _upload(kind)


def _row(kind: str, path: Path, summary: Summary | None) -> None:
    changed = datetime.fromtimestamp(keeping.changed_at(path))
    title = summary.title if summary else path.name
    state = f"{summary.done:,} of {summary.total:,} runs" if summary else "cannot be read"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            f"{text.plain(title)} :gray[· {state} · {changed:%d %b %H:%M}]", width="stretch"
        )
        opening = st.button("Open", key=f"open-{path.name}")
        with st.popover("Delete", disabled=running.running_path(kind) == path):
            deleting = st.button("Delete its runs for good", key=f"delete-{path.name}")
    if opening:
        keeping.show(keeping.opened(path))
        st.rerun()
    if deleting:
        keeping.remove(path)
        st.rerun()


def _upload(kind: str) -> None:
    # A new key empties the uploader, which would otherwise offer the file again on every rerun.
    count = st.session_state.setdefault(f"uploads-{kind}", 0)
    upload = st.file_uploader(
        "Open a study file",
        key=f"upload-{kind}-{count}",
        help="One that was downloaded here, or written by the command line's `--study FILE`.",
    )
    if upload is None:
        return
    if running.running_path(kind):
        raise BBEDAError("A study is running. Cancel it or let it finish, and this one will open.")
    keeping.show(keeping.adopt(upload.getvalue(), upload.name, kind))
    st.session_state[f"uploads-{kind}"] += 1
    st.rerun()
