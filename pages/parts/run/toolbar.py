"""The Run page's toolbar: the pace, the View menu and the run's metrics."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

from bbeda_core.engine import Frame
from bbeda_core.figures.curves import AXES
from bbeda_core.figures.labels import capital
from bbeda_core.problems.description import number
from bbeda_core.problems.problem import Problem
from pages.parts import text
from pages.parts.binding import bind_widget
from pages.parts.current_run import CHOSEN_PACE, PACES, pace_name
from pages.parts.run.pair import forget_finished
from pages.parts.setting import setting
from pages.parts.url_state import BAD_LINK, set_url_key
from pages.serving.live_run import LiveRun
from pages.serving.session import tab

_MISSING = "–"
_AXES = {"auto": "Automatic", **AXES}
_COST_AXES = {"ends": "The final costs", "all": "The whole run", "log": "The gap, logarithmic"}


@dataclass
class ViewOptions:
    """How the user wants the run shown. None of this changes its result."""

    against: str = "auto"
    cost_axis: str = "ends"
    measures: bool = False
    counts: bool = False
    by_best: bool = False


def sync_pace_with_url() -> None:
    """Take the pace from the URL at first, and from then on keep the chosen one there."""
    asked = st.query_params.get("pace")
    if asked is not None and asked not in PACES:
        text.notify(f"{BAD_LINK}pace must be one of {', '.join(PACES)}.")
        del st.query_params["pace"]
    elif asked is not None and CHOSEN_PACE not in st.session_state:
        _choose_pace(asked)
    set_url_key("pace", st.session_state.get(CHOSEN_PACE))


def pace_input(run: LiveRun | None) -> None:
    """Draw the choice of pace, and apply it to the run."""
    st.selectbox(
        "Pace",
        list(PACES),
        format_func=lambda name: f"{name} gen/s" if PACES[name] else "Fastest",
        label_visibility="collapsed",
        filter_mode=None,
        width=116,
        **bind_widget("pace", pace_name(), _choose_pace),
    )
    if run:
        run.pace = PACES[pace_name()]


def _choose_pace(name: str) -> None:
    st.session_state[CHOSEN_PACE] = name


def view_options() -> ViewOptions:
    """Draw the View menu, and return its options."""
    problem = setting().instance
    options = tab().store.setdefault("view", ViewOptions())  # They outlast a reload, as a run does.

    def bind(name: str) -> dict[str, Any]:
        key = f"view-{name.replace('_', '-')}"
        return bind_widget(key, getattr(options, name), partial(setattr, options, name))

    menu = st.popover("View", key="view", on_change="rerun")
    if not menu.open:
        return options
    with menu:
        st.radio(
            "Draw the curves against",
            list(_AXES),
            format_func=_AXES.__getitem__,
            horizontal=True,
            help="Evaluations and time show what local search costs; chromosomes hide it. "
            "Automatic takes generations, unless those of A and B differ in size.",
            **bind("against"),
        )
        st.radio(
            "Fit the cost axis to",
            list(_COST_AXES),
            format_func=_COST_AXES.__getitem__,
            horizontal=True,
            help="Fitted to the final costs, it cuts off a random start that would squeeze them. "
            "A gap needs a best known cost above 0; without one, you see the whole run.",
            **bind("cost_axis"),
        )
        st.toggle(
            "Diversity and entropy",
            help="Adds a chart of how the search narrows.",
            **bind("measures"),
        )
        st.toggle(
            "Counts instead of probabilities",
            help="A probability is the count divided by the number of sequences counted "
            "since the last refresh.",
            **bind("counts"),
        )
        st.toggle(
            f"Order {problem.items} by the best sequence",
            help="A model that agrees with the best sequence then shows a diagonal.",
            **bind("by_best"),
        )
        st.button(
            "Clear the last setting",
            icon=":material/ink_eraser:",
            help="Takes A out of the cost chart.",
            on_click=forget_finished,
            disabled=bool(setting().pinned),
        )
    return options


def show_metrics(run: LiveRun | None, frame: Frame | None, state: str) -> None:
    """Draw the best cost, how good that is, and how much of the budget has been spent.

    Of a pinned pair it has both costs, and leaves the rest to the heading of each.
    """
    problem = setting().instance
    cost = problem.cost_name

    def shown(best: float) -> str:
        return f"{best:.7g}" if best % 1 > 0 else problem.format_cost(best)

    best = frame and shown(frame.best)
    spent = {
        "generation": ("Generation", frame and f"{frame.generation:,}"),
        "chromosomes": ("Chromosomes", frame and short_count(frame.chromosomes)),
    }
    if setting().pinned:
        pinned = shown(run.pinned_frame.best) if run and frame else None
        metrics = {"pinned": ("Best of A", pinned), "best": ("Best of B", best), **spent}
    else:
        metrics = {
            "best": (capital(cost) if " " in cost else f"Best {cost}", best),
            **_quality(problem, run, frame),
            **spent,
            "evaluations": ("Evaluations", frame and short_count(frame.evaluations)),
        }
    cells = "".join(
        f'<div><span>{label}</span><b data-metric="{name}">{value or _MISSING}</b></div>'
        for name, (label, value) in metrics.items()
    )
    st.html(f'<div class="bbeda-metrics" data-state="{state}">{cells}</div>')


def _quality(
    problem: Problem, run: LiveRun | None, frame: Frame | None
) -> dict[str, tuple[str, str | None]]:
    """Return the most telling metric known: proven optimal, the gap, or a lower bound."""
    if run and frame and run.result.optimal and frame.best == run.result.history.latest.best:
        return {"optimal": ("Proven", "optimal")}
    if problem.best_known:
        gap = problem.gap(problem.cost_in_units(frame.best)) if frame else None
        return {"gap": ("Gap", None if gap is None else f"{gap:.{2 if gap < 100 else 0}f}%")}
    bound = problem.best_lower_bound
    name = "Optimum" if problem.proven_optimal else "Lower bound"
    return {} if bound is None else {"bound": (name, number(bound))}


def short_count(count: int) -> str:
    """Format a count, a large one as "2.7 M"."""
    if count < 10**6:
        return f"{count:,}"
    return f"{count / 1e6:.1f} M" if count < 10**9 else f"{count / 1e9:.1f} G"
