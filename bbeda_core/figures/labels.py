"""The words in which pages and charts name parameter values."""

from collections.abc import Container
from typing import Any

from bbeda_core.search.params import PARAMETERS, Params

_SPELLINGS = {"ac1": "AC1", "ac2": "AC2", "mehbsa": "mEHBSA", "neh": "NEH", "s-curve": "S-curve"}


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
