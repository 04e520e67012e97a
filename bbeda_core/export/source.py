"""How the lines that repeat a run get its problem back."""

from typing import Any, NamedTuple

from bbeda_core.files import safe_filename
from bbeda_core.problems import catalog
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.problem import Problem
from bbeda_core.problems.tour.tour import Tour


class ProblemSource(NamedTuple):
    """What `load_instance` takes. A file holds all: objective, rules and what each column was."""

    name: str
    keywords: dict[str, Any]
    is_file: bool


def source_of(problem: Problem) -> ProblemSource | None:
    """None for a cost function, which no name or file can stand for."""
    if not isinstance(problem, Instance | Tour):
        return None
    for built_in in filter(None, map(catalog.shipped_instance, _likely_names(problem))):
        if (keywords := _keywords_between(built_in, problem)) is not None:
            return ProblemSource(built_in.name, keywords, is_file=False)
    return ProblemSource(f"{safe_filename(problem.name)}.json", {}, is_file=True)


def _likely_names(problem: Instance | Tour) -> list[str]:
    bare = (
        Instance("", problem.ticks, problem.decimals) if isinstance(problem, Instance) else problem
    )
    entries = filter(None, map(catalog.identify, (problem, bare)))
    return [*(entry.name for entry in entries), problem.name]


def _keywords_between(built_in: Problem, problem: Problem) -> dict[str, Any] | None:
    """Those that turn the one into the other, if any do."""
    keywords: dict[str, Any] = {}
    if isinstance(built_in, Instance) and isinstance(problem, Instance):
        if problem.objective == "tardiness" and built_in.due is None:
            return None
        wanted = {"objective": problem.objective, "no_wait": problem.no_wait}
        keywords = {key: value for key, value in wanted.items() if value != getattr(built_in, key)}
        if built_in.changeover_ticks and built_in.changeover_ticks != problem.changeover_ticks:
            keywords["changeover"] = problem.in_units(problem.changeover_ticks)
        built_in = built_in.changed(**keywords)
    same = built_in.fingerprint == problem.fingerprint
    return keywords if same and built_in.cost_decimals == problem.cost_decimals else None
