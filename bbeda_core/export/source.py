"""How an export gives its problem back: as a name, as a JSON file, or as a CSV file."""

from typing import Any, NamedTuple

from bbeda_core.files import safe_filename
from bbeda_core.problems import catalog
from bbeda_core.problems.problem import Problem
from bbeda_core.spreadsheet import csv_bytes


class ProblemSource(NamedTuple):
    """The arguments for `load_instance`. A file holds its own rules, and needs no keywords."""

    name: str
    keywords: dict[str, Any]
    is_file: bool


def problem_source(problem: Problem) -> ProblemSource | None:
    """Return how to load the problem again, or None for a cost function."""
    if not problem.storable:
        return None
    if shipped := catalog.name_and_rules(problem):
        return ProblemSource(*shipped, is_file=False)
    return ProblemSource(f"{safe_filename(problem.name)}.json", {}, is_file=True)


def problem_csv(problem: Problem) -> bytes:
    """Return the rules and the tables, one under the other, as a CSV file that can be read back."""
    sheets = problem.data_tables()
    if "Distances" in sheets:  # A matrix goes before any points, and is read back alone.
        return csv_bytes(sheets["Distances"])
    rules = sheets.pop("Rules").to_numpy() if "Rules" in sheets else ()
    parts = [f"{rule},{value}\r\n" for rule, value in rules]
    for place, (title, table) in enumerate(sheets.items()):
        parts += [f"\r\n{title}\r\n"] * bool(place) + [csv_bytes(table).decode("utf-8-sig")]
    return "".join(parts).encode("utf-8-sig")
