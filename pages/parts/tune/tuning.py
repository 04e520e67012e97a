"""The Automatic tuning tab."""

from collections.abc import Sequence

import numpy as np
import streamlit as st

from bbeda_core.experiments import tuning as core
from bbeda_core.experiments.axis import FINE, Axis
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.tuning import KIND, START, WINNER, Tuning, tune
from bbeda_core.figures import style
from bbeda_core.figures.final_gaps import final_gaps
from bbeda_core.figures.tuning import importance_bars, parallel_coordinates, tuning_history
from pages.parts import text
from pages.parts.chart import chart
from pages.parts.setting import setting
from pages.parts.studies import launcher, show_study_list, viewer
from pages.parts.tune import chosen, plan
from pages.parts.tune.choices import choice

_TRIALS_HELP = "Settings to try, the start included."
_RETESTS_HELP = "Fresh seeds for the winner against the start; more can confirm a smaller gain."


def tuning_tab() -> None:
    with st.container(), text.errors_shown():
        if names := plan.readable_parameters():
            _plan(names)
    viewer(
        KIND,
        _results,
        "Press **Start tuning**. Optuna starts from the sidebar's setting and tries others, led by "
        "what it has seen. The winner then meets the start again, on fresh seeds.",
        tune,
        ("trials", core.with_more_trials),
    )
    show_study_list(KIND)


def _plan(names: Sequence[str]) -> None:
    now = setting()
    with st.sidebar:
        st.subheader("What to tune", anchor=False)
        tuned = st.multiselect(
            "Parameters to tune",
            names,
            format_func=plan.parameter_label,
            help="The more there are, the more trials it takes to find anything.",
            **plan.list_choice(f"tuned-{now.algorithm}", core.usual_names(now.algorithm), names),
        )
        with st.expander("Their ranges"):
            texts = {name: _range_input(name) for name in tuned}
        with plan.row():
            trials = _count_input("Trials", core.TRIALS, core.MAX_TRIALS, _TRIALS_HELP)
            seeds = plan.seeds_input("tuning-seeds")
            retests = _count_input("Re-tests", core.RETESTS, core.MAX_RETESTS, _RETESTS_HELP)
        cases = plan.cases_input()
    if not tuned:
        st.info("Choose at least one parameter to tune, in the sidebar.")
        return
    axes = [Axis.read(name, values, FINE, now.params) for name, values in texts.items()]
    design = core.tuning_design(axes, cases, seeds, now.params, now.algorithm, trials, retests)
    launcher(design, "Start tuning", tune)


def _range_input(name: str) -> str:
    axis = Axis.read(name, "", FINE, setting().params)
    count = len(axis.numbers)
    usual = ", ".join([f"{axis.texts[0]}:{axis.texts[count - 1]}", *axis.texts[count:]])
    return plan.values_input(name, plan.parameter_label(name), usual, "tuning")


def _count_input(label: str, usual: int, most: int, meaning: str) -> int:
    kept = choice(f"tuning-{label.lower()}", usual, lambda count: 2 <= count <= most)
    return st.number_input(label, 2, most, help=meaning, **kept)


def _results(study: Study) -> None:
    tuning = Tuning(study)
    scores = tuning.scores
    picked = chosen.chosen_setting(study, scores)
    with st.container(key="verdict"):
        _verdict(tuning)
    left, right = st.columns([3, 2])
    with left:
        history = tuning_history(tuning, picked)
        if click := chosen.picking_chart(study, history, "tuning-history"):
            chosen.choose(study, click.customdata)
    if picked is None:
        return
    label = tuning.settings[picked].label
    with right:
        chosen.show_convergence(study, scores, {START: 0, label: picked})
    if picked == tuning.winner:
        label += ", the winner" if study.complete else ", the best so far"
    chosen.show_choice(study, scores, picked, label, tuning.axes)
    lines = parallel_coordinates(tuning, picked)
    if click := chosen.picking_chart(study, lines, "tuning-parallel"):
        chosen.choose(study, click.customdata)
    left, right = st.columns(2)
    with left:
        _importance(tuning)
    with right:
        _retest(tuning)
    chosen.show_conditions(study, tuning.axes)
    chosen.show_table(study, scores, tuning.axes, named=True)


def _verdict(tuning: Tuning) -> None:
    if not tuning.study.complete:
        return
    retest = tuning.retest()
    words = text.plain(f"{tuning.verdict()} {tuning.caveat()} {tuning.measure.why_no_gap}")
    if retest and retest.beats(WINNER, START):
        st.success(words, icon=":material/check_circle:")
    else:
        st.info(words, icon=":material/balance:")


def _importance(tuning: Tuning) -> None:
    if shares := tuning.importance():
        chart(importance_bars(shares), "tuning-importance")
        st.caption("Unexplained is noise, and parameters that matter only together.")
    else:
        st.caption("Importance takes trials that differ in score: ten, and two for each parameter.")


def _retest(tuning: Tuning) -> None:
    gaps = tuning.retest_gaps()
    if not np.isfinite(gaps[START]).any():
        return
    figure = final_gaps(gaps, x=tuning.measure.title, height=320)
    figure["layout"]["title"]["text"] = style.titled(
        "Re-test", "on fresh seeds, a dot for each run"
    )
    figure["layout"]["margin"]["t"] += 22
    chart(figure, "tuning-retest", view=tuning.study.design.fingerprint)
    st.caption(
        "A winner's trial flatters it, since it was picked for that score. These runs do not."
    )
