"""The figures that Chang and Chen printed. `published/` holds their tables of error rates."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from bbeda_core.experiments.anova import VarianceSource
from bbeda_core.problems.catalog import entries

ANOVAS = {
    2: (
        VarianceSource("Algorithms", 3, 6.745e-4, 2.248e-4, 6.87, 0.002),
        VarianceSource("Instances", 7, 7.4926e-3, 1.0704e-3, 32.73, 0.0),
        VarianceSource("Error", 21, 6.868e-4, 3.27e-5),
        VarianceSource("Total", 31, 8.8539e-3),
    ),
    5: (
        VarianceSource("Algorithms", 8, 3.7459e-2, 4.6823e-3, 30.71, 0.0),
        VarianceSource("Instances", 23, 9.8077e-2, 4.2642e-3, 27.96, 0.0),
        VarianceSource("Error", 184, 2.8058e-2, 1.525e-4),
        VarianceSource("Total", 215, 1.63594e-1),
    ),
}


@dataclass(frozen=True)
class Printed:
    """One table. Instances go by their lower-case names."""

    instances: tuple[str, ...]
    errors: dict[str, dict[str, float]]  # percent, by algorithm and instance
    averages: dict[str, float]
    opt: dict[str, int]  # in tables 1 and 3
    costs: dict[str, int]  # BBEDA's best, in tables 1 and 3


@cache
def printed(table: int) -> Printed:
    path = Path(__file__).parent / "published" / f"table{table}.csv"
    *rows, average = csv.DictReader(path.read_text(encoding="utf-8").splitlines())
    algorithms = [name for name in average if name not in ("instance", "opt", "makespan")]
    return Printed(
        tuple(row["instance"] for row in rows),
        {name: {row["instance"]: float(row[name]) for row in rows} for name in algorithms},
        {name: float(average[name]) for name in algorithms},
        {row["instance"]: int(row["opt"]) for row in rows if "opt" in row},
        {row["instance"]: int(row["makespan"]) for row in rows if "makespan" in row},
    )


def opt(instance: str) -> float:
    """The paper's reference makespan or, for table 4, where it gives none, the best known."""
    return (printed(1).opt | printed(3).opt).get(instance) or entries()[instance].best_known
