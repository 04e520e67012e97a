"""The tab "Try a sequence": a typed sequence beside NEH's and the best one found."""

from functools import partial

import streamlit as st

from bbeda_core.algorithms.reference_sequences import neh_sequence, quick_best_sequence
from bbeda_core.figures import style
from bbeda_core.figures.gantt import gantt
from bbeda_core.figures.picture import picture
from bbeda_core.files import safe_filename
from bbeda_core.problems.evaluation import Evaluation, evaluate, parse_sequence, schedule_table
from bbeda_core.problems.flowshop.instance import as_shop
from bbeda_core.problems.flowshop.schedule import Schedule
from bbeda_core.problems.problem import Problem
from pages.parts import text
from pages.parts.chart import chart
from pages.parts.current_run import current_run
from pages.parts.downloads import table_download
from pages.parts.instances.kinds import kind_view
from pages.parts.instances.preview import PYTHON_ONLY
from pages.parts.problem_picker import instance_picker
from pages.serving.session import tab, visitor


def sequence_tab() -> None:
    """Draw the input for a sequence, and the three sequences' charts side by side."""
    left, right = st.columns([1, 3])
    with left:
        instance = instance_picker()
    if not instance.storable:
        text.notice(PYTHON_ONLY)
        return
    with right:
        typed = st.text_input(
            f"Your sequence: {instance.item} names, or numbers from 1. Press Enter to see it.",
            _as_text(instance, list(range(instance.jobs))),
            key=f"sequence-{instance.fingerprint}-{hash(instance.job_names)}",
            persist_state="session",
        )
        sequences = {}
        with text.errors_shown():
            sequences["Your sequence"] = parse_sequence(instance, typed).tolist()
    sequences |= _reference_sequences(instance)
    shown = {title: evaluate(instance, sequence) for title, sequence in sequences.items()}
    columns = st.columns(3)[-len(shown) :]  # A mistyped sequence leaves its column empty.
    for column, (title, solution) in zip(columns, shown.items(), strict=True):
        with column:
            figure = _picture(title, solution, list(sequences.values()))
            if solution.gap is not None:
                figure["layout"]["title"]["text"] += style.titled("", f"gap {solution.gap:.2f}%")
            _show(title, solution, figure)


def _reference_sequences(instance: Problem) -> dict[str, list[int]]:
    """Return NEH's sequence, and the best of that, a short search and the current run."""
    fingerprint, sequences = tab().store.get("reference-sequences", ("", []))
    if fingerprint != instance.fingerprint:
        with st.spinner("Searching. The first search takes longer, as its code is compiled…"):
            sequences = visitor().run_short_task("The search", partial(_search, instance))
        tab().store["reference-sequences"] = instance.fingerprint, sequences
    run = current_run()
    own = [run.result.sequence.tolist()] if run and run.ready else []
    neh, found = sequences
    return {"NEH": neh, "Best found": min([found, *own, neh], key=instance.cost_of)}


def _search(instance: Problem) -> list[list[int]]:
    return [search(instance).tolist() for search in (neh_sequence, quick_best_sequence)]


def _picture(title: str, solution: Evaluation, all_shown: list[list[int]]) -> style.Figure:
    """Return the solution's chart. The Gantt charts of `all_shown` share one time axis."""
    if not (shop := as_shop(solution.instance)):
        height = 370 if kind_view(solution.instance).grows else None
        return picture(solution.instance, solution.sequence, title=title, height=height)
    until = max(Schedule.of(shop, sequence).makespan for sequence in all_shown)
    rows = shop.machines + shop.has_releases + 3 * (shop.due is not None)
    height = min(max(150 + 30 * rows, 280), 370)
    figure = gantt(Schedule.of(shop, solution.sequence), until=until, title=title, height=height)
    # A third of the page has no room for a legend, or for the names of late jobs.
    figure["layout"]["showlegend"] = False
    for trace in figure["data"]:
        if trace.get("name") == "Late by":
            trace["text"] = [label.rpartition(" ")[2] for label in trace["text"]]
    return figure


def _show(title: str, solution: Evaluation, figure: style.Figure) -> None:
    instance, key = solution.instance, title.split()[0].lower()
    stem, view = safe_filename(instance.name), instance.fingerprint
    share = 0.46 * kind_view(instance).grows
    chart(figure, f"gantt-{key}", filename=f"{stem}-{key}", view=view, screen_share=share)
    st.code(_as_text(instance, solution.sequence.tolist()), None, wrap_lines=instance.jobs <= 30)
    noun = instance.sequence_noun
    label, table = f"{noun.capitalize()} (CSV)", partial(schedule_table, solution)
    table_download(label, table, f"{stem}-{noun}.csv", key=f"schedule-{key}")


def _as_text(instance: Problem, sequence: list[int]) -> str:
    """Join the jobs' names with commas, or their numbers if a name contains a separator."""
    names = instance.job_names
    plain = not any(mark in name for name in names for mark in ",;")
    return ", ".join(names[job] if plain else str(job + 1) for job in sequence)
