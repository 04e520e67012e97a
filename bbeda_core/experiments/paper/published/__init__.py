"""The results that Chang and Chen published. The CSV files here hold their error rates."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from bbeda_core.experiments.statistics import AnovaRow
from bbeda_core.problems.catalog import entries

PUBLISHED_ANOVAS = {
    2: (
        AnovaRow("Algorithms", 3, 6.745e-4, 2.248e-4, 6.87, 0.002),
        AnovaRow("Instances", 7, 7.4926e-3, 1.0704e-3, 32.73, 0.0),
        AnovaRow("Error", 21, 6.868e-4, 3.27e-5),
        AnovaRow("Total", 31, 8.8539e-3),
    ),
    5: (
        AnovaRow("Algorithms", 8, 3.7459e-2, 4.6823e-3, 30.71, 0.0),
        AnovaRow("Instances", 23, 9.8077e-2, 4.2642e-3, 27.96, 0.0),
        AnovaRow("Error", 184, 2.8058e-2, 1.525e-4),
        AnovaRow("Total", 215, 1.63594e-1),
    ),
}


@dataclass(frozen=True)
class PublishedTable:
    """One of the paper's tables of error rates. Instances have their lower-case names."""

    instances: tuple[str, ...]
    errors: dict[str, dict[str, float]]  # percent, by algorithm and instance
    averages: dict[str, float]
    opt: dict[str, int]  # in tables 1 and 3
    costs: dict[str, int]  # BBEDA's best, in tables 1 and 3


@cache
def published_table(table: int) -> PublishedTable:
    """Read the paper's table of this number."""
    path = Path(__file__).parent / f"table{table}.csv"
    *rows, average = csv.DictReader(path.read_text(encoding="utf-8").splitlines())
    algorithms = [name for name in average if name not in ("instance", "opt", "makespan")]
    return PublishedTable(
        tuple(row["instance"] for row in rows),
        {name: {row["instance"]: float(row[name]) for row in rows} for name in algorithms},
        {name: float(average[name]) for name in algorithms},
        {row["instance"]: int(row["opt"]) for row in rows if "opt" in row},
        {row["instance"]: int(row["makespan"]) for row in rows if "makespan" in row},
    )


def opt(instance: str) -> float:
    """Return the paper's reference makespan or, as table 4 gives none, the best known."""
    printed = published_table(1).opt | published_table(3).opt
    return printed.get(instance) or entries()[instance].best_known
