"""A run as tables, with jobs by name, positions from 1 and times in the user's unit."""

from typing import Any

import numpy as np
import pandas as pd

from bbeda_core.algorithms.bbeda.model import counts_of
from bbeda_core.engine.parameters import PARAMETERS
from bbeda_core.engine.registry import ALGORITHMS
from bbeda_core.engine.result import Result
from bbeda_core.export.exact import exact
from bbeda_core.export.problem_tables import problem_sheets
from bbeda_core.export.repeat import caveats, command_line
from bbeda_core.export.schedule import job_columns, job_table, lateness, schedule_table
from bbeda_core.figures.matrix import Kind
from bbeda_core.figures.picture import picture_noun
from bbeda_core.inspection.block_history import frozen_copy
from bbeda_core.inspection.block_table import block_table, named
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.flowshop.schedule import Schedule
from bbeda_core.spreadsheet import workbook_bytes

MAX_JOBS_IN_A_SQUARE_SHEET = 200


def sequence_sheets(result: Result) -> dict[str, pd.DataFrame]:
    """The best sequence. A shop with more to say about each job gets a table of those too."""
    problem = result.instance
    sheets = {picture_noun(problem).capitalize(): schedule_table(result)}
    if isinstance(problem, Instance) and (job_columns(problem) or not problem.plain):
        sheets["Jobs"] = job_table(Schedule.of(problem, result.sequence))
    return sheets


def matrix_table(result: Result, kind: Kind) -> pd.DataFrame:
    """The latest generation's probabilities: a row per job, a column per position or next job."""
    counts, counted, columns = _counts(result, kind)
    table = pd.DataFrame(counts / max(counted, 1), columns=columns)
    item = result.instance.item
    corner = f"{item} \\ position" if kind == "dominance" else f"{item} \\ next {item}"
    table.insert(0, corner, result.instance.job_names, allow_duplicates=True)
    return table


def summary(result: Result) -> dict[str, Any]:
    """The facts at the head of a workbook or report. What is unknown is left out."""
    problem, latest = result.instance, result.history.latest
    shop = problem if isinstance(problem, Instance) else None
    late = lateness(problem, latest.sequence)
    facts: dict[str, Any] = {
        "Instance": problem.name,
        problem.items.capitalize(): problem.jobs,
        "Machines": shop and shop.machines,
        "Rules": ", ".join(problem.rules) or None,
        "Changeover": (shop and shop.in_units(shop.changeover_ticks)) or None,
        "Algorithm": ALGORITHMS[result.algorithm].label,
        "Seed": result.seed,
        "Budget": str(result.budget),
        problem.cost_name.capitalize(): _exact_cost(result),
        "Late jobs": None if late is None else len(late),
    }
    if shop and shop.objective != "makespan":
        facts["Makespan"] = result.makespan
    if result.optimal:
        facts["Optimum"] = _exact_cost(result)
    elif problem.proven_optimal:
        facts["Optimum"] = problem.best_known
    facts |= {
        "Best known": None if problem.proven_optimal else problem.best_known,
        "Lower bound": None if "Optimum" in facts else result.lower_bound,
        "Gap (%)": None if result.gap is None else round(result.gap, 2),
        "Generations": latest.generation,
        "Chromosomes": latest.chromosomes,
        "Evaluations": latest.evaluations,
        "Seconds": round(latest.seconds, 3),
        "Sequence": named(problem, result.sequence),
    }
    return {name: value for name, value in facts.items() if value is not None}


def _exact_cost(result: Result) -> Any:
    best = result.history.latest.best
    if isinstance(best, float):
        return best
    return exact(np.array([best]), result.instance.cost_decimals).tolist()[0]


def parameter_table(result: Result) -> pd.DataFrame:
    """The parameters that the algorithm reads, and then each change that was made to them."""
    kind, rows, before = ALGORITHMS[result.algorithm], [], None
    for generation, given in [(0, result.params), *sorted(result.history.changes.items())]:
        params = kind.resolved(given, result.instance)
        values = params.differences(before) if before else vars(params)
        rows += [
            (name, PARAMETERS[name].format(value), generation)
            for name, value in values.items()
            if name in kind.parameters
        ]
        before = params
    return pd.DataFrame(rows, columns=["parameter", "value", "from_generation"])


def thinning_note(result: Result) -> str:
    if result.history.stride == 1:
        return ""
    return (
        f"To save memory, this long run keeps one generation in {result.history.stride:,}. "
        "Blocks that came and went between two of those are missing; the births, ends and "
        "counts of all others are exact."
    )


def workbook(result: Result) -> bytes:
    result = frozen_copy(result)
    instance = result.instance
    square = instance.jobs <= MAX_JOBS_IN_A_SQUARE_SHEET
    matrix_sheet = matrix_table if square else _matrix_cells
    notes = filter(None, [*caveats(result), thinning_note(result)])
    facts = [*summary(result).items(), ("Command", command_line(result))]
    return workbook_bytes(
        {
            "Summary": pd.DataFrame(facts + [("Note", n) for n in notes], columns=["run", "value"]),
            **sequence_sheets(result),
            "Convergence": result.history.curves(),
            "Dominance": matrix_sheet(result, "dominance"),
            "Dependency": matrix_sheet(result, "dependency"),
            "Blocks": block_table(result),
            "Parameters": parameter_table(result),
            **problem_sheets(instance),
        }
    )


def _matrix_cells(result: Result, kind: Kind) -> pd.DataFrame:
    """Only the cells above zero, which are few in a large matrix."""
    counts, counted, columns = _counts(result, kind)
    (rows, across), item = np.nonzero(counts), result.instance.item
    return pd.DataFrame(
        {
            item: np.array(result.instance.job_names, object)[rows],
            "position" if kind == "dominance" else f"next_{item}": np.array(columns, object)[
                across
            ],
            "probability": counts[rows, across] / max(counted, 1),
        }
    )


def _counts(result: Result, kind: Kind) -> tuple[Any, int, list[Any]]:
    dominance, dependency, counted = counts_of(result.history.latest).matrices()
    if kind == "dominance":
        return dominance.T, counted, list(range(1, result.instance.jobs + 1))
    return dependency, counted, list(result.instance.job_names)
