"""Old names, kept until their importers have moved."""

# ruff: noqa: F401
from typing import Any

from bbeda_core.problems.evaluation import schedule_table
from bbeda_core.problems.flowshop.tables import job_columns, job_table


def lateness(problem: Any, sequence: Any) -> Any:
    return problem.lateness(sequence)
