"""Any sequence that the user types, beside NEH's and the best found."""

from functools import partial

import streamlit as st

from bbeda_core.figures import style
from bbeda_core.figures.gantt import gantt
from bbeda_core.files import safe_filename
from bbeda_core.problem.instance import Instance
from bbeda_core.problem.schedule import Schedule, parse_sequence
from bbeda_core.search.yardsticks import neh_schedule, quick_best_schedule
from pages.parts import text
from pages.parts.chart import chart
from pages.parts.controls import instance_picker
from pages.parts.current_run import current_run
from pages.parts.downloads import schedule_download
from pages.parts.visitor import tab, visitor


def sequence_tab() -> None:
    left, right = st.columns([1, 3])
    with left:
        instance = instance_picker()
    with right:
        typed = st.text_input(
            "Your sequence: job names, or numbers from 1. Press Enter to see it.",
            _written(instance, list(range(instance.jobs))),
            key=f"sequence-{instance.fingerprint}-{hash(instance.job_names)}",
            persist_state="session",
        )
        schedules = {}
        with text.errors_shown():
            schedules["Your sequence"] = Schedule.of(instance, parse_sequence(instance, typed))
    schedules |= _yardsticks(instance)
    until = max(schedule.makespan for schedule in schedules.values())
    columns = st.columns(3)[-len(schedules) :]  # A mistyped sequence leaves its place empty.
    for column, (title, schedule) in zip(columns, schedules.items(), strict=True):
        with column:
            _show(title, schedule, until)


def _yardsticks(instance: Instance) -> dict[str, Schedule]:
    """The best found is from a short search, or from the tab's run if that did better."""
    fingerprint, sequences = tab().store.get("yardsticks", ("", []))
    if fingerprint != instance.fingerprint:
        with st.spinner("Searching. The first time, the search is compiled too…"):
            sequences = visitor().errand("The search", partial(_searched, instance))
        tab().store["yardsticks"] = instance.fingerprint, sequences
    run = current_run()
    own = [run.result.sequence] if run and run.ready else []
    neh, *found = (Schedule.of(instance, sequence) for sequence in [*sequences, *own])
    return {"NEH": neh, "Best found": min(found, key=lambda schedule: schedule.makespan)}


def _searched(instance: Instance) -> list[list[int]]:
    return [search(instance).sequence.tolist() for search in (neh_schedule, quick_best_schedule)]


def _show(title: str, schedule: Schedule, until: int) -> None:
    instance, key = schedule.instance, title.split()[0].lower()
    gap = instance.gap(instance.in_units(schedule.makespan))
    figure = gantt(
        schedule,
        until=until,
        title=style.titled(title, "" if gap is None else f"gap {gap:.2f}%"),
        height=min(max(150 + 30 * instance.machines, 280), 370),
    )
    filename = f"{safe_filename(instance.name)}-{key}"
    chart(figure, f"gantt-{key}", filename=filename, view=instance.fingerprint, screen_share=0.42)
    st.code(_written(instance, schedule.sequence.tolist()), None, wrap_lines=instance.jobs <= 30)
    schedule_download(schedule, key=f"schedule-{key}")


def _written(instance: Instance, sequence: list[int]) -> str:
    """With numbers where a name would be taken for two."""
    names = instance.job_names
    plain = not any(mark in name for name in names for mark in ",;")
    return ", ".join(names[job] if plain else str(job + 1) for job in sequence)
