"""Problems and their solutions in a few lines, for a terminal or a notebook."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bbeda_core.problems.problem import Problem

Facts = Mapping[str, str]
_MOST_NAMES = 60


class Described(ABC):
    """Prints as a few lines, and shows as a table in a notebook."""

    @abstractmethod
    def _described(self) -> tuple["Problem", Facts]: ...

    def __str__(self) -> str:
        title, rows = self._lines()
        return "\n".join([title, *(f"{name}: {value}" for name, value in rows)])

    def _repr_html_(self) -> str:
        title, rows = self._lines()
        left = 'style="text-align:left;vertical-align:top"'
        cells = "".join(
            f"<tr><th {left}>{name}</th><td {left}>{_inert(value)}</td></tr>"
            for name, value in rows
        )
        return f"<div><p><strong>{_inert(title)}</strong></p><table>{cells}</table></div>"

    def _lines(self) -> tuple[str, list[tuple[str, str]]]:
        problem, facts = self._described()
        rows = [*facts.items(), *(("Notice", notice) for notice in problem.notices)]
        return heading(problem), [(name, value) for name, value in rows if value]


def heading(problem: "Problem") -> str:
    return f"{problem.name}: {', '.join([problem.dimensions, *problem.rules])}"


def machines_used(problem: "Problem") -> str:
    """So that a column which was taken for a machine is seen. Empty for all but shops."""
    names = list(getattr(problem, "machine_names", ()))
    if len(names) > 6 and names == [f"M{number + 1}" for number in range(len(names))]:
        return f"M1 to {names[-1]}"
    return ", ".join(names)


def number(value: float) -> str:
    """In the user's unit, without a float's noise."""
    return str(value) if isinstance(value, int) else f"{value:.15g}"


def reference(problem: "Problem") -> dict[str, str]:
    """What a cost can be held against."""
    from bbeda_core.problems.catalog import lower_bound

    facts = {}
    if problem.best_known is not None:
        facts["Optimum" if problem.proven_optimal else "Best known"] = number(problem.best_known)
    if not problem.proven_optimal and (bound := lower_bound(problem)) is not None:
        facts["Lower bound"] = number(bound)
    return facts


def solution(problem: "Problem", cost: float, sequence: Iterable[int], optimal: bool) -> Facts:
    """`cost` is in ticks."""
    known, verdict = reference(problem), problem.format_cost(cost)
    if optimal:
        known, verdict = {}, f"{verdict} (optimal)"
    elif (gap := problem.gap(problem.cost_in_units(cost))) is not None:
        verdict += f" (gap {gap:.2f}%)"
    return {
        problem.cost_name.capitalize(): verdict,
        **known,
        "Sequence": some_of([problem.job_names[job] for job in sequence]),
        "Machines": machines_used(problem),
    }


def some_of(names: Sequence[str]) -> str:
    more = f", and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(names[:_MOST_NAMES]) + more


def _inert(text: str) -> str:
    """A notebook would typeset what stands between dollar signs, unless elements part them."""
    return re.sub(r"[$\\]", r"<span>\g<0></span>", escape(text))
