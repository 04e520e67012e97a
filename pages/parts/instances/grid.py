"""The current instance in a grid. Editing makes a new instance, and leaves the old one be."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from bbeda_core.errors import BBEDAError
from bbeda_core.problem.instance import MAX_MACHINES, Instance
from bbeda_core.problem.readers.grid import read_grid
from bbeda_core.problem.readers.reading import MAX_NAME, tidy_name
from pages.parts import text
from pages.parts.controls import instance_picker
from pages.parts.instances.preview import halves, preview
from pages.parts.registry import same_instance

_MOST_CELLS = 20_000


def edit_tab() -> None:
    left, right = halves()
    with left:
        start, naming = st.columns(2)
        with start:
            source = instance_picker("Start from")
        key = f"{source.fingerprint}-{hash((source.name, source.job_names, source.machine_names))}"
        typed = naming.text_input(
            "Name of the edited one", f"{source.name}-edited", MAX_NAME, key=f"edit-name-{key}"
        )
        if source.ticks.size > _MOST_CELLS:
            text.notice(f"The grid holds {_MOST_CELLS:,} times. Edit this one in a spreadsheet.")
            return
        titles, rows = _grid(source, key)
    with right, text.errors_shown():
        edited = read_grid(titles, rows)
        for notice in edited.notices:
            text.notice(notice)
        name = tidy_name(typed) or source.name
        shown = source if same_instance(edited, source) else replace(edited, name=name)
        preview(shown, editable=False)


def _grid(source: Instance, key: str) -> tuple[list[str], list[list[str]]]:
    """The machines' names, and for each job its name and times as typed."""
    listed = st.text_input(
        "Machines, in order",
        "; ".join(source.machine_names),
        help="Names with semicolons between. Adding or removing one resets the times below.",
        key=f"edit-machines-{key}",
    )
    titles = [title.strip() for title in listed.split(";") if title.strip()]
    if listed == "; ".join(source.machine_names):  # A name may hold a semicolon of its own.
        titles = list(source.machine_names)
    if not 1 <= len(titles) <= MAX_MACHINES:
        raise BBEDAError(f"Name 1 to {MAX_MACHINES} machines, not {len(titles):,}.")
    columns = {"job": list(source.job_names)}
    for place, origin in enumerate(_origins(source, titles)):
        ticks = [0] * source.jobs if origin is None else source.ticks[:, origin].tolist()
        columns[str(place)] = [source.format_time(time) for time in ticks]
    cell = st.column_config.TextColumn
    edited = st.data_editor(
        pd.DataFrame(columns),
        column_config={"job": cell("Job", pinned=True)}
        | {str(k): cell(title, alignment="right", default="0") for k, title in enumerate(titles)},
        num_rows="dynamic",
        hide_index=True,
        height=310,
        row_height=30,
        placeholder="",
        key=f"edit-grid-{key}-{len(titles)}",
    )
    st.caption("Click under the last row to add a job, or at a row's left edge to delete it.")
    return titles, edited.fillna("").astype(str).to_numpy().tolist()


def _origins(source: Instance, titles: list[str]) -> list[int | None]:
    """The column of `source` that each machine starts with: by name, or if renamed, by place."""
    names = source.machine_names
    unused = {place for place, name in enumerate(names) if name not in titles}
    return [
        names.index(title) if title in names else place if place in unused else None
        for place, title in enumerate(titles)
    ]
