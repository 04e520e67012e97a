"""A run as one HTML file, with Plotly inside it, that opens without a network."""

from collections.abc import Iterable
from functools import partial
from html import escape
from pathlib import Path
from string import Template
from typing import Any

import numpy as np
import pandas as pd

from bbeda_core.engine.registry import ALGORITHMS
from bbeda_core.engine.result import Result
from bbeda_core.export.charts import picture_name, run_charts
from bbeda_core.export.repeat import caveats, command_line, python_lines
from bbeda_core.export.schedule import job_table, lateness
from bbeda_core.export.tables import parameter_table, summary, thinning_note
from bbeda_core.figures import style
from bbeda_core.figures.picture import picture_noun
from bbeda_core.figures.run_views import best_picture
from bbeda_core.files import safe_filename
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.block_table import GAIN_CAVEAT, tabulate
from bbeda_core.problems.description import machines_used, number
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.flowshop.schedule import Schedule

_MOST_BLOCKS = 25
_BLOCK_COLUMNS = [
    *("block", "jobs", "start", "score", "born", "retired", "fate"),
    *("acs_with", "mean_with", "acs_without", "mean_without", "in_best"),
]
_FLOATING_COLUMNS = ["block", "jobs", "born", "retired", "fate", "used", "won", "saved", "in_best"]


def report(result: Result) -> bytes:
    block_history = BlockHistory.of(result)
    result = block_history.result
    problem, facts, charts = result.instance, summary(result), run_charts(result)
    if not len(block_history):
        charts.pop("blocks", None)
    sequence, picture = facts.pop("Sequence"), picture_name(problem)
    charts[picture] = partial(best_picture, problem, block_history.frames[-1], title="")
    figures = {name: draw() for name, draw in charts.items()}
    title = f"{facts.pop('Algorithm')} on {facts.pop('Instance')}"
    best = _paragraphs([sequence]) + _chart(picture) + _shop_details(result)
    sections = {f"Best {picture_noun(problem)}": best, "Convergence": _chart("convergence")}
    if views := "".join(map(_chart, ALGORITHMS[result.algorithm].views)):
        sections["The model in the last generation"] = f'<div class="pair">{views}</div>'
    if "blocks" in figures:
        key = f"Each tile is a block, in its {problem.items}’ colours and as wide as its life."
        if block_history.floating.any():
            key = "Each dot is a floating block whose grafts beat a parent. Grafting is ours."
        sections["Blocks"] = _paragraphs([key]) + _chart("blocks") + _longest_lived(block_history)
    if len(parameters := parameter_table(result)):
        sections["Parameters"] = _table(parameters)
    code = (f"<pre>{escape(lines)}</pre>" for lines in (command_line(result), python_lines(result)))
    sections["Repeat this run"] = _paragraphs(caveats(result)) + "".join(code)
    page = Template(Path(__file__).with_suffix(".html").read_text(encoding="utf-8")).substitute(
        title=escape(title),
        facts="".join(
            f"<div><dt>{name}</dt><dd>{escape(_fact(name, value))}</dd></div>"
            for name, value in facts.items()
        ),
        notes=_paragraphs([thinning_note(result)]),
        sections="\n".join(f"<h2>{name}</h2>\n{body}" for name, body in sections.items()),
        stem=safe_filename(result.instance.name),
        figures=style.to_json(figures),
        plotly=style.PLOTLY_JS.read_text(encoding="utf-8"),
    )
    return page.encode("utf-8", "replace")


def _shop_details(result: Result) -> str:
    """What the chart was made from, and who is late."""
    shop = result.instance
    if not isinstance(shop, Instance):
        return ""
    details = _paragraphs([f"Machines: {machines_used(shop)}."])
    if late := lateness(shop, result.sequence):
        jobs = job_table(Schedule.of(shop, result.sequence))
        details += "<h3>Late jobs</h3>" + _table(jobs[np.isin(result.sequence, list(late))], "")
    return details


def _longest_lived(block_history: BlockHistory) -> str:
    if block_history.floating.all():
        table = tabulate(block_history).nlargest(_MOST_BLOCKS, "won")[_FLOATING_COLUMNS]
        note = f"The blocks whose grafts won most often: {len(table):,} of {len(block_history):,}."
        return _paragraphs([note]) + _table(table)
    table = tabulate(block_history).nlargest(_MOST_BLOCKS, "lifetime")[_BLOCK_COLUMNS]
    notes = [
        f"The longest-lived blocks: {len(table):,} of {len(block_history):,}. Where a mean "
        "is missing, "
        f"there is nothing to compare. {GAIN_CAVEAT}"
    ]
    return _paragraphs(notes) + _table(table)


def _chart(name: str) -> str:
    return f'<div class="chart" id="{name}"></div>'


def _paragraphs(texts: Iterable[str]) -> str:
    return "".join(f"<p>{escape(text)}</p>" for text in texts if text)


def _table(table: pd.DataFrame, floats: str = ".2f") -> str:
    titles = (name.replace("_", " ").capitalize().replace("Acs", "ACs") for name in table.columns)
    head = "".join(f"<th>{title}</th>" for title in titles)
    rows = (
        "<tr>" + "".join(f"<td>{escape(_cell(value, floats))}</td>" for value in row) + "</tr>"
        for row in table.astype(object).itertuples(index=False)
    )
    return f'<div class="wide"><table><tr>{head}</tr>{"".join(rows)}</table></div>'


def _fact(name: str, value: Any) -> str:
    if name in ("Generations", "Chromosomes", "Evaluations"):
        return f"{value:,}"
    return number(value) if isinstance(value, float) else str(value)


def _cell(value: Any, floats: str) -> str:
    if pd.isna(value):
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return format(value, floats) if isinstance(value, float) else str(value)
