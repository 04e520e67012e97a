"""Where the user is in the lesson: kept in the session, and copied to the URL.

The URL's keys are public. A reader that meets a bad value shows a notice and returns the default.
"""

import re
from collections.abc import Collection, Hashable
from typing import TypeVar

import streamlit as st

from pages.parts.text import notify
from pages.serving.streamlit_internals import came_by_back_or_forward

Choice = TypeVar("Choice", bound=str)

_DETAILS = ("at", "row", "job", "weight", "show", "order")  # of one step of one example
_KEYS = ("chapter", "problem", "step", "generation", "experiment", *_DETAILS)
_STATE, _EXAMPLE, _PLAYING = "learn-state", "learn-example", "learn-playing"


def read(example: Hashable) -> None:
    """Take the state from the URL, if the user came by a link or by the browser's history.

    Otherwise the session's state holds, as the URL lags after quick clicks. If `example` has
    changed since the last call, the details of the step are dropped.
    """
    if _STATE not in st.session_state or came_by_back_or_forward():
        st.session_state[_STATE] = {k: st.query_params[k] for k in _KEYS if k in st.query_params}
    elif st.session_state[_EXAMPLE] != example:
        go_to()
    st.session_state[_EXAMPLE] = example


def write() -> None:
    """Copy the state to the URL."""
    query = {key: text for key, text in st.query_params.items() if key not in _KEYS} | _state()
    if query != st.query_params.to_dict():
        st.query_params.from_dict(query)


def update(**values: object) -> None:
    """Set some keys. None resets a key to its default."""
    merged = _state() | values
    st.session_state[_STATE] = {k: str(value) for k, value in merged.items() if value is not None}


def go_to(**values: object) -> None:
    """Stop the playback, drop the details of the present step, and set some keys."""
    set_playing(False)
    if "step" in values:
        update(experiment=None)
    update(**dict.fromkeys(_DETAILS) | values)


def open_chapter(name: str | None) -> None:
    """Reset all keys, and go to that chapter. None is the first."""
    update(**dict.fromkeys(_KEYS) | {"chapter": name})


def raw(key: str) -> str | None:
    """Return a key's text, unchecked."""
    return _state().get(key)


def reject(key: str, allowed: str) -> None:
    """Drop a key if it is set, with a notice that says which values are `allowed`."""
    if (text := _state().pop(key, None)) is not None:
        notify(f"Part of the link was left out. {key} must be {allowed}, not {text[:40]!r}.")


def choice(key: str, choices: Collection[Choice], default: Choice | None = None) -> Choice:
    """Return the key's value, which is one of `choices`. The default is the first, unless given."""
    text = _state().get(key, "").strip().lower()
    for each in choices:
        if each == text:
            return each
    reject(key, "one of " + ", ".join(choices))
    return default or next(iter(choices))


def integer(key: str, low: int, high: int, default: int) -> int:
    """Return the key's value, a whole number from `low` to `high`."""
    text = _state().get(key, "").strip()
    if re.fullmatch("[0-9]{1,9}", text) and low <= int(text) <= high:
        return int(text)
    reject(key, f"a whole number from {low} to {high}")
    return default


def fraction(key: str, default: float) -> float:
    """Return the key's value, a number from 0 to 1."""
    text = _state().get(key, "").strip()
    if re.fullmatch(r"[0-9]*\.?[0-9]+", text) and float(text) <= 1:
        return float(text)
    reject(key, "a number from 0 to 1")
    return default


def playing() -> bool:
    """Return whether the step's moves are advancing on their own."""
    return bool(st.session_state.get(_PLAYING))


def set_playing(on: bool) -> None:
    st.session_state[_PLAYING] = on


def _state() -> dict[str, str]:
    return st.session_state[_STATE]
