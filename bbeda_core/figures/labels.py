"""Labels for costs and parameter values, shared by pages and charts."""

from collections.abc import Container
from typing import Any

from bbeda_core.engine import Parameter, Params
from bbeda_core.engine.params import declarations
from bbeda_core.problems.problem import Problem

_SPELLINGS = {"ac1": "AC1", "ac2": "AC2", "mehbsa": "mEHBSA", "neh": "NEH", "s-curve": "S-curve"}
_SPELLINGS["graft"] = "graft (ours)"


def capital(words: str) -> str:
    """Capitalise the first letter, unless a capital follows as in "mEHBSA". Change no other."""
    return words if words[1:2].isupper() else words[:1].upper() + words[1:]


def known_label(problem: Problem) -> str:
    """Return a label such as "Optimum 2178", or "" if the problem has no best known cost."""
    if problem.best_known is None:
        return ""
    known, decimals = problem.best_known, problem.cost_decimals
    value = f"{known:.{decimals}f}" if round(known, decimals) == known else f"{known:.15g}"
    return f"{'Optimum' if problem.proven_optimal else 'Best known'} {value}"


def choice_label(choice: str) -> str:
    """Return a parameter's choice as people write it, such as "mEHBSA" for "mehbsa"."""
    return _SPELLINGS.get(choice, choice.replace("-", " "))


def value_label(parameter: Parameter, value: Any) -> str:
    """Return the text to show for a parameter's value."""
    if parameter.choices:
        return choice_label(parameter.format(value))
    return f"{value:g}" if isinstance(value, float) else parameter.format(value)


def differences_label(params: Params, base: Params, among: Container[str] | None = None) -> str:
    """List what differs from `base`, as in "Block size 4, Assembly AC2"; "" if nothing does."""
    known = declarations(params)
    return ", ".join(
        f"{known[name].label} {value_label(known[name], value)}"
        for name, value in params.differences(base).items()
        if among is None or name in among
    )
