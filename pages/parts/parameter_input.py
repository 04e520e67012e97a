"""Widgets for values that are stored elsewhere, so that they survive page switches."""

from collections.abc import Callable
from time import monotonic
from typing import Any

import streamlit as st

from bbeda_core.engine import Parameter
from bbeda_core.figures.labels import choice_label
from pages.parts import text

_SHARE_STEP = 0.01
_MOST_OPTIONS = 21
_STALE, _STALE_SECONDS = "stale-values", 3


def bind_widget(key: str, value: Any, on_change: Callable[[Any], object]) -> dict[str, Any]:
    """Return widget arguments that show `value` and report changes. A refused one is undone."""
    # Every time: a widget that the browser mounts late would otherwise start at its bare default.
    st.session_state[key] = value

    def changed() -> None:
        with text.errors_notified():
            if st.session_state[key] is not None and not _is_stale(key):
                on_change(st.session_state[key])

    return {"key": key, "on_change": changed}


def ignore_stale_values() -> None:
    """Ignore the setting widgets' present values for a few seconds.

    Call it before replacing the setting: a busy browser may still send what its widgets showed.
    """
    shown = {key: st.session_state[key] for key in st.session_state if "setting-" in str(key)}
    st.session_state[_STALE] = shown, monotonic() + _STALE_SECONDS


def _is_stale(key: str) -> bool:
    shown, until = st.session_state.get(_STALE, ({}, 0))
    return monotonic() < until and shown.get(key) == st.session_state[key]


def parameter_input(
    parameter: Parameter, value: Any, key: str, on_change: Callable[[Any], object]
) -> None:
    """Draw the widget that suits the parameter. `on_change` gets a checked value."""
    shown = parameter.format(value) if parameter.none_word else value
    common = bind_widget(key, shown, lambda new: on_change(parameter.checked(new)))
    common |= {"label": parameter.label, "help": _help(parameter)}
    low, high = parameter.low, parameter.high
    if parameter.choices:
        common |= {"options": parameter.choices, "format_func": choice_label}
        if len(parameter.choices) <= 4:
            st.segmented_control(required=True, width="stretch", **common)
        else:
            st.selectbox(**common)
    elif parameter.none_word:
        options = dict.fromkeys([parameter.none_word, *_usual_values(parameter), shown])
        st.selectbox(options=list(options), accept_new_options=True, **common)
    elif parameter.whole:
        st.number_input(min_value=int(low), max_value=int(high), step=1, **common)
    elif high == 1:
        least = min(_SHARE_STEP if low else 0.0, value)
        digits = "%.2f" if value == round(value, 2) else "%g"
        st.slider(min_value=least, max_value=1.0, step=_SHARE_STEP, format=digits, **common)
    else:
        step = _SHARE_STEP if parameter.usual_range[1] <= 1 else 0.1
        st.number_input(
            min_value=float(low), max_value=float(high), step=step, format="%g", **common
        )


def _usual_values(parameter: Parameter) -> list[str]:
    low, high = parameter.usual_range
    values = (low + (high - low) * step / (_MOST_OPTIONS - 1) for step in range(_MOST_OPTIONS))
    return [parameter.format(round(value, None if parameter.whole else 3)) for value in values]


def _help(parameter: Parameter) -> str:
    in_paper = parameter.symbol and parameter.symbol not in parameter.label + parameter.help
    symbol = f" In the paper: `{parameter.symbol}`." if in_paper else ""
    typed = " Pick a value, or type one." if parameter.none_word else ""
    return parameter.help + symbol + typed
