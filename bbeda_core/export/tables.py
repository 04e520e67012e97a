"""A run as tables, with jobs by name, positions from 1 and times in the user's unit."""

from collections.abc import Callable
from functools import partial
from math import inf
from typing import Any

import numpy as np
import pandas as pd

from bbeda_core.algorithms.bbeda.model import counts_of
from bbeda_core.engine import Result, algorithm_of
from bbeda_core.export.repeat import caveats, command_line
from bbeda_core.figures.matrix import Kind
from bbeda_core.inspection.block_history import frozen_copy
from bbeda_core.inspection.block_table import block_table, join_names
from bbeda_core.problems.tables import cells, named_rows
from bbeda_core.spreadsheet import workbook_bytes

MAX_JOBS_IN_A_SQUARE_SHEET = 200


def matrix_table(result: Result, kind: Kind) -> pd.DataFrame:
    """Return the latest probabilities: a row per job, a column per position or next job."""
    probabilities, columns = _probabilities(result, kind)
    item = result.instance.item
    corner = f"{item} \\ position" if kind == "dominance" else f"{item} \\ next {item}"
    return named_rows(corner, result.instance.job_names, probabilities, columns)


def model_tables(
    result: Result, in_workbook: bool = False
) -> dict[str, Callable[[], pd.DataFrame]]:
    """Return, by title, a function that makes each table of the latest generation's model."""
    algorithm = algorithm_of(result)
    if algorithm.views or not algorithm.definition:
        square = not in_workbook or result.instance.jobs <= MAX_JOBS_IN_A_SQUARE_SHEET
        table = partial(matrix_table if square else _matrix_cells, result)
        return {
            "Dominance": partial(table, "dominance"),
            "Dependency": partial(table, "dependency"),
            "Blocks": partial(block_table, result),
        }
    most = MAX_JOBS_IN_A_SQUARE_SHEET**2 if in_workbook else inf
    return {
        name.capitalize() if name in ("positions", "neighbours") else f"Matrix-{number}": partial(
            _own_matrix, result, name
        )
        for number, (name, values) in enumerate(result.history.latest.arrays().items(), 1)
        if values.ndim <= 2 and values.size <= most
    }


def _own_matrix(result: Result, name: str) -> pd.DataFrame:
    """Return a matrix of `Algorithm.model` with its name in the corner, labelled as its heatmap."""
    values, names = np.atleast_2d(result.history.latest.state[name]), result.instance.job_names
    values = np.where(np.isfinite(values), values, np.nan)
    titles: dict[str, Any] = {"positions": range(1, len(names) + 1), "neighbours": names}
    if name in titles and values.shape == (len(names), len(names)):
        return named_rows(name, names, values, titles[name])
    return named_rows(name, list(map(str, range(len(values)))), values, range(values.shape[1]))


def summary(result: Result) -> dict[str, Any]:
    """Return the facts at the top of a workbook or report, by label, without the unknown ones."""
    problem, latest = result.instance, result.history.latest
    cost: Any = latest.best
    if not isinstance(cost, float):
        cost = cells(np.array([cost]), problem.cost_decimals).item()
    optimum = problem.best_known if problem.proven_optimal else None
    facts = {
        "Instance": problem.name,
        problem.items.capitalize(): problem.jobs,
        "Machines": len(problem.machine_names) or None,
        "Rules": ", ".join(problem.rules) or None,
        "Changeover": None,  # Keeps its place here, in case `report_facts` has one.
        "Algorithm": algorithm_of(result).label,
        "Seed": result.seed,
        "Budget": str(result.budget),
        problem.cost_name.capitalize(): cost,
        **problem.report_facts(latest.sequence),
        "Optimum": cost if result.optimal else optimum,
        "Best known": None if problem.proven_optimal else problem.best_known,
        "Lower bound": None if result.optimal or problem.proven_optimal else result.lower_bound,
        "Gap (%)": None if result.gap is None else round(result.gap, 2),
        "Generations": latest.generation,
        "Chromosomes": latest.chromosomes,
        "Evaluations": latest.evaluations,
        "Seconds": round(latest.seconds, 3),
        "Sequence": join_names(problem, result.sequence),
    }
    return {name: value for name, value in facts.items() if value is not None}


def parameter_table(result: Result) -> pd.DataFrame:
    """Return the parameters that the algorithm reads, and then each change during the run."""
    algorithm, rows, before = algorithm_of(result), [], None
    for generation, given in [(0, result.params), *sorted(result.history.changes.items())]:
        params = algorithm.resolved(given, result.instance)
        values = params.differences(before) if before else vars(params)
        rows += [
            (name, algorithm.parameters[name].format(value), generation)
            for name, value in values.items()
            if name in algorithm.parameters
        ]
        before = params
    return pd.DataFrame(rows, columns=["parameter", "value", "from_generation"])


def thinning_note(result: Result) -> str:
    """Return a note on what the thinned history of a long run lacks; "" if it is whole."""
    if result.history.stride == 1:
        return ""
    return (
        f"To save memory, this long run keeps one generation in {result.history.stride:,}. "
        "Blocks that were both added and removed between two kept generations are missing. "
        "The lifetimes and counts of all other blocks are exact."
    )


def workbook(result: Result) -> bytes:
    """Return an Excel file with the run's summary, tables, parameters and problem data."""
    result = frozen_copy(result)
    notes = filter(None, [*caveats(result), thinning_note(result)])
    facts = [*summary(result).items(), ("Command", command_line(result))]
    return workbook_bytes(
        {
            "Summary": pd.DataFrame(facts + [("Note", n) for n in notes], columns=["run", "value"]),
            **result.instance.sequence_tables(result.sequence),
            "Convergence": result.history.curves(),
            **{title: make() for title, make in model_tables(result, in_workbook=True).items()},
            "Parameters": parameter_table(result),
            **result.instance.data_tables(),
        }
    )


def _matrix_cells(result: Result, kind: Kind) -> pd.DataFrame:
    """Return a row for each cell above zero. A large matrix has few of them."""
    probabilities, columns = _probabilities(result, kind)
    (rows, across), item = np.nonzero(probabilities), result.instance.item
    across_title = "position" if kind == "dominance" else f"next_{item}"
    jobs, others = np.array(result.instance.job_names, object), np.array(columns, object)
    shares = probabilities[rows, across]
    return pd.DataFrame({item: jobs[rows], across_title: others[across], "probability": shares})


def _probabilities(result: Result, kind: Kind) -> tuple[Any, list[Any]]:
    """Return the latest generation's matrix, with a row per job, and the titles of its columns."""
    dominance, dependency, counted = counts_of(result.history.latest).matrices()
    if kind == "dominance":
        return dominance.T / max(counted, 1), list(range(1, result.instance.jobs + 1))
    return dependency / max(counted, 1), list(result.instance.job_names)
