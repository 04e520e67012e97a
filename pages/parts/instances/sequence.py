"""Any sequence that the user types, beside NEH's and the best found."""

from functools import partial

import streamlit as st

from bbeda_core.algorithms.reference_sequences import neh_sequence, quick_best_sequence
from bbeda_core.export.schedule import schedule_table
from bbeda_core.figures import style
from bbeda_core.figures.gantt import gantt
from bbeda_core.figures.picture import picture, picture_noun
from bbeda_core.files import safe_filename
from bbeda_core.problems.evaluation import Evaluation, evaluate, parse_sequence
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.flowshop.schedule import Schedule
from bbeda_core.problems.problem import Problem
from bbeda_core.problems.tour.tour import Tour
from pages.parts import text
from pages.parts.chart import chart
from pages.parts.current_run import current_run
from pages.parts.downloads import table_download
from pages.parts.instances.preview import ONLY_IN_PYTHON
from pages.parts.problem_picker import instance_picker
from pages.serving.visitor import tab, visitor


def sequence_tab() -> None:
    left, right = st.columns([1, 3])
    with left:
        instance = instance_picker()
    if not isinstance(instance, Instance | Tour):
        text.notice(ONLY_IN_PYTHON)
        return
    with right:
        typed = st.text_input(
            f"Your sequence: {instance.item} names, or numbers from 1. Press Enter to see it.",
            _written(instance, list(range(instance.jobs))),
            key=f"sequence-{instance.fingerprint}-{hash(instance.job_names)}",
            persist_state="session",
        )
        sequences = {}
        with text.errors_shown():
            sequences["Your sequence"] = parse_sequence(instance, typed).tolist()
    sequences |= _yardsticks(instance)
    shown = {title: evaluate(instance, sequence) for title, sequence in sequences.items()}
    columns = st.columns(3)[-len(shown) :]  # A mistyped sequence leaves its place empty.
    for column, (title, solution) in zip(columns, shown.items(), strict=True):
        with column:
            figure = _picture(title, solution, list(sequences.values()))
            if solution.gap is not None:
                figure["layout"]["title"]["text"] += style.titled("", f"gap {solution.gap:.2f}%")
            _show(title, solution, figure)


def _yardsticks(instance: Problem) -> dict[str, list[int]]:
    """The best found is from a short search, or from the tab's run if that did better."""
    fingerprint, sequences = tab().store.get("yardsticks", ("", []))
    if fingerprint != instance.fingerprint:
        with st.spinner("Searching. The first time, the search is compiled too…"):
            sequences = visitor().errand("The search", partial(_searched, instance))
        tab().store["yardsticks"] = instance.fingerprint, sequences
    run = current_run()
    own = [run.result.sequence.tolist()] if run and run.ready else []
    neh, found = sequences
    return {"NEH": neh, "Best found": min([found, *own, neh], key=instance.cost_of)}


def _searched(instance: Problem) -> list[list[int]]:
    return [search(instance).tolist() for search in (neh_sequence, quick_best_sequence)]


def _picture(title: str, solution: Evaluation, all_shown: list[list[int]]) -> style.Figure:
    """Gantt charts share one time axis."""
    problem = solution.instance
    if not isinstance(problem, Instance):
        return picture(problem, solution.sequence, title=title, height=370)
    until = max(Schedule.of(problem, sequence).makespan for sequence in all_shown)
    rows = problem.machines + problem.has_releases + 3 * (problem.due is not None)
    height = min(max(150 + 30 * rows, 280), 370)
    figure = gantt(Schedule.of(problem, solution.sequence), until=until, title=title, height=height)
    # A third of the page has no room for a legend, or for the names of late jobs.
    figure["layout"]["showlegend"] = False
    for trace in figure["data"]:
        if trace.get("name") == "Late by":
            trace["text"] = [label.rpartition(" ")[2] for label in trace["text"]]
    return figure


def _show(title: str, solution: Evaluation, figure: style.Figure) -> None:
    instance, key = solution.instance, title.split()[0].lower()
    filename = f"{safe_filename(instance.name)}-{key}"
    chart(figure, f"gantt-{key}", filename=filename, view=instance.fingerprint, screen_share=0.46)
    st.code(_written(instance, solution.sequence.tolist()), None, wrap_lines=instance.jobs <= 30)
    noun = picture_noun(instance)
    table_download(
        f"{noun.capitalize()} (CSV)",
        partial(schedule_table, solution),
        f"{safe_filename(instance.name)}-{noun}.csv",
        key=f"schedule-{key}",
    )


def _written(instance: Problem, sequence: list[int]) -> str:
    """With numbers where a name would be taken for two."""
    names = instance.job_names
    plain = not any(mark in name for name in names for mark in ",;")
    return ", ".join(names[job] if plain else str(job + 1) for job in sequence)
