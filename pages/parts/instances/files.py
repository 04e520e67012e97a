"""An uploaded file or pasted text: the matrix as read, each guess named, and a way to flip it."""

import hashlib
from dataclasses import replace
from functools import partial
from pathlib import PurePath
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from bbeda_core.errors import BBEDAError
from bbeda_core.problem.instance import MAX_JOBS, MAX_MACHINES
from bbeda_core.problem.readers import open_document
from bbeda_core.problem.readers.limits import MAX_FILE_BYTES
from bbeda_core.problem.readers.reading import MAX_NAME, Reading, RowsNeeded, tidy_name
from bbeda_core.problem.readers.words import Role
from pages.parts import text
from pages.parts.holdings import bring_benchmarks
from pages.parts.instances.preview import halves, preview
from pages.parts.missing_benchmarks import where_kept
from pages.parts.parameter_input import holding
from pages.parts.visitor import tab, visitor

_FILE = "instance-file"
_EXAMPLE = "Job, Cut, Sew, Pack\nShirt, 4, 7, 2\nCoat, 9, 12, 3\nScarf, 2, 3, 1"
_WHAT_IS_READ = f"""
**Bring the file that you have.** Nothing is used until you have seen how it was read.

- A table as CSV, Excel (.xlsx, .xls) or ODS, with or without names for the jobs and machines
- Benchmark files of Taillard, OR-Library or VRF, with one instance or many
- A plain matrix, either way round, with or without a size line
- JSON

Up to {MAX_JOBS:,} jobs and {MAX_MACHINES} machines. Decimal times stay exact.
"""


class _Question(NamedTuple):
    digest: str
    number: int  # of the instance in the file
    rows: Role | None


class _Answer(NamedTuple):
    names: list[str]
    reading: Reading | BBEDAError


def upload_tab() -> None:
    left, right = halves()
    upload = left.file_uploader(
        "A file of processing times",
        key=_FILE,
        max_upload_size=MAX_FILE_BYTES // 2**20,
        on_change=_hold_file,
    )
    if not (held := tab().store.get(_FILE)):
        right.markdown(_WHAT_IS_READ)
        return
    if not upload:
        left.caption(text.plain(f"Still showing {held.name[:80]}"))
    _show(held.getvalue(), PurePath(held.name).stem, left, right)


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
        _show(pasted.encode(errors="replace"), "pasted", left, right)
    else:
        right.markdown(
            "**Copy the cells in your spreadsheet, with their titles, and paste them on this "
            "page.** You will see here how they were read."
        )


def _show(data: bytes, name: str, left: DeltaGenerator, right: DeltaGenerator) -> None:
    digest = hashlib.sha256(name.encode(errors="replace") + data).hexdigest()[:16]
    index_key, rows_key = f"index-{digest}", f"chosen-rows-{digest}"
    question = _Question(digest, st.session_state.get(index_key, 1), st.session_state.get(rows_key))
    with left, text.errors_shown():
        names, reading = _answer(data, name, question)
        if brought := st.session_state.get(f"brought-{digest}"):
            st.success(
                f"The catalog now has {text.counted(len(brought), 'more benchmark')}, such as "
                f"{brought[0]}. They are kept {where_kept()}.",
                icon=":material/library_add_check:",
            )
        if len(names) > 1:
            st.selectbox(
                f"The file holds {len(names)} instances",
                range(1, len(names) + 1),
                format_func=lambda index: f"{index}: {names[index - 1]}",
                key=index_key,
            )
        if isinstance(reading, BBEDAError):
            text.error(reading)
            if isinstance(reading, RowsNeeded) or question.rows:
                _rows_input(rows_key, question.rows)
            return
        _explain(reading, rows_key)
        instance = reading.instance
        typed = st.text_input(
            "Name", instance.name, max_chars=MAX_NAME, key=f"name-{digest}-{question.number}"
        )
        with right:
            preview(replace(instance, name=tidy_name(typed) or instance.name))


def _explain(reading: Reading, rows_key: str) -> None:
    for notice in reading.instance.notices:
        (text.warning if notice == reading.guess else text.notice)(notice)
    if reading.can_flip:
        _rows_input(rows_key, reading.rows)


def _rows_input(key: str, rows: Role | None) -> None:
    st.segmented_control(
        "The rows of your table are",
        ["jobs", "machines"],
        format_func=str.capitalize,
        required=rows is not None,
        **holding(f"{key}-input", rows, partial(st.session_state.__setitem__, key)),
    )


def _answer(data: bytes, name: str, question: _Question) -> _Answer:
    """A large file takes seconds, so the last answer is kept."""
    asked, answer = tab().store.get("reading", (None, None))
    if asked != question:
        with st.spinner("Reading the file…"):
            answer = visitor().errand("Reading the file", partial(_read, data, name, question))
            if brought := bring_benchmarks(data) if _is_new(asked, question) else []:
                st.session_state[f"brought-{question.digest}"] = brought
        tab().store["reading"] = question, answer
    return answer


def _is_new(asked: _Question | None, question: _Question) -> bool:
    return asked is None or asked.digest != question.digest


def _read(data: bytes, name: str, question: _Question) -> _Answer:
    document = open_document(data, name)
    try:
        return _Answer(document.names, document.read(question.number, question.rows))
    except BBEDAError as problem:  # The file's other instances may be sound.
        return _Answer(document.names, type(problem)(str(problem)))
