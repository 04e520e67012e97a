"""The words in which pages and charts name costs and parameter values."""

from collections.abc import Container
from typing import Any

from bbeda_core.engine.parameters import PARAMETERS, Params
from bbeda_core.problems.problem import Problem

_SPELLINGS = {"ac1": "AC1", "ac2": "AC2", "mehbsa": "mEHBSA", "neh": "NEH", "s-curve": "S-curve"}
_SPELLINGS["graft"] = "graft (ours)"


def capital(words: str) -> str:
    return words[:1].upper() + words[1:]


def known_label(problem: Problem) -> str:
    """Such as "Optimum 2178"; empty where no cost is known."""
    if problem.best_known is None:
        return ""
    known, decimals = problem.best_known, problem.cost_decimals
    value = f"{known:.{decimals}f}" if round(known, decimals) == known else f"{known:.15g}"
    return f"{'Optimum' if problem.proven_optimal else 'Best known'} {value}"


def choice_label(choice: str) -> str:
    return _SPELLINGS.get(choice, choice.replace("-", " "))


def value_label(name: str, value: Any) -> str:
    parameter = PARAMETERS[name]
    if parameter.choices:
        return choice_label(value)
    return f"{value:g}" if isinstance(value, float) else parameter.format(value)


def differences_label(params: Params, base: Params, among: Container[str] = PARAMETERS) -> str:
    """Such as "Block size 4, Assembly AC2"; empty where nothing differs from `base`."""
    return ", ".join(
        f"{PARAMETERS[name].label} {value_label(name, value)}"
        for name, value in params.differences(base).items()
        if name in among
    )
