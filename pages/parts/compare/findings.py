"""Shows what a comparison has found so far."""

import streamlit as st

from bbeda_core.engine.budget import BUDGET_KINDS
from bbeda_core.experiments.findings import Findings
from bbeda_core.experiments.study import Study
from bbeda_core.figures.comparison import comparison_charts
from pages.parts import text
from pages.parts.chart import chart
from pages.parts.compare.tables import show_table
from pages.parts.downloads import table_download


def show_findings(study: Study) -> None:
    view = study.design.fingerprint
    verdict, charts, options = st.container(key="verdict"), st.container(), _row()
    with options:
        findings = Findings(study, _case_picker(study, view))
    with verdict:
        _verdict(findings, study.complete)
    if not findings.paired_runs:
        return
    with options:
        axis = st.segmented_control(
            "Against",
            BUDGET_KINDS,
            default=findings.held_equal,
            format_func=str.capitalize,
            required=True,
            help="The same runs by another measure of effort. A run that has ended keeps its best.",
            key=f"compare-axis-{view}",
        )
        log_x = st.toggle("Logarithmic", value=True, key="compare-log", persist_state="session")
        target = st.number_input(
            findings.measure.with_unit(f"Target {findings.measure.name}"),
            min_value=0.0,
            value=None,
            step=0.1,
            format="%g",
            placeholder=f"{findings.usual_target:g} (the median)",
            help=f"A run reaches the target when its {findings.measure.phrase} is at most this.",
            key=f"compare-target-{view}",
            width=190,
        )
    target = findings.usual_target if target is None else target
    figures = comparison_charts(findings, target, axis, log_x)

    def draw(name: str, caption: str) -> None:
        zoom = f"{view}-{axis}-{log_x}-{findings.case}"
        chart(figures[name], f"compare-{name}", filename=name, view=zoom)
        st.caption(caption)

    with charts:
        left, right = st.columns([3, 2])
        with left:
            draw("convergence", "The median run; the band holds the middle half of the runs.")
        with right:
            draw("final-gaps", "Where the runs ended; the box holds the middle half.")
    draw("target", f"The share of runs that are {findings.measure.within(target)} so far.")
    for table in findings.tables(target):
        show_table(table)
    table_download("Every run (CSV)", study.table, "runs.csv", key="csv-runs")


def _row() -> st.delta_generator.DeltaGenerator:
    return st.container(horizontal=True, vertical_alignment="bottom", gap="medium")


def _case_picker(study: Study, view: str) -> int | None:
    names = [case.name for case in study.design.cases]
    if len(names) == 1:
        return None
    return st.selectbox(
        "Findings for",
        [None, *range(len(names))],
        format_func=lambda case: f"All {len(names)} instances" if case is None else names[case],
        help="The verdict, the charts and the tables follow this choice.",
        key=f"compare-case-{view}",
        width=220,
    )


def _verdict(findings: Findings, complete: bool) -> None:
    comparison = findings.comparison
    sentence = ("" if complete else "So far: ") + comparison.verdict
    if comparison.winner and complete:
        st.success(text.plain(sentence), icon=":material/trophy:")
    else:
        st.info(text.plain(sentence), icon=":material/balance:")
    if findings.caveat:
        text.warning(findings.caveat)
