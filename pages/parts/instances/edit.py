"""The current instance in grids. Editing makes a new instance, and leaves the old one be."""

from dataclasses import dataclass
from functools import partial

import streamlit as st

from bbeda_core.errors import BBEDAError
from bbeda_core.problems import catalog
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.problem import Problem
from bbeda_core.problems.tour.tour import Tour
from bbeda_core.reading.reading import MAX_NAME, tidy_name
from bbeda_core.storage.problem_record import same_problem
from pages.parts import text
from pages.parts.instances.edit_map import MapDraft
from pages.parts.instances.edit_shop import ShopDraft
from pages.parts.instances.preview import ONLY_IN_PYTHON, halves, preview
from pages.parts.parameter_input import holding
from pages.parts.problem_picker import instance_box
from pages.parts.setting import setting
from pages.serving.reachable_instances import visitors_names
from pages.serving.visitor import tab

_EDITS = "edits"
# A second grid is below the fold, and what is typed there must still show its effect or its error.
_PREVIEW_IN_SIGHT = """<style>
.stColumn:has(.st-key-edited) {position: sticky; top: 4rem; align-self: flex-start}
</style>"""


@dataclass
class _Edits:
    source: Problem
    name: str
    draft: ShopDraft | MapDraft


def edit_tab() -> None:
    left, right = halves()
    source = setting().instance
    with left:
        start, naming = st.columns(2)
        with start:
            instance_box("Start from", visitors_names())
    st.html(_PREVIEW_IN_SIGHT)
    with right.container(key="edited"), text.errors_shown():
        edits = _edits_of(source)
        naming.text_input(
            "Name of the edited one",
            max_chars=MAX_NAME,
            **holding("edit-name", edits.name, partial(setattr, edits, "name")),
        )
        with left:
            try:
                edited = edits.draft.edit()
            finally:
                _help(source)
        for notice in edited.notices:
            text.notice(notice)
        known = {"best_known": source.best_known, "proven_optimal": source.proven_optimal}
        if same_problem(edited.replaced(**known), source):
            preview(source, editable=False)
        else:
            name = tidy_name(edits.name) or source.name
            preview(catalog.recognised(edited.replaced(name=name)), editable=False)


def _edits_of(source: Problem) -> _Edits:
    edits: _Edits | None = tab().store.get(_EDITS)
    if edits is None or edits.source.name != source.name or not same_problem(edits.source, source):
        if not isinstance(source, Instance | Tour):
            raise BBEDAError(ONLY_IN_PYTHON)
        draft = ShopDraft(source) if isinstance(source, Instance) else MapDraft(source)
        edits = tab().store[_EDITS] = _Edits(source, f"{source.name}-edited"[:MAX_NAME], draft)
    return edits


def _help(source: Problem) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.caption(
            f"Add a {source.item} under the last row. To drop one, tick it and press Delete."
        )
        st.button("Undo all", key="edit-undo", on_click=tab().store.pop, args=(_EDITS, None))
