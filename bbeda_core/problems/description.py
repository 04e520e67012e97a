"""Shows problems and their solutions in a few lines, in a terminal or a notebook."""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from html import escape
from typing import Protocol

Facts = Mapping[str, str]
_MOST_NAMES = 60


class _Headed(Protocol):
    notices: tuple[str, ...]

    @property
    def heading(self) -> str: ...


class Described(ABC):
    """Prints as a few lines, and shows as a table in a notebook."""

    @abstractmethod
    def _described(self) -> tuple[_Headed, Facts]:
        """Return the problem, for its heading and notices, and the facts to list by label."""

    def __str__(self) -> str:
        title, rows = self._lines()
        return "\n".join([title, *(f"{name}: {value}" for name, value in rows)])

    def _repr_html_(self) -> str:
        title, rows = self._lines()
        left = 'style="text-align:left;vertical-align:top"'
        cells = "".join(
            f"<tr><th {left}>{name}</th><td {left}>{notebook_text(value)}</td></tr>"
            for name, value in rows
        )
        return f"<div><p><strong>{notebook_text(title)}</strong></p><table>{cells}</table></div>"

    def _lines(self) -> tuple[str, list[tuple[str, str]]]:
        problem, facts = self._described()
        rows = [*facts.items(), *(("Notice", notice) for notice in problem.notices)]
        return problem.heading, [(name, value) for name, value in rows if value]


def machine_list(names: Sequence[str]) -> str:
    """List the machines, so that people notice a column that was taken for one by mistake."""
    if len(names) > 6 and list(names) == [f"M{number + 1}" for number in range(len(names))]:
        return f"M1 to {names[-1]}"
    return ", ".join(names)


def number(value: float) -> str:
    """Format a number without a float's rounding noise."""
    return str(value) if isinstance(value, int) else f"{value:.15g}"


def some_of(names: Sequence[str]) -> str:
    """List the first 60 names, and count the rest."""
    more = f", and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(names[:_MOST_NAMES]) + more


def notebook_text(text: str) -> str:
    """Escape HTML, and wrap dollar signs, or a notebook would typeset what is between them."""
    return re.sub(r"[$\\]", r"<span>\g<0></span>", escape(text))
