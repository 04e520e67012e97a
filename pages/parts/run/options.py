"""How the user wants the run shown. None of this changes its result."""

from typing import Any, NamedTuple

import streamlit as st

from bbeda_core.figures.curves import AXES
from pages.parts.earlier_runs import earlier_runs, forget_earlier_runs
from pages.parts.pace import PACES, choose_pace, pace, pace_name
from pages.parts.parameter_input import holding
from pages.parts.setting import setting
from pages.serving.live_run import LiveRun
from pages.serving.visitor import tab

_KEY = "view"


class Options(NamedTuple):
    against: str = "generation"
    log_gap: bool = False
    counts: bool = False
    by_best: bool = False


def pace_input(run: LiveRun | None) -> None:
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
    problem = setting().instance
    with st.popover("View"):
        st.radio(
            "Draw the curves against",
            list(AXES),
            format_func=AXES.__getitem__,
            help="Evaluations and time show what local search costs; chromosomes hide it.",
            **_option("against"),
        )
        st.toggle(
            "Gap on a logarithmic axis",
            help="Shows the small late gains as clearly as the first large ones. "
            "A gap needs a best known cost above 0.",
            disabled=not problem.best_known,
            **_option("log_gap"),
        )
        st.toggle(
            "Counts instead of probabilities",
            help="A probability is the count divided by the sequences counted since the refresh.",
            **_option("counts"),
        )
        st.toggle(
            f"Order {problem.items} by the best sequence",
            help="A model that agrees with the best sequence then shows a diagonal.",
            **_option("by_best"),
        )
        st.button(
            "Clear earlier runs",
            icon=":material/ink_eraser:",
            on_click=forget_earlier_runs,
            disabled=not earlier_runs(setting()),
        )
    return _options()


def _options() -> Options:
    """The tab holds them, so that they outlast a reload as the run does."""
    held: Options = tab().store.get(_KEY, Options())
    return held


def _option(name: str) -> dict[str, Any]:
    def change(value: Any) -> None:
        tab().store[_KEY] = _options()._replace(**{name: value})

    return holding(f"view-{name.replace('_', '-')}", getattr(_options(), name), change)
