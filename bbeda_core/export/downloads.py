"""The files that a run can be downloaded as. None is built until it is asked for."""

import json
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import pandas as pd

from bbeda_core.engine import Result
from bbeda_core.export import tables
from bbeda_core.export.report import report
from bbeda_core.export.source import problem_source
from bbeda_core.files import safe_filename
from bbeda_core.problems.evaluation import schedule_table
from bbeda_core.problems.problem import Problem
from bbeda_core.spreadsheet import csv_bytes
from bbeda_core.storage import run_file
from bbeda_core.storage.problem_record import to_record


class Download(NamedTuple):
    """A download button's label and filename, and the function that builds the file."""

    label: str
    filename: str
    build: Callable[[], bytes]


def whole_run(result: Result) -> list[Download]:
    """Return the downloads of a whole run: the report, the workbook and the run file."""
    stem = run_stem(result)
    return [
        Download("Report (HTML)", f"{stem}.html", partial(report, result)),
        Download("Workbook (Excel)", f"{stem}.xlsx", partial(tables.workbook, result)),
        Download("Run file", stem + run_file.SUFFIX, partial(run_file.run_to_bytes, result)),
    ]


def single_tables(result: Result) -> list[Download]:
    """Return a CSV download for each of the run's tables."""
    builders: dict[str, Callable[[], pd.DataFrame]] = {
        result.instance.sequence_noun.capitalize(): partial(schedule_table, result),
        "Convergence": result.history.curves,
        **tables.model_tables(result),
    }
    return [
        csv_download(name, f"{run_stem(result)}-{name.lower()}.csv", build)
        for name, build in builders.items()
    ]


def instance_download(instance: Problem) -> Download | None:
    """Return the instance file that a repeat of the run reads; None if it needs no file."""
    source = problem_source(instance)
    if not (source and source.is_file):
        return None
    return Download(
        "Instance (JSON)", source.name, lambda: json.dumps(to_record(instance)).encode()
    )


def csv_download(label: str, filename: str, build: Callable[[], pd.DataFrame]) -> Download:
    return Download(label, filename, lambda: csv_bytes(build()))


def run_stem(result: Result) -> str:
    """Return the start of the names of a run's files, such as "ta001-seed3"."""
    return f"{safe_filename(result.instance.name)}-seed{result.seed}"
