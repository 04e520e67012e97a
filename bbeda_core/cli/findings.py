"""How `bbeda compare` and `bbeda reproduce` hand over their tables and charts."""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from bbeda_core.cli.overwriting import check_export
from bbeda_core.cli.studies import run_objects
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.table import ResultTable
from bbeda_core.export.typeset import latex, markdown, plain_text
from bbeda_core.figures import style
from bbeda_core.files import check_writable, write_atomically
from bbeda_core.spreadsheet import csv_bytes


def add_output_options(parser: ArgumentParser) -> None:
    parser.add_argument("--markdown", action="store_true", help="print the tables as Markdown")
    parser.add_argument(
        "--export",
        metavar="FOLDER",
        help="also write each table as CSV and LaTeX, and each chart as HTML",
    )


def check_output_options(arguments: Namespace) -> None:
    """Before the runs, so that none is made in vain."""
    if arguments.json and arguments.markdown:
        raise BBEDAError("Give --json or --markdown, not both.")
    if arguments.export:
        try:
            Path(arguments.export).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            cause = error.strerror
            raise BBEDAError(f"Cannot make the folder {arguments.export}: {cause}.") from None
        check_writable(Path(arguments.export) / "runs.csv")


def hand_over(
    arguments: Namespace,
    study: Study,
    tables: Sequence[ResultTable],
    charts: Mapping[str, style.Figure],
    **sentences: Any,
) -> None:
    if arguments.json:
        head = {"title": study.design.title, **sentences}
        by_name = {table.name: table.to_object() for table in tables}
        print(json.dumps(head | {"tables": by_name, "runs": run_objects(study)}))
    else:
        typeset = markdown if arguments.markdown else plain_text
        print(*map(typeset, tables), *filter(None, sentences.values()), sep="\n\n")
    if arguments.export:
        files = {"runs.csv": csv_bytes(study.table())}
        for table in tables:
            files[f"{table.name}.csv"] = csv_bytes(table.frame)
            files[f"{table.name}.tex"] = latex(table).encode(errors="replace")
        files |= {f"{name}.html": _page(chart) for name, chart in charts.items()}
        check_export(arguments, files)
        for name, data in files.items():
            write_atomically(Path(arguments.export) / name, data)


def _page(chart: style.Figure) -> bytes:
    """With Plotly inside, so that it opens offline."""
    from plotly.io import to_html  # Slow to import.

    config = {"displaylogo": False, "showSendToCloud": False}
    page: str = to_html(json.loads(style.to_json(chart)), config=config, validate=False)
    return page.encode(errors="replace")
