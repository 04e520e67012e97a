"""A run as one HTML file, with Plotly inside it, that opens without a network."""

from collections.abc import Iterable
from html import escape
from pathlib import Path
from string import Template
from typing import Any

import pandas as pd

from bbeda_core.export.repeat import caveats, command_line, python_lines
from bbeda_core.export.tables import parameter_table, summary, thinning_note
from bbeda_core.figures import style
from bbeda_core.figures.block_map import block_map
from bbeda_core.figures.convergence import convergence
from bbeda_core.figures.gantt import gantt
from bbeda_core.figures.matrix import matrix
from bbeda_core.files import safe_filename
from bbeda_core.problem.schedule import Schedule
from bbeda_core.search.block_table import GAIN_CAVEAT, tabulate
from bbeda_core.search.ledger import Ledger
from bbeda_core.search.result import Result

_MAP_KEY = "Each tile is a block of the archive, in its jobs’ colours and as wide as its life."
_MOST_BLOCKS = 25
_BLOCK_COLUMNS = [
    *("block", "jobs", "start", "score", "born", "retired", "fate"),
    *("acs_with", "mean_with", "acs_without", "mean_without", "in_best"),
]


def report(result: Result) -> bytes:
    ledger = Ledger.of(result)
    result = ledger.result
    facts, figures = summary(result), _figures(ledger)
    sequence = facts.pop("Sequence")
    title = f"{facts.pop('Algorithm')} on {facts.pop('Instance')}"
    sections = {
        "Best schedule": _paragraphs([sequence]) + _chart("schedule"),
        "Convergence": _chart("convergence"),
    }
    if "dominance" in figures:
        sections["The model in the last generation"] = (
            f'<div class="pair">{_chart("dominance")}{_chart("dependency")}</div>'
        )
    if "blocks" in figures:
        sections["Blocks"] = _paragraphs([_MAP_KEY]) + _chart("blocks") + _longest_lived(ledger)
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


def _figures(ledger: Ledger) -> dict[str, style.Figure]:
    result, latest = ledger.result, ledger.frames[-1]
    instance, blocks, model = result.instance, style.placed(latest.blocks), latest.model.matrices()
    figures = {
        "schedule": gantt(Schedule.of(instance, latest.sequence), blocks, critical_path=True),
        "convergence": convergence(result, height=360),
    }
    if model.counted:
        dominance, dependency = model.probabilities()
        figures["dominance"] = matrix(instance, dominance.T, "dominance", blocks, top=1, height=420)
        figures["dependency"] = matrix(
            instance, dependency, "dependency", blocks, top=1, height=420
        )
    if len(ledger):
        figures["blocks"] = block_map(ledger, height=520)
    return figures


def _longest_lived(ledger: Ledger) -> str:
    table = tabulate(ledger).nlargest(_MOST_BLOCKS, "lifetime")[_BLOCK_COLUMNS]
    notes = [
        f"The longest-lived blocks: {len(table):,} of {len(ledger):,}. Where a mean is missing, "
        f"there is nothing to compare. {GAIN_CAVEAT}"
    ]
    return _paragraphs(notes) + _table(table)


def _chart(name: str) -> str:
    return f'<div class="chart" id="{name}"></div>'


def _paragraphs(texts: Iterable[str]) -> str:
    return "".join(f"<p>{escape(text)}</p>" for text in texts if text)


def _table(table: pd.DataFrame) -> str:
    titles = (name.replace("_", " ").capitalize().replace("Acs", "ACs") for name in table.columns)
    head = "".join(f"<th>{title}</th>" for title in titles)
    rows = (
        "<tr>" + "".join(f"<td>{escape(_cell(value))}</td>" for value in row) + "</tr>"
        for row in table.astype(object).itertuples(index=False)
    )
    return f'<div class="wide"><table><tr>{head}</tr>{"".join(rows)}</table></div>'


def _fact(name: str, value: Any) -> str:
    return f"{value:,}" if name in ("Generations", "Chromosomes", "Evaluations") else str(value)


def _cell(value: Any) -> str:
    if pd.isna(value):
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.2f}" if isinstance(value, float) else str(value)
