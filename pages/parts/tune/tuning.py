"""The Automatic tuning tab."""

from collections.abc import Sequence

import numpy as np
import streamlit as st

from bbeda_core.engine import algorithm_of
from bbeda_core.experiments import tuning
from bbeda_core.experiments.axis import TUNING_POINTS, Axis
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.tuning import KIND, START, WINNER, Tuning
from bbeda_core.figures import style
from bbeda_core.figures.comparison import final_gaps
from bbeda_core.figures.tuning import importance_bars, parallel_coordinates, tuning_history
from pages.parts.chart import chart
from pages.parts.parameter_input import as_markdown
from pages.parts.setting import setting
from pages.parts.studies.running import start_button
from pages.parts.studies.viewer import show_study, show_study_list
from pages.parts.tune import inputs, results

_TRIALS_HELP = "Settings to try, the start included."
_RETESTS_HELP = "Fresh seeds for the winner against the start; more can confirm a smaller gain."


def tuning_tab() -> None:
    inputs.show_inputs(_show_inputs)
    show_study(
        KIND,
        _show_results,
        "Press **Start tuning**. Optuna starts from the sidebar's setting and tries others, guided "
        "by the results so far. The leader is then tested against the start, on fresh seeds.",
        tuning.tune,
        ("trials", tuning.with_more_trials),
    )
    show_study_list(KIND)


def _show_inputs(names: Sequence[str]) -> None:
    now = setting()
    default = tuning.default_names(algorithm_of(now))
    with st.sidebar:
        st.subheader("What to tune", anchor=False)
        tuned = st.multiselect(
            "Parameters to tune",
            names,
            format_func=inputs.parameter_labels(names),
            help="The more there are, the more trials it takes to find anything.",
            **inputs.url_widget(f"tuned-{now.algorithm}", default, set(names).issuperset),
        )
        with st.expander("Their ranges"):
            texts = {name: _range_input(name) for name in tuned}
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
            trials = _count_input("Trials", tuning.TRIALS, tuning.MAX_TRIALS, _TRIALS_HELP)
            seeds = inputs.seeds_input("tuning-seeds")
            retests = _count_input("Re-tests", tuning.RETESTS, tuning.MAX_RETESTS, _RETESTS_HELP)
        cases = inputs.cases_input()
    if not tuned:
        st.info("Choose at least one parameter to tune, in the sidebar.")
        return
    axes = [Axis.read(name, values, TUNING_POINTS, now.params) for name, values in texts.items()]
    design = tuning.tuning_design(axes, cases, seeds, now.params, now.algorithm, trials, retests)
    start_button(design, "Start tuning", tuning.tune)


def _range_input(name: str) -> str:
    axis = Axis.read(name, "", TUNING_POINTS, setting().params)
    count = len(axis.numbers)
    default = ", ".join([f"{axis.texts[0]}:{axis.texts[count - 1]}", *axis.texts[count:]])
    label = as_markdown(axis.parameter, axis.start).label
    return inputs.values_input(name, label, default, "tuning")


def _count_input(label: str, default: int, most: int, meaning: str) -> int:
    in_url = inputs.url_widget(f"tuning-{label.lower()}", default, lambda count: 2 <= count <= most)
    return st.number_input(label, 2, most, help=meaning, **in_url)


def _show_results(study: Study) -> None:
    found = Tuning(study)
    confirmed = found.confirmed
    selected = results.selected_setting(found, found.winner if confirmed else 0) or 0
    with st.container(key="verdict"):
        if study.complete:
            results.show_verdict([found.verdict(), found.caveat()], confirmed)
    left, right = st.columns([3, 2])
    with left:
        results.selection_chart(study, tuning_history(found, selected), "tuning-history")
    if found.scores.best is None:
        return
    with right:
        trial = selected or found.winner
        results.show_convergence(found, {START: 0, found.settings[trial].label: trial})
    label = found.settings[selected].label
    if confirmed and selected == found.winner:
        label += ", the winner"
    results.show_selection(found, selected, label)
    results.selection_chart(study, parallel_coordinates(found, selected), "tuning-parallel")
    left, right = st.columns(2)
    with left:
        _importance(found)
    with right:
        _retest(found)
    results.show_fixed_values(found)
    results.show_table(found, named=True)


def _importance(found: Tuning) -> None:
    if shares := found.importance():
        chart(importance_bars(shares, found.settings[0].params), "tuning-importance")
        st.caption("The unexplained part is noise, and interactions between parameters.")
    else:
        st.caption("Importance needs about ten trials that differ, plus two for each parameter.")


def _retest(found: Tuning) -> None:
    gaps = found.retest_gaps()
    if not np.isfinite(gaps[START]).any():
        return
    title = style.titled("Re-test", "on fresh seeds, a dot for each run")
    named = {START: gaps[START], found.settings[found.winner].label: gaps[WINNER]}
    figure = final_gaps(named, x=found.measure.title, title=title, height=320)
    chart(figure, "tuning-retest", view=found.study.design.fingerprint)
    st.caption("This trial was picked for its low mean, so only fresh seeds are a fair test.")
