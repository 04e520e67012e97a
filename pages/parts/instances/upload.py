"""The Upload and Paste tabs: how a file was read, and the controls that correct the reading."""

import hashlib
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import PurePath
from typing import Any, NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.flowshop.instance import as_shop
from bbeda_core.problems.flowshop.shop_data import MAX_MACHINES
from bbeda_core.problems.problem import MAX_JOBS
from bbeda_core.problems.tables import texts
from bbeda_core.problems.tour.tour import as_tour
from bbeda_core.reading.choices import COORDINATES, DETAILS, Axis, Choices
from bbeda_core.reading.document import open_document
from bbeda_core.reading.limits import MAX_FILE_BYTES
from bbeda_core.reading.reading import FLAGS, MAX_NAME, Reading, RowsNeeded, role_notices, tidy_name
from bbeda_core.reading.table import TIMES
from pages.parts import text
from pages.parts.binding import bind_widget
from pages.parts.instances.forms import objective_input
from pages.parts.instances.preview import input_and_preview_columns, preview
from pages.parts.instances.roles import TableView, roles_table, table_view
from pages.parts.problem_picker import where_kept
from pages.serving.instance_lookup import add_benchmarks
from pages.serving.session import tab, visitor

_FILE = "instance-file"
_EXAMPLE = "Job, Cut, Sew, Pack\nShirt, 4, 7, 2\nCoat, 9, 12, 3\nScarf, 2, 3, 1"
_WHAT_IS_READ = f"""
**Upload your file as it is.** You can check and correct how it was read before you use it.

- A table as CSV, Excel (.xlsx, .xls) or ODS, with or without names for the jobs and machines
- With due dates, weights, releases or families in extra columns, and set-ups on a second sheet
- Benchmark files of Taillard, OR-Library or VRF, with one instance or many; LEKIN job files
- A plain matrix, with jobs or machines as rows; JSON; a matrix or dict from Python
- A map: a TSPLIB file, or a table of places with x and y, or latitude and longitude

Up to {MAX_JOBS:,} jobs and {MAX_MACHINES} machines. Decimal times stay exact.
"""


@dataclass
class _ReadRequest:
    """Which file and instance to read, and the user's corrections. Widgets call its methods."""

    digest: str
    index: int = 1  # of the instance in the file, from 1
    choices: Choices = field(default_factory=Choices)

    def change(self, **changes: Any) -> None:
        self.choices = replace(self.choices, **changes)

    def choose_index(self, index: int) -> None:
        self.index, self.choices = index, Choices(self.choices.rows)

    def choose(self, name: str, value: Any) -> None:
        if name == "rows":  # The roles were chosen for the other orientation.
            self.change(columns={}, row_roles={})
        if name == "changeover":
            value = value.strip().replace(",", ".") or "0"
        self.change(**{name: value})

    def choose_role(self, kind: str, key: int | str, role: str) -> None:
        name = "columns" if kind == "column" else "row_roles"
        single = role in (*DETAILS, *COORDINATES)  # Only one row or column can have it.
        roles = {k: r for k, r in getattr(self.choices, name).items() if not (single and r == role)}
        self.change(**{name: roles | {key: role}})
        if role in COORDINATES:
            self.change(objective=None, no_wait=None, changeover=None)

    def use_setups(self, title: str, used: bool) -> None:
        others = {key: role for key, role in self.choices.columns.items() if key != title}
        self.change(columns=others if used else others | {title: "ignore"})


class _ReadResult(NamedTuple):
    """The reading or its error, and what the page needs to know of its table."""

    names: list[str]
    reading: Reading | BBEDAError
    is_map: bool = False
    view: TableView | None = None
    rows: Axis | None = None  # What the rows are, if the table may be transposed.
    warnings: tuple[str, ...] = ()
    has_families: bool = False
    setups: str = ""  # The title of the set-up matrix, if there is one.


def upload_tab() -> None:
    """Draw the file uploader, and the reading of the uploaded file."""
    left, right = input_and_preview_columns()
    upload = left.file_uploader(
        "A file with a shop or a map",
        key=_FILE,
        max_upload_size=MAX_FILE_BYTES // 2**20,
        on_change=_store_file,
    )
    if not (stored := tab().store.get(_FILE)):
        right.markdown(_WHAT_IS_READ)
        return
    if not upload:
        left.caption(text.plain(f"Still showing {stored.name[:80]}"))
    _show_file(stored.getvalue(), PurePath(stored.name).stem, "upload", left, right)


def _store_file() -> None:
    """Store the upload, since the widget forgets it when another tab is opened."""
    tab().store[_FILE] = st.session_state[_FILE]


def paste_tab() -> None:
    """Draw a text area, and the reading of the text pasted into it."""
    left, right = input_and_preview_columns()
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
        _show_file(pasted.encode(errors="replace"), "pasted", "paste", left, right)
    else:
        right.markdown(
            "**Copy the cells in your spreadsheet, with their titles, and paste them on this "
            "page.** You will see here how they were read."
        )


def _show_file(
    data: bytes, name: str, source: str, left: DeltaGenerator, right: DeltaGenerator
) -> None:
    """Draw the table and its controls on the left, and the preview or error on the right.

    Each `source` remembers the corrections for its latest file.
    """
    digest = hashlib.sha256(name.encode(errors="replace") + data).hexdigest()
    request = tab().store.get(f"read-request-{source}")
    if request is None or request.digest != digest:
        request = tab().store[f"read-request-{source}"] = _ReadRequest(digest)
    with left, text.errors_shown():
        result = _cached_read(data, name, request)
        reading = result.reading
        _file_contents(result.names, request)
        notices = () if isinstance(reading, BBEDAError) else reading.instance.notices
        if isinstance(reading, BBEDAError):
            with right:
                text.error(FLAGS.sub("", str(reading)))
                if result.view:
                    st.caption("Give a row or column another role, or fix the file and retry.")
        for notice in (notice for notice in notices if notice in result.warnings):
            text.warning(FLAGS.sub("", notice))
        if result.view:
            roles_table(result.view, request.choose_role)
        _correction_inputs(result, request)
        if notes := [text.plain(FLAGS.sub("", n)) for n in notices if n not in result.warnings]:
            st.info("  \n".join(notes), icon=":material/info:")
        if isinstance(reading, Reading):
            own, key = reading.instance.name, f"name-{digest[:16]}-{request.index}"
            typed = st.text_input("Name", own, max_chars=MAX_NAME, key=key)
            with right:
                preview(reading.instance.replaced(name=tidy_name(typed) or own))


def _file_contents(names: list[str], request: _ReadRequest) -> None:
    """Say which benchmarks the file added to the catalog, and draw a menu of its instances."""
    if added := st.session_state.get(f"added-{request.digest}"):
        st.success(
            f"The catalog now has {text.counted(len(added), 'more benchmark')}, such as "
            f"{added[0]}. They are kept {where_kept()}.",
            icon=":material/library_add_check:",
        )
    if len(names) > 1:
        st.selectbox(
            f"The file holds {len(names)} instances",
            range(1, len(names) + 1),
            format_func=lambda index: f"{index}: {names[index - 1]}",
            **bind_widget("file-index", request.index, request.choose_index),
        )


def _correction_inputs(result: _ReadResult, request: _ReadRequest) -> None:
    """Draw the controls for orientation and rules, with the user's choices or else the file's."""
    choices, reading = request.choices, result.reading
    shop = as_shop(reading.instance) if isinstance(reading, Reading) else None

    def bound(name: str, value: Any) -> dict[str, Any]:
        shown = value if (chosen := getattr(choices, name)) is None else chosen
        return bind_widget(f"file-{name}", shown, partial(request.choose, name))

    with st.container(horizontal=True, vertical_alignment="bottom"):
        if result.rows or isinstance(reading, RowsNeeded) or choices.rows:
            st.segmented_control(
                "Rows are",
                ["jobs", "machines"],
                format_func=str.capitalize,
                required=bool(result.rows or choices.rows),
                **bound("rows", result.rows),
            )
        if not result.is_map and (shop or result.view or choices.rules):
            objective_input(width=170, **bound("objective", shop.objective if shop else "makespan"))
            if result.has_families or choices.changeover:
                hint = "The time that a machine needs between jobs of different families."
                in_file = texts(shop.changeover_ticks, shop.decimals) if shop else ""
                held = bound("changeover", in_file)
                st.text_input("Changeover", help=hint, max_chars=20, width=110, **held)
            st.toggle("No-wait", **bound("no_wait", bool(shop and shop.no_wait)))
        if title := result.setups:
            used = partial(request.use_setups, title)
            st.toggle("Set-ups", **bind_widget("file-setups", title not in choices.columns, used))
        if (choices.columns or choices.row_roles) and st.button("Reset the roles", type="tertiary"):
            request.change(columns={}, row_roles={}, changeover=None)
            st.rerun()


def _cached_read(data: bytes, name: str, request: _ReadRequest) -> _ReadResult:
    """Read the file, unless the request is the same as last time: a large file takes seconds."""
    cached, result = tab().store.get("reading", (_ReadRequest(""), None))
    if cached != request:
        request = replace(request)  # A copy, as a widget may change it during the read, or later.
        with st.spinner("Reading the file…"):
            read = partial(_read, data, name, request)
            result = visitor().run_short_task("Reading the file", read)
            if cached.digest != request.digest and (added := add_benchmarks(data)):
                st.session_state[f"added-{request.digest}"] = added
        tab().store["reading"] = request, result
    return result


def _read(data: bytes, name: str, request: _ReadRequest) -> _ReadResult:
    document = open_document(data, name)
    table, reading = document.examine(request.index, request.choices)
    is_map = isinstance(reading, Reading) and as_tour(reading.instance) is not None
    if not table:
        return _ReadResult(document.names, reading, is_map)
    is_map = is_map or bool(table.lines("column", *COORDINATES))
    warnings = [notice for notice, lines in role_notices(table).items() if lines[0].role == TIMES]
    transposable = not (table.fixed or is_map or isinstance(reading, RowsNeeded))
    return _ReadResult(
        document.names,
        reading,
        is_map,
        view=table_view(table, str(reading) if isinstance(reading, BBEDAError) else "", is_map),
        rows=table.axis if transposable else None,
        warnings=(*warnings, reading.guess if isinstance(reading, Reading) else ""),
        has_families=any("family" in (line.role, line.offer) for line in table),
        setups=table.setups[0][0] if table.setups else "",
    )
