"""The widget for a parameter of an algorithm."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from bbeda_core.engine import Family, Parameter, Params, Search
from bbeda_core.engine.params import version_of
from bbeda_core.figures.labels import choice_label
from pages.parts import text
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
    common = bind_widget(key, shown, lambda new: on_change(parameter.checked(new)), parameter)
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
    elif high == 1 and 0 <= low <= _SHARE_STEP:
        least = min(_SHARE_STEP if low else 0.0, value)
        digits = "%.2f" if value == round(value, 2) else "%.3g"
        st.slider(min_value=least, max_value=1.0, step=_SHARE_STEP, format=digits, **common)
    else:
        largest = max(map(abs, parameter.usual_range))
        step = min(_SHARE_STEP, (high - low) / 10) if largest <= 1 else 0.1
        st.number_input(
            min_value=float(low), max_value=float(high), step=step, format="%g", **common
        )


def as_markdown(parameter: Parameter, params: Params) -> Parameter:
    """Return one of the parameters of `params`, with its texts escaped if a user wrote them."""
    if not version_of(params):
        return parameter
    return replace(parameter, label=text.plain(parameter.label), help=text.plain(parameter.help))


def label_and_summary(algorithm: type[Search]) -> tuple[str, str]:
    """Return an algorithm's label and summary as Markdown, escaped if a user wrote them."""
    if algorithm.family is not Family.OWN:
        return algorithm.label, algorithm.summary
    return text.plain(algorithm.label), text.plain(algorithm.summary)


def _usual_values(parameter: Parameter) -> list[str]:
    low, high = parameter.usual_range
    values = (low + (high - low) * step / (_MOST_OPTIONS - 1) for step in range(_MOST_OPTIONS))
    return [parameter.format(round(value, None if parameter.whole else 3)) for value in values]


def _help(parameter: Parameter) -> str:
    in_paper = parameter.symbol and parameter.symbol not in parameter.label + parameter.help
    symbol = f" In the paper: `{parameter.symbol}`." if in_paper else ""
    typed = " Pick a value, or type one." if parameter.none_word else ""
    return parameter.help + symbol + typed
