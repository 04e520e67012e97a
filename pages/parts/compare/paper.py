"""The paper's tables and figures, published beside measured."""

from functools import partial
from math import isnan

import streamlit as st

from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.design import Design, seeds_from
from bbeda_core.experiments.paper import experiments
from bbeda_core.experiments.paper.equal_effort import equal_effort
from bbeda_core.experiments.paper.experiments import FULL_RUNS, KIND, QUICK_RUNS
from bbeda_core.experiments.paper.items import ITEMS, PaperItem, item_named
from bbeda_core.experiments.paper.reproduction import Reproduction
from bbeda_core.experiments.study import Study
from bbeda_core.figures.reproduced import MOST_SIDE_BY_SIDE, reproduced
from bbeda_core.problems.catalog import entries
from pages.parts import studies, text
from pages.parts.chart import chart
from pages.parts.compare.tables import show_table
from pages.parts.missing_benchmarks import ask_for_benchmarks
from pages.parts.notices import notify
from pages.parts.parameter_input import holding
from pages.parts.progress import poll, show_task
from pages.parts.studies import keeping, running
from pages.serving.reachable_instances import held_instance

TABLE_KEY = "table"
_FIRST_ITEM = 6
_ITEM, _SEEN = "paper-item", "paper-study"


def paper_tab() -> None:
    item = _followed_item()
    with st.sidebar:
        st.radio(
            "From Chang and Chen's paper",
            list(ITEMS),
            format_func=lambda number: f"**{ITEMS[number].name}** {ITEMS[number].subject}",
            **holding("paper-picker", item.number, _choose),
        )
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        design = _design(item)
        if design:
            studies.launcher(design, "Reproduce")
    if design is None:
        ask_for_benchmarks()
    if not _holds(studies.current(KIND), item) and design and keeping.path_for(design).exists():
        with text.errors_shown():
            keeping.show(keeping.opened(keeping.path_for(design)))
    study = studies.current(KIND)
    st.session_state[_SEEN] = study and study.design.fingerprint
    if study and _holds(study, item):
        studies.viewer(KIND, partial(_side_by_side, item))
    elif task := running.task_of(KIND):
        poll(lambda: show_task(task), lambda: task.active)
    if not (study and _holds(study, item) and (study.done or running.running_path(KIND))):
        if design:
            st.caption("As published. Press Reproduce to put measured figures beside these.")
        show_table(Reproduction(item).table(), grouped=True)
    studies.show_study_list(KIND)


def _followed_item() -> PaperItem:
    """The link's item on arrival; later the one picked, or one that a newly opened study holds."""
    asked, study = st.query_params.get(TABLE_KEY), studies.current(KIND)
    item = ITEMS[st.session_state.get(_ITEM, _FIRST_ITEM)]
    if asked and _ITEM not in st.session_state:
        try:
            item = item_named(asked)
        except BBEDAError as problem:
            notify(f"Part of the link was left out. {problem}")
    elif study and study.design.fingerprint != st.session_state.get(_SEEN):
        with text.errors_shown():
            experiment = experiments.experiment_of(study.design)
            item = next(each for each in (item, *ITEMS.values()) if each.experiment is experiment)
    _choose(item.number)
    if asked != str(item.number):
        st.query_params[TABLE_KEY] = str(item.number)
    return item


def _choose(number: int) -> None:
    st.session_state[_ITEM] = number


def _holds(study: Study | None, item: PaperItem) -> bool:
    return study is not None and study.design.details.get("experiment") == item.experiment.name


def _design(item: PaperItem) -> Design | None:
    """None while instances are missing."""
    experiment = item.experiment
    found = {name: held for name in experiment.instances() if (held := held_instance(name))}
    if len(found) < len(experiment.instances()):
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
    sizes = sorted({entries()[name].jobs for name in experiment.instances()}, reverse=True)
    needed = entries()[item.instance].jobs if item.instance else 0
    max_jobs = st.selectbox(
        "Instances",
        [jobs for jobs in sizes if jobs >= needed],
        index=len(sizes) - 1 if experiment.equal else 0,  # 1000 n² evaluations grow dear quickly.
        format_func=lambda jobs: "All instances" if jobs == sizes[0] else f"Up to {jobs} jobs",
        label_visibility="collapsed",
        key=f"paper-jobs-{experiment.name}",
        persist_state="session",
        width=170,
    )
    return experiment.design(seeds_from(1, runs), max_jobs, found.__getitem__)


def _side_by_side(item: PaperItem, study: Study) -> None:
    reproduction = Reproduction(item, study)
    table = reproduction.table()
    averages = reproduction.averages()
    if (
        item.form == "errors"
        and averages
        and len(reproduction.measured_algorithms) <= MOST_SIDE_BY_SIDE
    ):
        st.markdown(
            "Average error: "
            + " · ".join(
                f"{name} **{ours:.2f}%**" + ("" if isnan(theirs) else f" (published {theirs:.2f}%)")
                for name, (theirs, ours) in averages.items()
            )
        )
    if item.form != "anova" and item.instance in ("", *reproduction.instances):
        view = f"{item.number}-{study.design.fingerprint}"
        chart(reproduced(reproduction), "reproduced", filename=table.name, view=view)
        if item.instance:
            st.caption("Lines are the median run, and bands hold the middle half of the runs.")
    show_table(table, grouped=True)
    if item.form == "errors" and (equal := equal_effort(reproduction)):
        show_table(equal, grouped=True)
    show_table(reproduction.effort())
