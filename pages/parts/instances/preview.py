"""One instance with its facts and its picture, and what can be done with it."""

import json
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from bbeda_core.export.problem_tables import problem_csv
from bbeda_core.figures import style
from bbeda_core.figures.labels import known_label
from bbeda_core.figures.times import setups_map, times_map
from bbeda_core.figures.tour_map import tour_map
from bbeda_core.files import safe_filename
from bbeda_core.problems import catalog
from bbeda_core.problems.description import number
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.problem import Problem
from bbeda_core.problems.tour.tour import Tour
from bbeda_core.problems.written import texts
from bbeda_core.storage import library
from bbeda_core.storage.problem_record import same_problem, to_record
from pages.parts import text
from pages.parts.chart import chart
from pages.parts.notices import errors_notified
from pages.parts.setting import change_setting, open_run_page
from pages.serving.reachable_instances import findable
from pages.serving.visitor import hosting, visitor

TAB_KEY, EDIT_TAB, SEQUENCE_TAB = "tab", "Edit", "Try a sequence"
ONLY_IN_PYTHON = "This problem has a cost function of its own, which runs only in Python."
_HEIGHT = 430


def halves() -> tuple[DeltaGenerator, DeltaGenerator]:
    """Where an instance comes from, and its preview."""
    return st.columns(2, gap="medium")


def preview(instance: Problem, editable: bool = True) -> None:
    with st.container(gap="xsmall"):
        st.markdown(f"**{text.plain(instance.name)}** · {_facts(instance)}")
        if not isinstance(instance, Instance | Tour):
            text.notice(ONLY_IN_PYTHON)
            return
        if (entry := catalog.identify(instance)) and entry.about:
            st.caption(entry.about)
        elif entry and (others := catalog.variants_of(entry)):
            costs = (f"{_cost_label(shop)}, {known_label(shop).lower()}" for shop in others)
            st.caption(f"With other costs: {'; '.join(costs)}.")
        with st.container(horizontal=True, gap="xsmall"):
            if st.button(
                "Open on the Run page", icon=":material/play_arrow:", type="primary", key="use"
            ):
                with text.errors_shown():
                    open_run_page(instance=findable(instance))
            for tab in (SEQUENCE_TAB, EDIT_TAB) if editable else (SEQUENCE_TAB,):
                st.button(tab, key=f"to-{tab}", on_click=_take_to, args=(tab, instance))
            _downloads(instance)
            _keeping(instance)
        key, figure = _picture(instance)
        filename = f"{safe_filename(instance.name)}-{key}"
        chart(figure, key, filename=filename, view=instance.fingerprint, screen_share=0.6)


def _facts(problem: Problem) -> str:
    facts = [problem.dimensions, *problem.rules]
    if isinstance(problem, Instance) and problem.changeover_ticks:
        changeover = texts(problem.changeover_ticks, problem.decimals)
        facts[-1] = f"set-ups of {changeover} between families"
    entry = catalog.source_of(problem)
    if entry and entry.name != problem.name:
        facts.append(f"the {'matrix' if entry.machines else 'map'} of **{entry.name}**")
    known = [known_label(problem).lower()] if problem.best_known is not None else []
    if not problem.proven_optimal and (bound := catalog.lower_bound(problem)):
        known.append(f"lower bound {number(bound)}")
    if problem.cost_name == "makespan":
        return ", ".join(facts + known)
    return f"{', '.join(facts)} · {', '.join([problem.cost_name, *known])}"


def _cost_label(problem: Problem) -> str:
    return " ".join([*problem.rules, problem.cost_name])


def _picture(problem: Instance | Tour) -> tuple[str, style.Figure]:
    if isinstance(problem, Tour):
        return "map", tour_map(problem, height=_HEIGHT)
    if problem.setup_ticks is not None:
        owners = problem.machine_names if len(problem.setup_ticks) > 1 else ["every machine"]
        views = ["Processing times", *(f"Set-ups on {owner}" for owner in owners)]
        shown = st.selectbox(
            "Shown", range(len(views)), format_func=views.__getitem__, label_visibility="collapsed"
        )
        if shown:
            return "setups", setups_map(problem, shown - 1, _HEIGHT)
    return "times", times_map(problem, _HEIGHT)


def _downloads(problem: Instance | Tour) -> None:
    """Each reads back as this very problem."""

    def download(label: str, build: Callable[[], bytes | str], key: str) -> None:
        st.download_button(
            label,
            partial(visitor().errand, "The download", build),
            f"{safe_filename(problem.name)}.{label.lower()}",
            key=key,
            icon=":material/download:",
            on_click="ignore",
        )

    plain = isinstance(problem, Instance) and problem.plain
    with nullcontext() if plain else st.popover("Download"):
        download("CSV", partial(problem_csv, problem), "times-csv")
        if not plain:
            download("JSON", lambda: json.dumps(to_record(problem)), "problem-json")


def _keeping(instance: Problem) -> None:
    """Only the host may write to the library. What the catalog lists needs no keeping."""
    entry = catalog.identify(instance)
    if entry and entry.name == instance.name:
        return
    uploaded = _is_among(instance, visitor().uploads.get(instance.name))
    kept = not hosting().shared and _is_among(instance, library.find(instance.name))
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
            label = "Remove it from your library" if kept else "Forget it"
            st.button(label, key="remove", on_click=_remove, args=(instance.name, kept))


def _is_among(instance: Problem, held: Problem | None) -> bool:
    return held is not None and same_problem(held, instance)


def _take_to(tab: str, instance: Problem) -> None:
    with errors_notified():
        change_setting(instance=findable(instance))
        st.session_state[TAB_KEY] = tab


def _keep(instance: Problem) -> None:
    with errors_notified():
        kept = library.add(instance)
        if _is_among(kept, visitor().uploads.get(kept.name)):
            del visitor().uploads[kept.name]
        message = text.plain(f"Kept in your library as {kept.name}.")
        st.toast(message, icon=":material/bookmark_added:")


def _remove(name: str, from_library: bool) -> None:
    with errors_notified():
        if from_library:
            library.remove(name)
        else:
            visitor().uploads.pop(name, None)
