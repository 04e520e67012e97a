"""Show the findings of a comparison: its verdict, its charts and its tables."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from bbeda_core.engine import BUDGET_KINDS
from bbeda_core.experiments.competitors import label_in
from bbeda_core.experiments.design import Setting
from bbeda_core.experiments.findings import Findings
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.table import ResultTable
from bbeda_core.export.typeset import latex
from bbeda_core.figures.comparison import comparison_charts
from pages.parts import text
from pages.parts.chart import chart
from pages.parts.downloads import table_download

_MAX_ROWS_UNSCROLLED = 30
_BETTER, _WORSE = ":green[:material/thumb_up:]", ":red[:material/thumb_down:]"
_UNCLEAR = ":gray[:material/balance:]"


def show_findings(sidebar: Setting, study: Study) -> None:
    """Show how the sidebar's setting did, or without it the study's first; then the rest."""
    view, own = study.design.fingerprint, label_in(study.settings, sidebar)
    verdict, charts = st.container(key="verdict", gap=None), st.container()
    options = st.container(horizontal=True, vertical_alignment="bottom", gap="medium")
    with options:
        findings = Findings(study, _case_picker(study, view))
    with verdict:
        _answers(findings, own, study.complete)
    if not findings.paired_runs:
        return
    with options:
        axis = st.segmented_control(
            "Plot against",
            BUDGET_KINDS,
            default=findings.budget_kind,
            format_func=str.capitalize,
            required=True,
            help="The measure of effort on the x axis. A run that has ended keeps its best gap.",
            key=f"compare-axis-{view}",
        )
        log_x = st.toggle("Logarithmic", value=True, key="compare-log", persist_state="session")
        target = st.number_input(
            findings.measure.with_unit(f"Target {findings.measure.name}"),
            min_value=0.0,
            value=None,
            step=0.1,
            format="%g",
            placeholder=f"{findings.default_target:g} (the median)",
            help=f"A run reaches the target when its {findings.measure.phrase} is at most this.",
            key=f"compare-target-{view}",
            width=190,
        )
    target = findings.default_target if target is None else target
    figures = comparison_charts(findings, target, axis, log_x, own)

    def draw(name: str, caption: str) -> None:
        zoom = f"{view}-{axis}-{log_x}-{findings.case}"
        chart(figures[name], f"compare-{name}", filename=name, view=zoom)
        st.caption(caption)

    with charts:
        left, right = st.columns([3, 2])
        with left:
            draw("convergence", "The median run; the band holds the middle half of the runs.")
        with right:
            draw("final-gaps", "Each run's final result; the box holds the middle half.")
        _ranking(findings, study.complete)
    draw("target", f"The share of runs that are {findings.measure.within(target)} so far.")
    for table in findings.tables(target):
        show_table(table)
    table_download("Every run (CSV)", study.table, "runs.csv", key="csv-runs")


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


def _answers(findings: Findings, own: str | None, complete: bool) -> None:
    comparison, subject = findings.comparison, own or findings.labels[0]
    if not findings.paired_runs:
        st.info(text.plain(comparison.verdict), icon=":material/balance:")
        return
    lines = []
    for other, line in findings.answers(own).items():
        better, worse = comparison.beats(subject, other), comparison.beats(other, subject)
        icon = _BETTER if better else _WORSE if worse else _UNCLEAR
        lines.append(f"{icon}&ensp;{text.plain(line)}")
    st.markdown("  \n".join(lines))
    notes = [] if complete else ["Not all runs have finished."]
    if own is None:
        notes.append("The sidebar's setting is not in this study, so these are about its first.")
    if notes:
        st.caption(" ".join(notes))


def _ranking(findings: Findings, complete: bool) -> None:
    sentence = ("" if complete else "So far: ") + findings.comparison.verdict
    st.markdown(f"**Overall.** {text.plain(sentence)}")
    if findings.caveat:
        text.warning(findings.caveat)


def show_table(table: ResultTable, *, grouped: bool = False) -> None:
    """Show a table with its CSV and LaTeX downloads.

    With `grouped`, columns such as "BBEDA, published" and "BBEDA, measured" share a heading.
    """
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{text.plain(table.title)}**", width="stretch")
        table_download("CSV", lambda: table.frame, f"{table.name}.csv", key=f"csv-{table.name}")
        st.download_button(
            "LaTeX",
            partial(latex, table),
            f"{table.name}.tex",
            key=f"latex-{table.name}",
            icon=":material/download:",
            on_click="ignore",
        )
    # As text, so that the page shows the same digits as the LaTeX and the terminal.
    shown = pd.DataFrame(table.cells(), columns=table.header)
    if grouped and any(", " in name for name in table.header):
        levels = [name.rpartition(", ")[::2] for name in table.header]
        shown.columns = pd.MultiIndex.from_tuples(levels)
    # By position, as grouped columns share names. Streamlit allows that, but its types do not.
    alignments: dict[Any, Any] = {
        place: st.column_config.Column(alignment="right" if numeric else "left")
        for place, numeric in enumerate(table.numeric, 1)
    }
    st.dataframe(
        shown,
        hide_index=True,
        height="content" if len(shown) <= _MAX_ROWS_UNSCROLLED else "auto",
        column_config=alignments,
    )
    if table.notes:
        st.caption(text.plain(" ".join(table.notes)))
