"""A run as tables, with jobs by name, positions from 1 and times in the user's unit."""

from typing import Any

import numpy as np
import pandas as pd

from bbeda_core.export.repeat import caveats, command_line
from bbeda_core.figures.matrix import Kind
from bbeda_core.problem.instance import Instance
from bbeda_core.problem.schedule import Schedule
from bbeda_core.search.algorithms import ALGORITHMS
from bbeda_core.search.block_table import block_table, named
from bbeda_core.search.ledger import still
from bbeda_core.search.params import PARAMETERS
from bbeda_core.search.result import Result
from bbeda_core.spreadsheet import workbook_bytes

MAX_JOBS_IN_A_SQUARE_SHEET = 200
_EXACT_IN_A_FLOAT = 10**15


def schedule_table(schedule: Schedule) -> pd.DataFrame:
    """A row for each operation, in the order of the sequence."""
    instance = schedule.instance
    names = np.array(instance.job_names, object)[schedule.sequence]
    return pd.DataFrame(
        {
            "position": np.repeat(np.arange(1, instance.jobs + 1), instance.machines),
            "job": np.repeat(names, instance.machines),
            "machine": instance.machine_names * instance.jobs,
            "start": _exact(instance, schedule.starts.ravel()),
            "end": _exact(instance, schedule.ends.ravel()),
        }
    )


def best_schedule_table(result: Result) -> pd.DataFrame:
    return schedule_table(Schedule.of(result.instance, result.sequence))


def times_table(instance: Instance) -> pd.DataFrame:
    times = pd.DataFrame(_exact(instance, instance.ticks), columns=list(instance.machine_names))
    times.insert(0, "job", instance.job_names, allow_duplicates=True)
    return times


def matrix_table(result: Result, kind: Kind) -> pd.DataFrame:
    """The latest generation's probabilities: a row per job, a column per position or next job."""
    counts, counted, columns = _counts(result, kind)
    table = pd.DataFrame(counts / max(counted, 1), columns=columns)
    corner = "job \\ position" if kind == "dominance" else "job \\ next job"
    table.insert(0, corner, result.instance.job_names, allow_duplicates=True)
    return table


def summary(result: Result) -> dict[str, Any]:
    """The facts at the head of a workbook or report. What is unknown is left out."""
    instance, latest = result.instance, result.history.latest
    facts = {
        "Instance": instance.name,
        "Jobs": instance.jobs,
        "Machines": instance.machines,
        "Algorithm": ALGORITHMS[result.algorithm].label,
        "Seed": result.seed,
        "Budget": str(result.budget),
        "Makespan": _exact(instance, np.array([latest.best])).tolist()[0],
        "Optimum" if instance.proven_optimal else "Best known": instance.best_known,
        "Gap (%)": None if result.gap is None else round(result.gap, 2),
        "Generations": latest.generation,
        "Chromosomes": latest.chromosomes,
        "Evaluations": latest.evaluations,
        "Seconds": round(latest.seconds, 3),
        "Sequence": named(instance, result.sequence),
    }
    return {name: value for name, value in facts.items() if value is not None}


def parameter_table(result: Result) -> pd.DataFrame:
    """The parameters that the algorithm reads, and then each change that was made to them."""
    names, rows, before = ALGORITHMS[result.algorithm].parameters, [], None
    for generation, params in [(0, result.params), *sorted(result.history.changes.items())]:
        values = params.differences(before) if before else vars(params)
        rows += [
            (name, PARAMETERS[name].format(value), generation)
            for name, value in values.items()
            if name in names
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
    result = still(result)
    instance = result.instance
    square = instance.jobs <= MAX_JOBS_IN_A_SQUARE_SHEET
    matrix_sheet = matrix_table if square else _matrix_cells
    notes = filter(None, [*caveats(result), thinning_note(result)])
    facts = [*summary(result).items(), ("Command", command_line(result))]
    return workbook_bytes(
        {
            "Summary": pd.DataFrame(facts + [("Note", n) for n in notes], columns=["run", "value"]),
            "Schedule": best_schedule_table(result),
            "Convergence": result.history.curves(),
            "Dominance": matrix_sheet(result, "dominance"),
            "Dependency": matrix_sheet(result, "dependency"),
            "Blocks": block_table(result),
            "Parameters": parameter_table(result),
            "Times": times_table(instance),
        }
    )


def _matrix_cells(result: Result, kind: Kind) -> pd.DataFrame:
    """Only the cells above zero, which are few in a large matrix."""
    counts, counted, columns = _counts(result, kind)
    rows, across = np.nonzero(counts)
    return pd.DataFrame(
        {
            "job": np.array(result.instance.job_names, object)[rows],
            "position" if kind == "dominance" else "next_job": np.array(columns, object)[across],
            "probability": counts[rows, across] / max(counted, 1),
        }
    )


def _counts(result: Result, kind: Kind) -> tuple[Any, int, list[Any]]:
    dominance, dependency, counted = result.history.latest.model.matrices()
    if kind == "dominance":
        return dominance.T, counted, list(range(1, result.instance.jobs + 1))
    return dependency, counted, list(result.instance.job_names)


def _exact(instance: Instance, ticks: Any) -> Any:
    """Numbers, or text where they have more digits than a spreadsheet keeps."""
    if ticks.max() < _EXACT_IN_A_FLOAT:
        return instance.in_units(ticks)
    return np.vectorize(instance.format_time, otypes=[object])(ticks)
