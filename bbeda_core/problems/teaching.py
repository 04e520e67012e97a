"""Our own small instances. Their optima are stored, and the tests prove them."""

import csv
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from bbeda_core.environment import SAMPLE_INSTANCES
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.problem import Problem
from bbeda_core.problems.tour.tour import Tour

_RULE_COLUMNS = {"Due": "due", "Family": "families"}


class TeachingInstance(NamedTuple):
    problem: Problem
    about: str  # a sentence or two for people
    optimal_sequence: tuple[int, ...]


@cache
def examples() -> dict[str, TeachingInstance]:
    with (SAMPLE_INSTANCES / "teaching.csv").open(encoding="utf-8", newline="") as file:
        return {row["name"]: _example(row) for row in csv.DictReader(file)}


def _example(row: dict[str, str]) -> TeachingInstance:
    path = SAMPLE_INSTANCES / "teaching" / f"{row['name']}.csv"
    lines = csv.reader(path.read_text(encoding="utf-8").splitlines())
    (_, *names), *others = zip(*lines, strict=True)
    columns = {title: cells for title, *cells in others}
    rules: dict[str, Any] = {
        rule: columns.pop(title) for title, rule in _RULE_COLUMNS.items() if title in columns
    }
    table = np.array(list(columns.values()), np.int64).T
    problem: Problem
    if row["objective"] == "tour":
        problem = Tour.from_points(table, row["name"], names).replaced(**rules)
    else:
        problem = Instance(row["name"], table, 0, tuple(names), tuple(columns)).changed(
            objective=row["objective"],
            no_wait=row["no_wait"] == "yes",
            changeover=row["changeover"] or None,
            **rules,
        )
    optimum = float(row["optimum"]) if problem.cost_decimals else int(row["optimum"])
    sequence = tuple(int(number) - 1 for number in row["sequence"].split())
    return TeachingInstance(
        problem.replaced(best_known=optimum, proven_optimal=True), row["about"], sequence
    )
