"""Prints and exports the results of the commands that run a study."""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from bbeda_core.cli.options import check_exported_names
from bbeda_core.cli.output import json_text
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.extreme_scores import score_text
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.sweep import Sweep
from bbeda_core.experiments.table import ResultTable
from bbeda_core.experiments.tuning import Tuning
from bbeda_core.export.typeset import latex, markdown, plain_text
from bbeda_core.figures import style
from bbeda_core.files import check_writable, write_atomically
from bbeda_core.spreadsheet import csv_bytes

_HEADINGS = {"gap": "gap %", "excess": "mean", "low": "95% from", "high": "to"}
_FORMATS: dict[str, Any] = {"evaluations": "{:,.0f}".format, "seconds": "{:.3f}".format}
_FORMATS |= dict.fromkeys(_HEADINGS, score_text)


def add_output_options(parser: ArgumentParser) -> None:
    parser.add_argument("--markdown", action="store_true", help="print the tables as Markdown")
    parser.add_argument(
        "--export",
        metavar="FOLDER",
        help="also write each table as CSV and LaTeX, and each chart as HTML",
    )


def check_output_options(arguments: Namespace) -> None:
    """Check the options and make the export folder. Call it first, so that no run is wasted."""
    if arguments.json and arguments.markdown:
        raise BBEDAError("Give --json or --markdown, not both.")
    if arguments.export:
        try:
            Path(arguments.export).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            cause = error.strerror
            raise BBEDAError(f"Cannot make the folder {arguments.export}: {cause}.") from None
        check_writable(Path(arguments.export) / "runs.csv")


def report_tables(
    arguments: Namespace,
    study: Study,
    tables: Sequence[ResultTable],
    charts: Mapping[str, style.Figure],
    **sentences: Any,
) -> None:
    """Print tables and sentences in the chosen format, and export them with the charts."""
    if arguments.json:
        head = {"title": study.design.title, **sentences}
        by_name = {table.name: table.to_object() for table in tables}
        print(json_text(head | {"tables": by_name, "runs": _run_objects(study)}))
    else:
        typeset = markdown if arguments.markdown else plain_text
        print(*map(typeset, tables), *filter(None, sentences.values()), sep="\n\n")
    if arguments.export:
        files = {"runs.csv": csv_bytes(study.table())}
        for table in tables:
            files[f"{table.name}.csv"] = csv_bytes(table.frame)
            files[f"{table.name}.tex"] = latex(table).encode(errors="replace")
        files |= {f"{name}.html": _html_page(chart) for name, chart in charts.items()}
        check_exported_names(arguments, files)
        for name, data in files.items():
            write_atomically(Path(arguments.export) / name, data)


def _html_page(chart: style.Figure) -> bytes:
    """Return a chart as a page that includes Plotly, so that it opens offline."""
    from plotly.io import to_html  # Slow to import.

    config = {"displaylogo": False, "showSendToCloud": False}
    page: str = to_html(json.loads(style.to_json(chart)), config=config, validate=False)
    return page.encode(errors="replace")


def _run_objects(study: Study) -> list[dict[str, Any]]:
    """Return the finished runs for `--json`, with jobs counted from 1."""
    return [
        {
            "setting": study.settings[run.key.setting].label,
            "instance": study.design.cases[run.key.case].name,
            "seed": run.key.seed,
            "cost": run.cost,
            "makespan": run.makespan,
            "sequence": (run.sequence + 1).tolist(),
            "chromosomes": run.chromosomes,
            "evaluations": run.evaluations,
            "seconds": run.seconds,
        }
        for run in study.runs()
    ]


def print_scores(found: Sweep | Tuning, table: pd.DataFrame) -> None:
    """Print a heading, and a table of a sweep's or a tuning's settings as aligned text."""
    design, measure = found.study.design, found.scores.measure
    heading = f"{design.title}: mean {measure.phrase} over {len(design.seeds)} seeds"
    print(*filter(None, [heading, measure.why_no_gap]), "", sep="\n")
    texts = {name: table[name].map(_FORMATS[name], "ignore") for name in _numeric(table)}
    shown = table.drop(columns="seeds").assign(**texts).rename(columns=_HEADINGS)
    print(shown.to_string(index=False, na_rep="-", float_format="{:g}".format))


def _numeric(table: pd.DataFrame) -> list[str]:
    return [name for name in _FORMATS if name in table]


def scores_json(found: Sweep | Tuning, **more: Any) -> str:
    """Return the `--json` output of a sweep or a tuning, with `more` as further keys."""
    study, axes = found.study, found.axes
    table = found.scores.table(study, axes)
    numbers = table[_numeric(table)].astype(object)
    settings = [
        {
            "setting": study.settings[index].label,
            "values": {axis.name: axis.value_in(study.settings[index].params) for axis in axes},
            **row,
        }
        for index, row in numbers.where(numbers.notna(), None).to_dict("index").items()
    ]
    head = {"title": study.design.title, "reference": study.reference_name}
    head["measure"] = found.scores.measure.title
    return json_text(head | more | {"settings": settings, "runs": _run_objects(study)})
