"""An uploaded file or pasted text, on its way to being read."""

from pathlib import PurePath

import streamlit as st

from bbeda_core.problems.flowshop.instance import MAX_MACHINES
from bbeda_core.problems.problem import MAX_JOBS
from bbeda_core.reading.limits import MAX_FILE_BYTES
from pages.parts import text
from pages.parts.instances.as_read import show_file
from pages.parts.instances.preview import halves
from pages.serving.visitor import tab

_FILE = "instance-file"
_EXAMPLE = "Job, Cut, Sew, Pack\nShirt, 4, 7, 2\nCoat, 9, 12, 3\nScarf, 2, 3, 1"
_WHAT_IS_READ = f"""
**Bring the file that you have.** Nothing is used until you have seen how it was read.

- A table as CSV, Excel (.xlsx, .xls) or ODS, with or without names for the jobs and machines
- With due dates, weights, releases or families in further columns, and set-ups on a second sheet
- Benchmark files of Taillard, OR-Library or VRF, with one instance or many; LEKIN job files
- A plain matrix, either way round; JSON; a matrix or dict from Python
- A map: a TSPLIB file, or a table of places with x and y, or latitude and longitude

Up to {MAX_JOBS:,} jobs and {MAX_MACHINES} machines. Decimal times stay exact.
"""


def upload_tab() -> None:
    left, right = halves()
    upload = left.file_uploader(
        "A file with a shop or a map",
        key=_FILE,
        max_upload_size=MAX_FILE_BYTES // 2**20,
        on_change=_hold_file,
    )
    if not (held := tab().store.get(_FILE)):
        right.markdown(_WHAT_IS_READ)
        return
    if not upload:
        left.caption(text.plain(f"Still showing {held.name[:80]}"))
    show_file(held.getvalue(), PurePath(held.name).stem, "upload", left, right)


def _hold_file() -> None:
    """The uploader itself forgets its file when another tab is opened."""
    tab().store[_FILE] = st.session_state[_FILE]


def paste_tab() -> None:
    left, right = halves()
    with left.form("paste", border=False):
        pasted = st.text_area(
            "Cells copied from a spreadsheet, or any table of times",
            placeholder=_EXAMPLE,
            height=200,
            key="instance-text",
            persist_state="session",
        )
        st.form_submit_button("Read it", type="primary")
    if pasted.strip():
        show_file(pasted.encode(errors="replace"), "pasted", "paste", left, right)
    else:
        right.markdown(
            "**Copy the cells in your spreadsheet, with their titles, and paste them on this "
            "page.** You will see here how they were read."
        )
