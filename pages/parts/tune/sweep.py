"""The Sweep tab."""

from collections.abc import Sequence

import numpy as np
import streamlit as st

from bbeda_core.experiments.axis import COARSE, Axis
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.sweep import KIND, REFUSED, Sweep, sweep_design
from bbeda_core.figures.sweep import sweep_curve, sweep_map
from pages.parts import text
from pages.parts.setting import setting
from pages.parts.studies import keeping, launcher, show_study_list, viewer
from pages.parts.tune import chosen, plan
from pages.parts.tune.choices import choice
from pages.parts.tune.examples import show_examples

_FIRST_CHOICE = ("elite_share", "refresh_threshold")


def sweep_tab() -> None:
    with st.container(), text.errors_shown():
        if names := plan.readable_parameters():
            _plan(names)
    viewer(
        KIND,
        _results,
        "Choose what to sweep in the sidebar, and press **Start the sweep**. One parameter gives "
        "a curve, and two give a heatmap that fills in as the runs finish.",
    )
    show_examples(expanded=keeping.shown_path(KIND) is None)
    show_study_list(KIND)


def _plan(names: Sequence[str]) -> None:
    usual = [*(name for name in _FIRST_CHOICE if name in names), *names]
    with st.sidebar:
        st.subheader("What to sweep", anchor=False)
        first = _parameter_input("Parameter", names, usual[0])
        wanted = {first: _values_input(first)}
        others = ["", *(name for name in names if name != first)]
        if second := _parameter_input("Second parameter", others, usual[1 % len(usual)]):
            wanted[second] = _values_input(second)
        seeds, cases = plan.seeds_input("sweep-seeds"), plan.cases_input()
    now = setting()
    axes = [Axis.read(name, values, COARSE, now.params) for name, values in wanted.items()]
    launcher(sweep_design(axes, cases, seeds, now.params, now.algorithm), "Start the sweep")


def _parameter_input(label: str, names: Sequence[str], usual: str) -> str:
    usual = usual if usual in names else names[0]
    return st.selectbox(
        label,
        names,
        format_func=lambda name: plan.parameter_label(name) if name else "None",
        **choice(f"sweep-{label.split()[0].lower()}", usual, names.__contains__),
    )


def _values_input(name: str) -> str:
    usual = Axis.read(name, "", COARSE, setting().params)
    return plan.values_input(name, "Its values", ", ".join(usual.texts), "sweep")


def _results(study: Study) -> None:
    sweep = Sweep(study)
    scores, axes = sweep.scores, sweep.axes
    picked = chosen.chosen_setting(study, scores)
    left, right = st.columns([3, 2])
    with left:
        _overview(sweep, picked)
    if picked is None or scores.best is None:
        return
    is_best = picked == scores.best
    with right:
        curves = {"Best": scores.best} | ({} if is_best else {"Chosen": picked})
        chosen.show_convergence(study, scores, curves)
    best = "Best" if study.complete else "Best so far"
    chosen.show_choice(study, scores, picked, best if is_best else "Chosen", axes)
    st.markdown(text.plain(" ".join([*sweep.findings(), scores.measure.why_no_gap])))
    chosen.show_conditions(study, axes)
    chosen.show_table(study, scores, axes, named=False)


def _overview(sweep: Sweep, picked: int | None) -> None:
    study, is_map = sweep.study, len(sweep.axes) == 2
    figure = sweep_map(sweep, picked) if is_map else sweep_curve(sweep, picked)
    click = chosen.picking_chart(study, figure, "sweep")
    if click and not is_map:
        chosen.choose(study, click.customdata)
    if click and is_map:
        cells = {(x + 1, y + 1): int(cell) for (x, y), cell in np.ndenumerate(sweep.grid)}
        if (cell := cells.get((click.x, click.y), REFUSED)) != REFUSED:
            chosen.choose(study, cell)
