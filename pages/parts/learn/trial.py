"""What every experiment has: a guess, its runs in the work queue, and a way to the Run page."""

from collections.abc import Mapping, Sequence

import streamlit as st

from bbeda_core.experiments.design import Design
from bbeda_core.experiments.study import Study
from bbeda_core.figures.style import series_colour
from pages.parts import text
from pages.parts.learn import place
from pages.parts.learn.scene import prose
from pages.parts.parameter_input import holding
from pages.parts.progress import poll, show_task
from pages.parts.setting import nearest_preset, open_run_page
from pages.parts.studies import check_size, runners
from pages.serving.visitor import visitor


def choose(names: Mapping[str, str], shown: str) -> None:
    key = f"learn-experiment-{next(iter(names))}"
    st.pills(
        "Experiment",
        names,
        required=True,
        format_func=names.__getitem__,
        label_visibility="collapsed",
        **holding(key, shown, lambda chosen: place.put(experiment=chosen)),
    )


def finished(key: str, design: Design) -> Study | None:
    """The study once it is complete. Until then, draws the way to start it, or its progress."""
    held, task = visitor().store.get(key), visitor().task(key)
    study: Study | None = held if held and held.design.fingerprint == design.fingerprint else None
    if study and study.complete:
        return study
    running = bool(study and task and task.active)
    with st.container(border=True, key="learn-guess", horizontal_alignment="center"):
        prose("words", [_contenders(design), "Make a guess. Then let the runs decide."])
        if st.button(
            "Run the experiment", type="primary", icon=":material/science:", disabled=running
        ):
            with text.errors_shown():
                _start(key, study or Study(design))
                st.rerun()
        if study and task:
            poll(lambda: show_task(task), lambda: task.active, every=0.3)
            if running and not study.done:
                st.caption("The very first run compiles the algorithm, for up to a minute.")
            if study.complete:  # It ended while this page was being drawn.
                st.rerun()
    return None


def offer_run_page(design: Design, case_names: Sequence[str] = ("",)) -> None:
    runs = {
        ", ".join(filter(None, [setting.label, name])): (setting, case)
        for setting in design.settings
        for case, name in zip(design.cases, case_names, strict=True)
    }
    if label := st.menu_button("Watch on the Run page", list(runs), icon=":material/play_circle:"):
        chosen, case = runs[label]
        open_run_page(
            instance=case.instance,
            algorithm=chosen.algorithm,
            preset=nearest_preset(chosen.params),
            params=chosen.params,
            chosen_budget=case.budget,
        )


def _contenders(design: Design) -> str:
    return (" against " if len(design.settings) <= 3 else " ").join(
        f"<b class='learn-contender' style='border-color:{series_colour(index)}'>{each.label}</b>"
        for index, each in enumerate(design.settings)
    )


def _start(key: str, study: Study) -> None:
    check_size(study.total)
    make = runners()
    visitor().submit(key, "Experiment", lambda task: make(task).run(study))
    visitor().store[key] = study
