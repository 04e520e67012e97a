"""The figures beside the buttons: best makespan, gap, and what has been spent."""

import streamlit as st

from bbeda_core.problem.instance import Instance
from bbeda_core.search.history import Frame
from pages.parts.live_run import Run

_NOTHING = "–"


def show_readings(instance: Instance, run: Run | None, frame: Frame | None) -> None:
    gap = instance.gap(instance.in_units(frame.best)) if frame else None
    readings = {
        "best": ("Best makespan", frame and instance.format_time(frame.best)),
        "gap": ("Gap", None if gap is None else f"{gap:.2f}%"),
        "generation": ("Generation", frame and f"{frame.generation:,}"),
        "chromosomes": ("Chromosomes", frame and _brief(frame.chromosomes)),
        "evaluations": ("Evaluations", frame and _brief(frame.evaluations)),
    }
    if not instance.best_known:
        del readings["gap"]
    cells = "".join(
        f'<div><span>{label}</span><b data-reading="{name}">{value or _NOTHING}</b></div>'
        for name, (label, value) in readings.items()
    )
    state = run.state if run else "ready"
    st.html(f'<div class="bbeda-readings" data-state="{state}">{cells}</div>')


def _brief(count: int) -> str:
    if count < 10**6:
        return f"{count:,}"
    return f"{count / 1e6:.1f} M" if count < 10**9 else f"{count / 1e9:.1f} G"
