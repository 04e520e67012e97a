"""The figures beside the buttons: the best cost, how good that is, and what has been spent."""

import streamlit as st

from bbeda_core.engine.history import Frame
from bbeda_core.figures.labels import capital
from bbeda_core.problems import catalog
from bbeda_core.problems.description import number
from bbeda_core.problems.problem import Problem
from pages.serving.live_run import LiveRun

_NOTHING = "–"


def show_readings(problem: Problem, run: LiveRun | None, frame: Frame | None) -> None:
    cost = problem.cost_name
    readings = {
        "best": (
            capital(cost) if " " in cost else f"Best {cost}",
            frame and problem.format_cost(frame.best),
        ),
        **_standing(problem, run, frame),
        "generation": ("Generation", frame and f"{frame.generation:,}"),
        "chromosomes": ("Chromosomes", frame and _brief(frame.chromosomes)),
        "evaluations": ("Evaluations", frame and _brief(frame.evaluations)),
    }
    cells = "".join(
        f'<div><span>{label}</span><b data-reading="{name}">{value or _NOTHING}</b></div>'
        for name, (label, value) in readings.items()
    )
    state = run.state if run else "ready"
    st.html(f'<div class="bbeda-readings" data-state="{state}">{cells}</div>')


def _standing(
    problem: Problem, run: LiveRun | None, frame: Frame | None
) -> dict[str, tuple[str, str | None]]:
    """The most that can be said: that the cost is optimal, its gap, or how low it might go."""
    if run and frame and run.result.optimal and frame.best == run.result.history.latest.best:
        return {"optimal": ("Proven", "optimal")}
    if problem.best_known:
        gap = problem.gap(problem.cost_in_units(frame.best)) if frame else None
        return {"gap": ("Gap", None if gap is None else f"{gap:.{2 if gap < 100 else 0}f}%")}
    bound = catalog.lower_bound(problem)
    return {} if bound is None else {"bound": ("Lower bound", number(bound))}


def _brief(count: int) -> str:
    if count < 10**6:
        return f"{count:,}"
    return f"{count / 1e6:.1f} M" if count < 10**9 else f"{count / 1e9:.1f} G"
