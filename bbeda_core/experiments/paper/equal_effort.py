"""Table 4 compares unequal budgets. Here all its algorithms get the same evaluations."""

import numpy as np
import pandas as pd

from bbeda_core.experiments.paper.reproduction import PUBLISHED, Reproduction
from bbeda_core.experiments.table import ResultTable
from bbeda_core.problems.catalog import entries


def equal_effort(reproduction: Reproduction) -> ResultTable | None:
    """A row for each algorithm, by size and budget. None for the other experiments."""
    experiment, names = reproduction.experiment, reproduction.instances
    if not experiment.equal or not reproduction.measured_algorithms:
        return None
    jobs = np.array([entries()[name].jobs for name in names])
    rows = []
    for algorithm in reproduction.measured_algorithms:
        errors = {PUBLISHED: reproduction.published(algorithm)}
        errors |= {title: reproduction.measured(algorithm, a) for title, a in experiment.equal}
        means = {
            f"{size} jobs, {title}": values[jobs == size].mean()
            for size in np.unique(jobs)
            for title, values in errors.items()
        }
        rows.append({"Algorithm": algorithm} | means)
    budgets = " and ".join(title for title, _ in experiment.equal)
    notes = (
        f"Mean error in percent above opt, after {budgets} evaluations for n jobs. Every "
        "neighbour that BBEDA's or PREDA's local search tries is counted.",
        *(f"At {title}: {reproduction.runs_by_size(a)}." for title, a in experiment.equal),
    )
    title = f"Table {experiment.table} at equal evaluations"
    return ResultTable(f"table-{experiment.table}-equal", title, pd.DataFrame(rows), {}, notes)
