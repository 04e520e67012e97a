"""Keeps what to sweep and tune in the URL, so that a reload or a link brings it back."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from pages.parts.parameter_input import holding
from pages.serving.streamlit_internals import came_by_back_or_forward

_PREFIXES = ("sweep-", "tuning-", "tuned-", "tune-")
_KEY = "choices of Tune"
_LONGEST_VALUE = 1_000


def read_choices() -> None:
    if _KEY not in st.session_state or (came_by_back_or_forward() and _in_address()):
        st.session_state[_KEY] = _in_address()


def write_choices() -> None:
    held, shown = _held(), _in_address()
    for key in shown.keys() - held.keys():
        del st.query_params[key]
    if changed := {key: texts for key, texts in held.items() if shown.get(key) != texts}:
        st.query_params.update(changed)


def replace_choices(prefix: str, values: Mapping[str, str]) -> None:
    for key in [key for key in _held() if key.startswith(prefix)]:
        del _held()[key]
    _held().update({key: [text] for key, text in values.items()})


def choice(key: str, usual: Any, fits: Callable[[Any], bool] = lambda _: True) -> dict[str, Any]:
    """Arguments for a widget of text, a whole number or a list. What does not fit is `usual`."""
    value = chosen(key, usual)
    return holding(key, value if fits(value) else usual, lambda new: choose(key, new, usual))


def chosen(key: str, usual: Any) -> Any:
    if not (texts := _held().get(key)):
        return usual
    if isinstance(usual, list):
        return list(dict.fromkeys(filter(None, texts)))
    if isinstance(usual, int):
        return int(texts[0]) if texts[0].isdecimal() else usual
    return texts[0]


def choose(key: str, value: Any, usual: Any) -> None:
    _held().pop(key, None)
    if value != usual:
        _held()[key] = (value or [""]) if isinstance(value, list) else [str(value)]


def _held() -> dict[str, list[str]]:
    return st.session_state.setdefault(_KEY, {})


def _in_address() -> dict[str, list[str]]:
    keys = (key for key in st.query_params if key.startswith(_PREFIXES))
    return {key: [text[:_LONGEST_VALUE] for text in st.query_params.get_all(key)] for key in keys}
