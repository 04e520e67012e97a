"""A problem's own data as tables."""

from typing import Any

import numpy as np
import pandas as pd

from bbeda_core.export.exact import exact
from bbeda_core.export.schedule import job_columns
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.problem import Problem
from bbeda_core.problems.tour.tour import Tour
from bbeda_core.problems.written import axes, texts
from bbeda_core.spreadsheet import csv_bytes


def problem_sheets(problem: Problem) -> dict[str, pd.DataFrame]:
    """By the name of a workbook's sheet. A cost function has none."""
    sheets = {}
    if isinstance(problem, Instance):
        sheets["Times"] = times_table(problem)
        matrices: Any = () if problem.setup_ticks is None else problem.setup_ticks
        # By number, since a machine's name may not be fit for a sheet.
        for machine, matrix in enumerate(matrices, 1):
            name = "Set-ups" if len(matrices) == 1 else f"Set-ups {machine}"
            sheets[name] = _square(problem, exact(matrix, problem.decimals))
    elif isinstance(problem, Tour):
        if problem.points is not None:
            sheets["Cities"] = _named_rows(problem, problem.points, list(axes(problem)))
            if problem.families:
                sheets["Cities"]["cluster"] = problem.families
        if problem.matrix is not None:
            sheets["Distances"] = _square(problem, exact(problem.matrix, problem.decimals))
    if rules := _rules(problem):
        sheets["Rules"] = pd.DataFrame(rules.items(), columns=["rule", "value"])
    return sheets


def problem_csv(problem: Problem) -> bytes:
    """The rules, the table and any set-ups, one under the other, as the reader takes them."""
    sheets = problem_sheets(problem)
    if "Distances" in sheets:
        return csv_bytes(sheets["Distances"])
    sheets.pop("Rules", None)
    parts = [f"{rule},{value}\r\n" for rule, value in _rules(problem).items()]
    for place, (title, table) in enumerate(sheets.items()):
        parts += [f"\r\n{title}\r\n"] * bool(place) + [csv_bytes(table).decode("utf-8-sig")]
    return "".join(parts).encode("utf-8-sig")


def _rules(problem: Problem) -> dict[str, str]:
    """What the tables do not tell. A file that names its objective means its releases too."""
    if isinstance(problem, Tour) and problem.matrix is None:
        return {"Metric": problem.metric, "Decimals": str(problem.decimals)}
    if not isinstance(problem, Instance) or (problem.plain and not job_columns(problem)):
        return {}
    rules = {"Objective": problem.objective, "No-wait": "yes" if problem.no_wait else "no"}
    if problem.changeover_ticks:
        rules["Changeover"] = texts(problem.changeover_ticks, problem.decimals)
    return rules


def times_table(shop: Instance) -> pd.DataFrame:
    """A row per job: its times, and then its family, dates and weight if it has them."""
    table = _named_rows(shop, exact(shop.ticks, shop.decimals), list(shop.machine_names))
    for title, values in job_columns(shop).items():
        table.insert(len(table.columns), title, values, allow_duplicates=True)
    return table


def _square(problem: Problem, values: Any) -> pd.DataFrame:
    return _named_rows(problem, values, list(problem.job_names))


def _named_rows(problem: Problem, values: Any, titles: list[str]) -> pd.DataFrame:
    table = pd.DataFrame(np.asarray(values), columns=titles)
    table.insert(0, problem.item, problem.job_names, allow_duplicates=True)
    return table
