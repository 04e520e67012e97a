"""The view of an experiment: a guess, its runs in the work queue, charts and a conclusion.

Import this module late: it needs SciPy, which is slow to import.
"""

import html
from collections.abc import Mapping, Sequence

import streamlit as st

from bbeda_core.engine.params import nearest_preset
from bbeda_core.experiments.competitors import setting_text
from bbeda_core.experiments.design import Design
from bbeda_core.experiments.study import Study
from bbeda_core.figures.comparison import final_gaps, labelled_gaps, median_convergence
from bbeda_core.figures.labels import capital
from bbeda_core.figures.style import series_colour, titled
from bbeda_core.lessons.conclusions import conclude, gaps_by_setting
from bbeda_core.lessons.experiments import Experiment
from bbeda_core.problems.problem import Problem
from pages.parts import text
from pages.parts.chart import chart
from pages.parts.learn import url_state
from pages.parts.learn.scene import COMPILING, Scene, new_scene, one_of
from pages.parts.progress import poll, show_task
from pages.parts.setting import open_run_page, setting
from pages.parts.studies.running import runner_factory
from pages.parts.studies.storage import check_size
from pages.serving.session import visitor


def show(experiments: Mapping[str, Experiment], key: str, problems: Mapping[str, Problem]) -> None:
    """Draw a menu of `experiments`, and the one with that `key`, run on the `problems`.

    The problems are given by label. The label of a single problem is not shown.
    """
    url_state.write()
    experiment, labels = experiments[key], list(problems)
    design = experiment.design(problems.values(), setting().seed)
    titles = {name: each.name for name, each in experiments.items()}
    widget = f"learn-experiment-{next(iter(experiments))}"
    menu = one_of(titles, widget, key, lambda to: url_state.update(experiment=to))
    st.pills("Experiment", **menu)
    scene, legend = new_scene(), ""
    scene.explain(experiment.method)
    with scene.picture:
        if study := _completed_study(f"experiment-{key}", design):
            legend = _panels(study, labels) if len(labels) > 1 else _curves(experiment, study)
    if study:
        _conclusion(scene, experiment, study, labels)
    elif experiment.hints:
        hints = zip(experiment.settings, experiment.hints, strict=True)
        scene.explain(*(f"<b>{each.label}:</b> {hint}." for each, hint in hints))
    with scene.outcome:
        _run_page_menu(design, labels)
    names = ", ".join(case.name for case in design.cases)
    if len(labels) == 1:
        names += f" ({design.cases[0].objective})"
    scene.controls.caption(
        f"{experiment.seeds} seeds on {text.plain(names)}; {experiment.budget} a run. {legend}"
    )


def _completed_study(key: str, design: Design) -> Study | None:
    """Return the study if it is complete. Otherwise draw its start button or its progress."""
    held, task = visitor().store.get(key), visitor().task(key)
    study: Study | None = held if held and held.design.fingerprint == design.fingerprint else None
    if study and study.complete:
        return study
    running = bool(study and task and task.active)
    with st.container(border=True, key="learn-guess", horizontal_alignment="center"):
        st.html(_invitation(design))
        if st.button(
            "Run the experiment", type="primary", icon=":material/science:", disabled=running
        ):
            with text.errors_shown():
                _start(key, study or Study(design))
                st.rerun()
        if study and task:
            poll(lambda: show_task(task), lambda: task.active, every=0.3)
            if running and not study.done:
                st.caption(COMPILING)
            if study.complete:  # It ended while this page was being drawn.
                st.rerun()
    return None


def _invitation(design: Design) -> str:
    settings = (" against " if len(design.settings) <= 3 else " ").join(
        f"<b class='learn-setting' style='border-color:{series_colour(index)}'>{each.label}</b>"
        for index, each in enumerate(design.settings)
    )
    prompt = "Guess which will do best. Then run the experiment."
    return f'<div class="learn-explanation"><p>{settings}</p><p>{prompt}</p></div>'


def _start(key: str, study: Study) -> None:
    check_size(study.total)
    make = runner_factory()
    visitor().submit(key, "Experiment", lambda task: make(task).run(study))
    visitor().store[key] = study


def _curves(experiment: Experiment, study: Study) -> str:
    """Draw the convergence and the final gaps on a single problem. Return how to read them."""
    measure, view = study.measure(), study.design.fingerprint
    start = experiment.local_search_start
    marks = None if start is None else {"mEHBSA starts": start}
    curves = {
        each.label: [measure.curve(run, "chromosomes") for run in study.runs(index)]
        for index, each in enumerate(study.settings)
    }
    figure = median_convergence(curves, y=measure.title, marks=marks, height=320)
    chart(figure, "learn-curves", view=view)
    x = measure.with_unit(f"Final {measure.phrase}")
    chart(final_gaps(gaps_by_setting(study), x=x, height=160), "learn-finals", view=view)
    return "Lines are medians, and bands the middle half of the runs."


def _panels(study: Study, labels: Sequence[str]) -> str:
    """Draw the final gaps on each of several problems. Return how to read them."""
    x = f"Gap to the {study.reference_name} (%)"
    for case, (label, column) in enumerate(zip(labels, st.columns(len(labels)), strict=True)):
        title = titled(capital(label), study.design.cases[case].instance.cost_name)
        figure = labelled_gaps(gaps_by_setting(study, case), title=title, x=x, height=490)
        with column:
            chart(figure, f"learn-gaps-{case}", view=study.design.fingerprint, still=True)
    return "Dots are runs, and numbers are means. The scales differ."


def _conclusion(scene: Scene, experiment: Experiment, study: Study, labels: Sequence[str]) -> None:
    headline, evidence, against_paper = conclude(experiment, study, labels)
    lines = [html.escape(line) for line in evidence]
    if len(labels) > 1:
        lines = [f"<b>{capital(on)}:</b> {line}" for on, line in zip(labels, lines, strict=True)]
    scene.narrate(f"<strong>{headline}</strong>", *lines)
    scene.remark(f"{experiment.remark} {against_paper}")


def _run_page_menu(design: Design, labels: Sequence[str]) -> None:
    """Draw a menu that opens the first setting, pinned, beside any other on the Run page."""
    first, *others = design.settings
    runs = {
        f"{first.label} against {each.label}" + f", {label}" * (len(labels) > 1): (each, case)
        for each in others
        for case, label in zip(design.cases, labels, strict=True)
    }
    if label := st.menu_button("Watch on the Run page", list(runs), icon=":material/play_circle:"):
        chosen, case = runs[label]
        open_run_page(
            instance=case.instance,
            algorithm=chosen.algorithm,
            preset=nearest_preset(chosen.params),
            params=chosen.params,
            chosen_budget=case.budget,
            pinned=setting_text(first.algorithm, nearest_preset(first.params), first.params),
        )
