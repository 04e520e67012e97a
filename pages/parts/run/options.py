"""How the user wants the run shown. None of this changes its result."""

from typing import NamedTuple

import streamlit as st

from bbeda_core.figures.curves import AXES
from pages.parts.earlier_runs import earlier_runs, forget_earlier_runs
from pages.parts.live_run import Run
from pages.parts.pace import PACES, choose_pace, pace, pace_name
from pages.parts.parameter_input import holding
from pages.parts.setting import setting


class Options(NamedTuple):
    against: str
    counts: bool
    by_best: bool


def pace_input(run: Run | None) -> None:
    st.selectbox(
        "Pace",
        list(PACES),
        format_func=lambda name: f"{name} gen/s" if PACES[name] else "Flat out",
        label_visibility="collapsed",
        filter_mode=None,
        width=116,
        **holding("pace", pace_name(), choose_pace),
    )
    if run:
        run.pace = pace()


def view_options() -> Options:
    with st.popover("View"):
        against = st.radio(
            "Draw the curves against",
            list(AXES),
            format_func=AXES.__getitem__,
            help="Evaluations and time show what local search costs; chromosomes hide it.",
            key="view-against",
            persist_state="session",
        )
        counts = st.toggle(
            "Counts instead of probabilities",
            help="A probability is the count divided by the sequences counted since the refresh.",
            key="view-counts",
            persist_state="session",
        )
        by_best = st.toggle(
            "Order jobs by the best sequence",
            help="A model that agrees with the best sequence then shows a diagonal.",
            key="view-by-best",
            persist_state="session",
        )
        st.button(
            "Clear earlier runs",
            icon=":material/ink_eraser:",
            on_click=forget_earlier_runs,
            disabled=not earlier_runs(setting()),
        )
    return Options(against, counts, by_best)
