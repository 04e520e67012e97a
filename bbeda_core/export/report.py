"""A run as one HTML file, with Plotly inside it, that opens without a network."""

from collections.abc import Iterable
from functools import partial
from html import escape
from pathlib import Path
from string import Template
from typing import Any

import pandas as pd

from bbeda_core.engine import Result, algorithm_of
from bbeda_core.export.plots import run_charts
from bbeda_core.export.repeat import caveats, command_line, python_lines
from bbeda_core.export.tables import parameter_table, summary, thinning_note
from bbeda_core.figures import style
from bbeda_core.figures.picture import best_picture
from bbeda_core.files import safe_filename
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.block_table import GAIN_CAVEAT, tabulate
from bbeda_core.problems.description import machine_list, number

_MOST_BLOCKS = 25
_BLOCK_COLUMNS = [
    *("block", "jobs", "start", "score", "born", "retired", "fate"),
    *("acs_with", "mean_with", "acs_without", "mean_without", "in_best"),
]
_FLOATING_COLUMNS = ["block", "jobs", "born", "retired", "fate", "used", "won", "saved", "in_best"]


def report(result: Result) -> bytes:
    """Return the page: the run's summary, charts, top blocks, parameters and how to repeat it."""
    block_history = BlockHistory.of(result)
    result = block_history.result
    problem, facts, charts = result.instance, summary(result), run_charts(result)
    if algorithm_of(result).shares("block_size") and not len(block_history):
        charts.pop("blocks", None)
    sequence, picture = facts.pop("Sequence"), problem.picture_name
    charts[picture] = partial(best_picture, problem, block_history.frames[-1], title="")
    figures = {name: draw() for name, draw in charts.items()}
    title = f"{facts.pop('Algorithm')} on {facts.pop('Instance')}"
    best = _paragraphs([sequence]) + _chart(picture)
    if problem.machine_names:
        best += _paragraphs([f"Machines: {machine_list(problem.machine_names)}."])
    if facts.get("Late jobs"):
        jobs = problem.sequence_tables(result.sequence)["Jobs"]
        best += "<h3>Late jobs</h3>" + _table(jobs[jobs["tardiness"].astype(float) > 0], "")
    sections = {f"Best {problem.sequence_noun}": best, "Convergence": _chart("convergence")}
    own = picture, "convergence", *(["blocks"] if len(block_history) else [])
    if views := "".join(map(_chart, (name for name in figures if name not in own))):
        sections["The model in the last generation"] = f'<div class="pair">{views}</div>'
    if "blocks" in own:
        key = f"Each tile is a block, in its {problem.items}’ colours. Its width is its lifetime."
        if block_history.floating.any():
            key = "Each dot is a block whose grafts beat their parent. The paper has no grafting."
        sections["Blocks"] = _paragraphs([key]) + _chart("blocks") + _top_blocks(block_history)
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


def _top_blocks(block_history: BlockHistory) -> str:
    """Return a table of the longest-lived blocks; of floating ones, of those that won most."""
    count = f"{min(len(block_history), _MOST_BLOCKS):,} of {len(block_history):,}"
    if block_history.floating.all():
        ranking, columns = "won", _FLOATING_COLUMNS
        note = f"The blocks whose grafts won most often: {count}."
    else:
        ranking, columns = "lifetime", _BLOCK_COLUMNS
        note = f"The longest-lived blocks: {count}. A mean is missing if there were no such ACs. "
        note += GAIN_CAVEAT
    table = tabulate(block_history).nlargest(_MOST_BLOCKS, ranking)[columns]
    return _paragraphs([note]) + _table(table)


def _chart(name: str) -> str:
    return f'<div class="chart" id="{escape(name)}"></div>'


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
