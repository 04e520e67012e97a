"""The tab that shows the paper's tables and figures, published beside measured."""

from functools import partial
from math import isnan

import streamlit as st

from bbeda_core.experiments.design import Design, seeds_from
from bbeda_core.experiments.paper import experiments
from bbeda_core.experiments.paper.experiments import FULL_RUNS, ITEMS, KIND, QUICK_RUNS, PaperItem
from bbeda_core.experiments.paper.reproduction import Reproduction, equal_effort
from bbeda_core.experiments.study import Study
from bbeda_core.figures.reproduction import MAX_SIDE_BY_SIDE, reproduction_chart
from bbeda_core.problems.catalog import entries
from pages.parts import text
from pages.parts.binding import bind_widget
from pages.parts.chart import chart
from pages.parts.compare.findings import show_table
from pages.parts.problem_picker import ask_for_benchmarks
from pages.parts.progress import poll, show_task
from pages.parts.studies import running, storage
from pages.parts.studies.viewer import show_study, show_study_list
from pages.parts.url_state import BAD_LINK, set_url_key
from pages.serving.instance_lookup import find_visitor_instance

TABLE_KEY = "table"
_DEFAULT_ITEM = 6
_ITEM_KEY, _LAST_STUDY_KEY = "paper-item", "paper-study"


def paper_tab() -> None:
    item = _current_item()
    with st.sidebar:
        st.radio(
            "From Chang and Chen's paper",
            list(ITEMS),
            format_func=lambda number: f"**{ITEMS[number].name}** {ITEMS[number].subject}",
            **bind_widget("paper-picker", item.number, _choose),
        )
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        design = _design_input(item)
        if design:
            running.start_button(design, "Reproduce")
    if design is None:
        ask_for_benchmarks()
    path = storage.path_for(design) if design else None
    if not _has_runs_of(storage.current(KIND), item) and path and path.exists():
        with text.errors_shown():
            storage.set_current(storage.open_study(path))
    study = storage.current(KIND)
    st.session_state[_LAST_STUDY_KEY] = study and study.design.fingerprint
    shown = study if _has_runs_of(study, item) else None
    if shown:
        show_study(KIND, partial(_side_by_side, item))
    elif task := running.task_of(KIND):
        poll(lambda: show_task(task), lambda: task.active)
    if not (shown and (shown.done or running.running_path(KIND))):
        if design:
            st.caption("As published. Press Reproduce to put our measured results beside these.")
        show_table(Reproduction(item).table(), grouped=True)
    show_study_list(KIND)


def _current_item() -> PaperItem:
    """Return the link's item on arrival; later the picked one, or one of a newly opened study."""
    asked, study = st.query_params.get(TABLE_KEY), storage.current(KIND)
    item = ITEMS[st.session_state.get(_ITEM_KEY, _DEFAULT_ITEM)]
    if asked and _ITEM_KEY not in st.session_state:
        with text.errors_notified(BAD_LINK):
            item = experiments.item_named(asked)
    elif study and study.design.fingerprint != st.session_state.get(_LAST_STUDY_KEY):
        with text.errors_shown():
            experiment = experiments.experiment_of(study.design)
            item = next(each for each in (item, *ITEMS.values()) if each.experiment is experiment)
    _choose(item.number)
    set_url_key(TABLE_KEY, item.number)
    return item


def _choose(number: int) -> None:
    st.session_state[_ITEM_KEY] = number


def _has_runs_of(study: Study | None, item: PaperItem) -> bool:
    return study is not None and study.design.details.get("experiment") == item.experiment.name


def _design_input(item: PaperItem) -> Design | None:
    """Ask for the seeds and sizes, and return the design; None while instances are missing."""
    experiment, names = item.experiment, item.experiment.instances()
    found = {name: instance for name in names if (instance := find_visitor_instance(name))}
    if len(found) < len(names):
        return None
    runs = st.segmented_control(
        "Runs",
        [QUICK_RUNS, FULL_RUNS],
        default=QUICK_RUNS,
        format_func=lambda runs: f"{'Full' if runs == FULL_RUNS else 'Quick'}: {runs} seeds",
        required=True,
        label_visibility="collapsed",
        key="paper-runs",
        persist_state="session",
    )
    sizes = sorted({entries()[name].jobs for name in names}, reverse=True)
    needed = entries()[item.instance].jobs if item.instance else 0
    max_jobs = st.selectbox(
        "Instances",
        [jobs for jobs in sizes if jobs >= needed],
        index=len(sizes) - 1 if experiment.equal_budgets else 0,  # 1000 n² evaluations are slow.
        format_func=lambda jobs: "All instances" if jobs == sizes[0] else f"Up to {jobs} jobs",
        label_visibility="collapsed",
        key=f"paper-jobs-{experiment.name}",
        persist_state="session",
        width=170,
    )
    return experiment.design(seeds_from(1, runs), max_jobs, found.__getitem__)


def _side_by_side(item: PaperItem, study: Study) -> None:
    reproduction = Reproduction(item, study)
    table, averages = reproduction.table(), reproduction.averages()
    few = len(reproduction.measured_algorithms) <= MAX_SIDE_BY_SIDE
    if item.form == "errors" and averages and few:
        parts = (
            f"{name} **{measured:.2f}%**" + ("" if isnan(paper) else f" (published {paper:.2f}%)")
            for name, (paper, measured) in averages.items()
        )
        st.markdown(f"Average error: {' · '.join(parts)}")
    if item.form != "anova" and item.instance in ("", *reproduction.instances):
        view = f"{item.number}-{study.design.fingerprint}"
        chart(reproduction_chart(reproduction), "reproduced", filename=table.name, view=view)
        if item.instance:
            st.caption("Lines are the median run, and bands hold the middle half of the runs.")
    show_table(table, grouped=True)
    if item.form == "errors" and (equal := equal_effort(reproduction)):
        show_table(equal, grouped=True)
    show_table(reproduction.effort())
