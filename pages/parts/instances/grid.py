"""The current instance in a grid. Editing makes a new instance, and leaves the old one be."""

from dataclasses import dataclass, field, replace
from functools import partial
from uuid import uuid4

import pandas as pd
import streamlit as st

from bbeda_core.errors import BBEDAError
from bbeda_core.problem.instance import MAX_MACHINES, Instance
from bbeda_core.problem.readers.grid import read_grid
from bbeda_core.problem.readers.reading import MAX_NAME, tidy_name
from pages.parts import text
from pages.parts.controls import instance_picker
from pages.parts.instances.preview import halves, preview
from pages.parts.parameter_input import holding
from pages.parts.registry import same_instance
from pages.parts.visitor import tab

_MOST_CELLS = 20_000
_DRAFT = "edit-draft"


@dataclass
class _Draft:
    """The edits so far. A grid forgets its own once it is hidden or its columns change."""

    source_key: str
    listed: str  # the machines, as typed
    titles: list[str]
    rows: list[list[str]]  # each job's name and times, as typed
    widget: str = "no-grid-yet"
    start: list[list[str]] = field(default_factory=list)  # the rows that the widget began with

    def begin_grid(self, titles: list[str]) -> None:
        origins = _origins(self.titles, titles)
        self.start = self.rows = [
            [name, *("0" if origin is None else times[origin] for origin in origins)]
            for name, *times in self.rows
        ]
        self.titles, self.widget = titles, f"edit-grid-{uuid4().hex}"


def edit_tab() -> None:
    left, right = halves()
    with left:
        start, naming = st.columns(2)
        with start:
            source = instance_picker("Start from")
        key = f"{source.fingerprint}-{hash((source.name, source.job_names, source.machine_names))}"
        typed = naming.text_input(
            "Name of the edited one",
            f"{source.name}-edited",
            MAX_NAME,
            key=f"edit-name-{key}",
            persist_state="session",
        )
        if source.ticks.size > _MOST_CELLS:
            text.notice(f"The grid holds {_MOST_CELLS:,} times. Edit this one in a spreadsheet.")
            return
    draft = _draft(source, key)
    with right, text.errors_shown():
        with left:
            _grid(draft, _machines_input(source, draft))
        edited = read_grid(draft.titles, draft.rows)
        for notice in edited.notices:
            text.notice(notice)
        name = tidy_name(typed) or source.name
        shown = source if same_instance(edited, source) else replace(edited, name=name)
        preview(shown, editable=False)


def _draft(source: Instance, key: str) -> _Draft:
    draft: _Draft | None = tab().store.get(_DRAFT)
    if draft is None or draft.source_key != key:
        rows = [
            [name, *map(source.format_time, ticks)]
            for name, ticks in zip(source.job_names, source.ticks.tolist(), strict=True)
        ]
        titles = list(source.machine_names)
        draft = tab().store[_DRAFT] = _Draft(key, "; ".join(titles), titles, rows)
    return draft


def _machines_input(source: Instance, draft: _Draft) -> list[str]:
    st.text_input(
        "Machines, in order",
        help="Names with semicolons between. A new machine starts with times of 0.",
        **holding("edit-machines", draft.listed, partial(setattr, draft, "listed")),
    )
    if draft.listed == "; ".join(source.machine_names):  # A name may hold a semicolon of its own.
        return list(source.machine_names)
    titles = [title.strip() for title in draft.listed.split(";") if title.strip()]
    if not 1 <= len(titles) <= MAX_MACHINES:
        raise BBEDAError(f"Name 1 to {MAX_MACHINES} machines, not {len(titles):,}.")
    return titles


def _grid(draft: _Draft, titles: list[str]) -> None:
    if titles != draft.titles or draft.widget not in st.session_state:
        draft.begin_grid(titles)
    cell = st.column_config.TextColumn
    edited = st.data_editor(
        pd.DataFrame(draft.start, columns=["job", *map(str, range(len(titles)))], dtype="string"),
        column_config={"job": cell("Job", pinned=True)}
        | {str(k): cell(title, alignment="right", default="0") for k, title in enumerate(titles)},
        num_rows="dynamic",
        hide_index=True,
        height=310,
        row_height=30,
        placeholder="",
        key=draft.widget,
    )
    draft.rows = edited.fillna("").astype(str).to_numpy().tolist()
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.caption("Click under the last row to add a job; tick one and press Delete to drop it.")
        st.button("Undo all", key="edit-undo", on_click=tab().store.pop, args=(_DRAFT, None))


def _origins(names: list[str], titles: list[str]) -> list[int | None]:
    """The place in `names` that each machine's times come from: by name, or if renamed, its own."""
    if titles == names:  # Two machines may share a name.
        return list(range(len(names)))
    unused = {place for place, name in enumerate(names) if name not in titles}
    return [
        names.index(title) if title in names else place if place in unused else None
        for place, title in enumerate(titles)
    ]
