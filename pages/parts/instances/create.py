"""The Edit and Generate tabs, which create a new instance from the current one or at random."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import streamlit as st

from bbeda_core.problems import catalog
from bbeda_core.problems.problem import Problem
from bbeda_core.reading.reading import MAX_NAME, tidy_name
from bbeda_core.storage.problem_record import same_problem
from pages.parts import text
from pages.parts.binding import bind_widget
from pages.parts.instances.forms import persistent
from pages.parts.instances.kinds import KINDS, Editor, kind_view
from pages.parts.instances.preview import PYTHON_ONLY, input_and_preview_columns, preview
from pages.parts.problem_picker import instance_menu
from pages.parts.setting import setting
from pages.serving.instance_lookup import visitor_instance_names
from pages.serving.session import tab

_EDITS = "edits"
# Keeps the preview, and any error, in view while the user types in a grid further down the page.
_STICKY_PREVIEW = """<style>
.stColumn:has(.st-key-edited) {position: sticky; top: 4rem; align-self: flex-start}
</style>"""


@dataclass
class _Edits:
    source: Problem
    name: str
    editor: Editor


def edit_tab() -> None:
    """Draw the current instance's editor beside a preview. The instance itself is not changed."""
    left, right = input_and_preview_columns()
    source = setting().instance
    with left:
        start, name_column = st.columns(2)
        with start:
            instance_menu("Start from", visitor_instance_names())
    if not (make_editor := kind_view(source).editor):
        with left:
            text.notice(_why_no_editor(source))
        return
    st.html(_STICKY_PREVIEW)
    with right.container(key="edited"), text.errors_shown():
        edits = _edits_of(source, make_editor)
        name_column.text_input(
            "New name",
            max_chars=MAX_NAME,
            **bind_widget("edit-name", edits.name, partial(setattr, edits, "name")),
        )
        with left:
            try:
                edited = edits.editor.edit()
            finally:
                _hint_and_undo(source)
        for notice in edited.notices:
            text.notice(notice)
        known = {"best_known": source.best_known, "proven_optimal": source.proven_optimal}
        if same_problem(edited.replaced(**known), source):
            preview(source, editable=False)
        else:
            name = tidy_name(edits.name) or source.name
            preview(catalog.recognised(edited.replaced(name=name)), editable=False)


def _why_no_editor(source: Problem) -> str:
    if not source.storable:
        return PYTHON_ONLY
    return (
        f"{source.name} has no editor: its {source.items} and its {source.cost_name} are fixed. "
        "Start from a shop or a map."
    )


def _edits_of(source: Problem, make_editor: Callable[[Problem], Editor]) -> _Edits:
    """Return this browser tab's edits, starting afresh if they belong to another instance."""
    edits: _Edits | None = tab().store.get(_EDITS)
    if edits is None or edits.source.name != source.name or not same_problem(edits.source, source):
        name = f"{source.name}-edited"[:MAX_NAME]
        edits = tab().store[_EDITS] = _Edits(source, name, make_editor(source))
    return edits


def _hint_and_undo(source: Problem) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.caption(
            f"Add a {source.item} under the last row. To remove one, tick it and press Delete."
        )
        st.button("Undo all", key="edit-undo", on_click=tab().store.pop, args=(_EDITS, None))


def generate_tab() -> None:
    """Draw a generator's form beside a preview of the random instance."""
    left, right = input_and_preview_columns()
    with right, text.errors_shown():
        with left:
            forms = {k.label: k.generator_form for k in KINDS.values() if k.generator_form}
            chosen = st.segmented_control(
                "Problem",
                list(forms),
                default="Flow shop",
                required=True,
                label_visibility="collapsed",
                **persistent("problem"),
            )
            problem = forms[chosen]()
            st.caption("The same choices and seed always give the same instance.")
        preview(problem)
