"""The one-click experiments."""

import html

import streamlit as st

from bbeda_core.figures.final_gaps import final_gaps
from bbeda_core.figures.median_convergence import median_convergence
from bbeda_core.figures.style import series_colour
from bbeda_core.problem.instance import Instance
from bbeda_core.search.params import PRESETS
from bbeda_core.study.design import Design
from bbeda_core.study.lesson import answer as measured
from bbeda_core.study.lesson.experiments import BUDGET, EXPERIMENTS, SEEDS, Experiment
from bbeda_core.study.study import Study
from pages.parts import text
from pages.parts.chart import chart
from pages.parts.learn import place
from pages.parts.learn.scene import prose
from pages.parts.parameter_input import holding
from pages.parts.progress import poll, show_task
from pages.parts.setting import open_run_page, setting
from pages.parts.studies import check_size, runners
from pages.parts.visitor import visitor


def show(name: str, instance: Instance) -> None:
    experiment, key = EXPERIMENTS[name], f"experiment-{name}"
    design = experiment.design(instance, setting().seed)
    st.pills(
        "Experiment",
        EXPERIMENTS,
        required=True,
        format_func=lambda name: EXPERIMENTS[name].name,
        label_visibility="collapsed",
        **holding("learn-experiment", name, lambda chosen: place.put(experiment=chosen)),
    )
    picture, words = st.columns([2.35, 1], gap="medium")
    study, task = _study(key, design), visitor().task(key)
    with words:
        prose("words", [experiment.method])
    reading = ""
    if study and study.complete:
        reading = " Lines are medians, bands the middle half of the runs."
        with picture:
            _charts(experiment, study)
        with words:
            _answer(experiment, study)
    else:
        running = bool(study and task and task.active)
        with picture, st.container(border=True, key="learn-guess", horizontal_alignment="center"):
            prose("words", [_contenders(experiment), "Make a guess. Then let the runs decide."])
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
    with words:
        _open_on_run_page(design)
    picture.caption(
        f"{SEEDS} seeds for each setting on {text.plain(instance.name)}, {BUDGET} a run.{reading}"
    )


def _contenders(experiment: Experiment) -> str:
    return " against ".join(
        f"<b class='learn-contender' style='border-color:{series_colour(index)}'>{each.label}</b>"
        for index, each in enumerate(experiment.settings)
    )


def _study(key: str, design: Design) -> Study | None:
    study = visitor().store.get(key)
    return study if study and study.design.fingerprint == design.fingerprint else None


def _start(key: str, study: Study) -> None:
    check_size(study.total)
    make = runners()
    visitor().submit(key, "Experiment", lambda task: make(task).run(study))
    visitor().store[key] = study


def _charts(experiment: Experiment, study: Study) -> None:
    gap, view = f"Gap to the {study.reference_name} (%)", study.design.fingerprint
    start = measured.local_search_start(experiment)
    marks = None if start is None else {"mEHBSA starts": start}
    curves = median_convergence(measured.gap_curves(study), y=gap, marks=marks, height=320)
    chart(curves, "learn-curves", view=view)
    finals = final_gaps(measured.final_gaps_of(study), x=f"Final g{gap[1:]}", height=160)
    chart(finals, "learn-finals", view=view)


def _answer(experiment: Experiment, study: Study) -> None:
    found = measured.answer(experiment, study)
    prose("now", [f"<strong>{found.headline}</strong>", *map(html.escape, found.evidence)])
    prose("words", [f"<b>The paper:</b> {experiment.paper} {found.against_paper}"])


def _open_on_run_page(design: Design) -> None:
    labels = [each.label for each in design.settings]
    label = st.menu_button("Watch on the Run page", labels, icon=":material/play_circle:")
    if label:
        chosen = design.settings[labels.index(label)]
        open_run_page(
            instance=design.cases[0].instance,
            algorithm=chosen.algorithm,
            preset=min(PRESETS, key=lambda name: len(chosen.params.differences(PRESETS[name]))),
            params=chosen.params,
            chosen_budget=BUDGET,
        )
