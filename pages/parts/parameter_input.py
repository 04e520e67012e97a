"""The widget for a parameter of an algorithm."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from bbeda_core.engine import Parameter
from bbeda_core.figures.labels import choice_label
from pages.parts.binding import bind_widget

_SHARE_STEP = 0.01
_MOST_OPTIONS = 21


def parameter_input(
    parameter: Parameter, value: Any, key: str, on_change: Callable[[Any], object]
) -> None:
    """Draw the widget that suits the parameter. `on_change` gets a checked value."""
    shown = parameter.format(value) if parameter.none_word or parameter.choices else value
    if (
        isinstance(value, float)
        and 0 < value < _SHARE_STEP
        and parameter.low
        and parameter.high == 1
    ):
        key += f"-from-{value}"  # A slider that begins lower for this value is another widget.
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
