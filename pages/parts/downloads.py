"""Download buttons, and the Files menu that saves a run or opens a saved one."""

from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st

from bbeda_core.engine import Result
from bbeda_core.export import downloads, repeat
from bbeda_core.export.downloads import Download
from bbeda_core.storage.run_file import SUFFIX, run_from_bytes
from pages.parts import text
from pages.parts.current_run import open_result
from pages.parts.run.pair import forget_finished
from pages.parts.setting import setting
from pages.serving.live_run import LiveRun
from pages.serving.session import visitor

_ICON = ":material/download:"
_OPENED = "open-run-opened"  # the session's key for the number of files opened


def files_menu(run: LiveRun | None) -> None:
    """Draw the Files menu. Call it outside a polling fragment: a redraw revokes its downloads."""
    menu = st.popover("Files", key="files", on_change="rerun")
    if menu.open:
        with menu:
            run_opener()
            if run and run.ready:
                _download_panel(run.result)


def _download_panel(result: Result) -> None:
    """Draw all of a run's downloads. A live run is saved as it is at the click."""
    st.markdown("**The whole run of B**" if setting().pinned else "**The whole run**")
    _buttons(downloads.whole_run(result))
    st.caption(
        "The report opens offline, and the run file opens again in this app. "
        "To save a chart as PNG or SVG, use the buttons in its corner."
    )
    st.markdown("**One table, as CSV**")
    _buttons(downloads.single_tables(result), icon=None)
    with st.expander("Repeat it from a terminal or from Python"):
        for note in repeat.caveats(result):
            st.caption(text.plain(note))
        if instance := downloads.instance_download(result.instance):
            download_button(instance, "download-instance")
        st.code(repeat.command_line(result), "bash", wrap_lines=True)
        st.code(repeat.python_lines(result), "python", wrap_lines=True)


def run_opener() -> None:
    """Draw an uploader whose file becomes the current run. A bad file only gets a notice."""
    # A new key empties the uploader, and so frees the file.
    key = f"open-run-{st.session_state.setdefault(_OPENED, 0)}"
    st.file_uploader(
        f"Open a run file ({SUFFIX})",
        help="Loads the run with its whole history, without searching again.",
        key=key,
        on_change=partial(_open, key),
    )


def table_download(
    label: str, build: Callable[[], pd.DataFrame], filename: str, *, key: str
) -> None:
    """Draw a CSV button. `build` runs at the click, in another thread, without Streamlit."""
    download_button(downloads.csv_download(label, filename, build), key)


def _buttons(row: list[Download], icon: str | None = _ICON) -> None:
    with st.container(horizontal=True, gap="xsmall"):
        for download in row:
            download_button(download, f"download-{download.label.split()[0].lower()}", icon)


def download_button(download: Download, key: str, icon: str | None = _ICON) -> None:
    """Draw a button that builds its file in the work queue when it is pressed."""
    build = partial(visitor().run_short_task, "The download", download.build)
    st.download_button(
        download.label, build, download.filename, key=key, icon=icon, on_click="ignore"
    )


def _open(key: str) -> None:
    if (file := st.session_state.get(key)) is None:
        return
    st.session_state[_OPENED] += 1
    read = partial(run_from_bytes, file.getvalue())
    with text.errors_notified(f"{file.name[:80]} was not opened. "):
        open_result(visitor().run_short_task("Opening the file", read))
        forget_finished()  # The setting before it has nothing to do with it.
