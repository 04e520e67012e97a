"""The preview of an instance: its facts, its figure, and buttons to use, save or remove it."""

import json
from contextlib import nullcontext
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from bbeda_core.export.downloads import Download
from bbeda_core.export.source import problem_csv
from bbeda_core.figures.labels import known_label
from bbeda_core.files import safe_filename
from bbeda_core.problems import catalog
from bbeda_core.problems.description import number
from bbeda_core.problems.problem import Problem
from bbeda_core.storage import library
from bbeda_core.storage.problem_record import same_problem, to_record
from pages.parts import text
from pages.parts.chart import chart
from pages.parts.downloads import download_button
from pages.parts.instances.kinds import kind_view
from pages.parts.setting import change_setting, open_run_page
from pages.serving.instance_lookup import register_instance
from pages.serving.session import hosting, visitor

TAB_KEY, EDIT_TAB, SEQUENCE_TAB = "tab", "Edit", "Try a sequence"
PYTHON_ONLY = "This problem's cost is a Python function, so there are no data to show or edit."


def input_and_preview_columns() -> tuple[DeltaGenerator, DeltaGenerator]:
    """Split a tab into a left column for its inputs and a right one for the preview."""
    return st.columns(2, gap="medium")


def preview(instance: Problem, editable: bool = True) -> None:
    """Draw the preview. `editable` adds a button that opens the instance on the Edit tab."""
    with st.container(gap="xsmall"):
        st.markdown(f"**{text.plain(instance.name)}** · {_facts(instance)}")
        if not instance.storable:
            text.notice(PYTHON_ONLY)
            _open_button(instance)
            return
        if (entry := catalog.identify(instance)) and entry.about:
            st.caption(entry.about)
        elif entry and (others := catalog.variants_of(entry)):
            costs = map(_variant_label, others)
            st.caption(f"With other costs: {'; '.join(costs)}.")
        with st.container(horizontal=True, gap="xsmall"):
            _open_button(instance)
            editable = editable and kind_view(instance).editor is not None
            for tab in (SEQUENCE_TAB, EDIT_TAB) if editable else (SEQUENCE_TAB,):
                st.button(tab, key=f"to-{tab}", on_click=_open_tab, args=(tab, instance))
            _downloads(instance)
            _library_buttons(instance)
        view = kind_view(instance)
        key, figure = view.figure(instance)
        filename = f"{safe_filename(instance.name)}-{key}"
        chart(
            figure, key, filename=filename, view=instance.fingerprint, screen_share=0.6 * view.grows
        )


def _open_button(instance: Problem) -> None:
    if st.button("Open on the Run page", icon=":material/play_arrow:", type="primary", key="use"):
        with text.errors_shown():
            open_run_page(instance=register_instance(instance))


def _facts(problem: Problem) -> str:
    facts = [problem.dimensions, *kind_view(problem).rules(problem)]
    entry = catalog.source_of(problem)
    if entry and entry.name != problem.name:
        facts.append(f"the {entry.data_noun} of **{entry.name}**")
    known = [known_label(problem).lower()] if problem.best_known is not None else []
    if not problem.proven_optimal and (bound := problem.best_lower_bound):
        known.append(f"lower bound {number(bound)}")
    if problem.cost_name == "makespan":
        return ", ".join(facts + known)
    return f"{', '.join(facts)} · {', '.join([problem.cost_name, *known])}"


def _variant_label(problem: Problem) -> str:
    return f"{' '.join([*problem.rules, problem.cost_name])}, {known_label(problem).lower()}"


def _downloads(problem: Problem) -> None:
    """Draw the download buttons. Each file can be read back as the same problem."""
    stem = safe_filename(problem.name)
    with nullcontext() if problem.plain else st.popover("Download"):
        if kind_view(problem).has_csv:
            table = Download("CSV", f"{stem}.csv", partial(problem_csv, problem))
            download_button(table, "times-csv")
        if not problem.plain:
            whole = Download(
                "JSON", f"{stem}.json", lambda: json.dumps(to_record(problem)).encode()
            )
            download_button(whole, "problem-json")


def _library_buttons(instance: Problem) -> None:
    """Draw Keep and Remove, except for a catalog instance. Only the host can change the library."""
    entry = catalog.identify(instance)
    if entry and entry.name == instance.name:
        return
    uploaded = _is_same(instance, visitor().uploads.get(instance.name))
    kept = not hosting().shared and _is_same(instance, library.find(instance.name))
    if not (kept or hosting().shared):
        st.button(
            "Keep",
            icon=":material/bookmark_add:",
            help="Adds it to your library, where the app, the command line and Python find it by "
            "name. Otherwise it is gone when the app ends.",
            key="keep",
            on_click=_keep,
            args=(instance,),
        )
    if kept or uploaded:
        with st.popover("Remove"):
            label = "Remove it from your library" if kept else "Remove it from your uploads"
            st.button(label, key="remove", on_click=_remove, args=(instance.name, kept))


def _is_same(instance: Problem, other: Problem | None) -> bool:
    return other is not None and same_problem(other, instance)


def _open_tab(tab: str, instance: Problem) -> None:
    with text.errors_notified():
        change_setting(instance=register_instance(instance))
        st.session_state[TAB_KEY] = tab


def _keep(instance: Problem) -> None:
    with text.errors_notified():
        kept = library.add(instance)
        if _is_same(kept, visitor().uploads.get(kept.name)):
            del visitor().uploads[kept.name]
        message = text.plain(f"Kept in your library as {kept.name}.")
        st.toast(message, icon=":material/bookmark_added:")


def _remove(name: str, from_library: bool) -> None:
    with text.errors_notified():
        if from_library:
            library.remove(name)
        else:
            visitor().uploads.pop(name, None)
