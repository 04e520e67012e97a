"""The Automatic tuning tab."""

from collections.abc import Sequence

import numpy as np
import streamlit as st

from bbeda_core.figures import style
from bbeda_core.figures.final_gaps import final_gaps
from bbeda_core.figures.tuning import importance_bars, parallel_coordinates, tuning_history
from bbeda_core.study import tuning as core
from bbeda_core.study.study import Study
from bbeda_core.study.tuning import KIND, START, WINNER, Tuning, tune
from pages.parts import text
from pages.parts.chart import chart
from pages.parts.setting import setting
from pages.parts.studies import launcher, shelf, viewer
from pages.parts.tune import chosen, plan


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
    )
    shelf(KIND)


def _plan(names: Sequence[str]) -> None:
    now = setting()
    with st.container(horizontal=True, vertical_alignment="bottom", key="tuning-plan"):
        tuned = st.multiselect(
            "Parameters to tune",
            names,
            core.usual_names(now.algorithm),
            format_func=plan.parameter_label,
            help="The more there are, the more trials it takes to find anything.",
            wrap=False,
            key=f"tuned-{now.algorithm}",
            persist_state="session",
        )
        with st.popover("Ranges", disabled=not tuned):
            texts = [_range_input(name) for name in tuned]
        trials = _count_input(
            "Trials", core.TRIALS, core.MAX_TRIALS, "Settings to try, the start included."
        )
        seeds = plan.seeds_input("tuning-seeds")
        retests = _count_input(
            "Re-test seeds",
            core.RETESTS,
            core.MAX_RETESTS,
            "Fresh seeds for the winner against the start; more can confirm a smaller gain.",
        )
    left, right = st.columns([3, 2], vertical_alignment="bottom")
    with right:
        cases = plan.cases_input()
    if not tuned:
        left.info("Choose at least one parameter to tune.")
        return
    axes = [core.tuning_axis(*wanted, now.params) for wanted in zip(tuned, texts, strict=True)]
    design = core.tuning_design(axes, cases, seeds, now.params, now.algorithm, trials, retests)
    with left:
        launcher(design, "Start tuning", tune)


def _range_input(name: str) -> str:
    axis = core.tuning_axis(name, "", setting().params)
    numbers = [text for text, v in zip(axis.texts, axis.values, strict=True) if v is not None]
    usual = ", ".join([f"{numbers[0]}:{numbers[-1]}", *axis.texts[len(numbers) :]])
    return plan.values_input(name, plan.parameter_label(name), usual, "tuning")


def _count_input(label: str, usual: int, most: int, meaning: str) -> int:
    key = f"tuning-{label.split()[0].lower()}"
    return st.number_input(
        label, 2, most, usual, help=meaning, key=key, persist_state="session", width=130
    )


def _results(study: Study) -> None:
    tuning = Tuning(study)
    scores, view = tuning.scores, study.design.fingerprint
    picked = chosen.chosen_setting(study, scores)
    with st.container(key="verdict"):
        _verdict(tuning)
    left, right = st.columns([3, 2])
    with left:
        history = tuning_history(tuning, picked, chosen.gap_title(study))
        if click := chart(history, "tuning-history", clickable=True, view=view):
            chosen.choose(study, click.customdata)
    if picked is None:
        return
    label = tuning.settings[picked].label
    with right:
        chosen.show_convergence(study, {START: 0, label: picked})
    if picked == tuning.winner:
        label += ", the winner" if study.complete else ", the best so far"
    chosen.show_choice(
        study, scores, picked, f"{label}: {chosen.values_text(study, picked, tuning.axes)}"
    )
    lines = parallel_coordinates(tuning, picked)
    if click := chart(lines, "tuning-parallel", clickable=True, view=view):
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
    words = text.plain(f"{tuning.verdict()} {tuning.caveat()}")
    if retest and retest.beats(WINNER, START):
        st.success(words, icon=":material/check_circle:")
    else:
        st.info(words, icon=":material/balance:")


def _importance(tuning: Tuning) -> None:
    shares = tuning.importance()
    if len(shares) > 1:
        chart(importance_bars(shares), "tuning-importance")
        st.caption("Shares always add up to 100%, also where the trials differ only by noise.")
    else:
        st.caption("Importance needs two parameters or more, and ten trials that differ in gap.")


def _retest(tuning: Tuning) -> None:
    gaps = tuning.retest_gaps()
    if not np.isfinite(gaps[START]).any():
        return
    figure = final_gaps(gaps, x=chosen.gap_title(tuning.study), height=300)
    figure["layout"]["title"]["text"] = style.titled(
        "Re-test", "on fresh seeds, a dot for each run"
    )
    figure["layout"]["margin"]["t"] += 22
    chart(figure, "tuning-retest", view=tuning.study.design.fingerprint)
    st.caption(
        "A winner's trial flatters it, since it was picked for that score. These runs do not."
    )
