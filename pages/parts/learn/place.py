"""Where the user is in the lesson. It is kept in the URL, whose keys are public."""

import re
from collections.abc import Collection, Hashable
from typing import TypeVar

import streamlit as st

from pages.parts.notices import notify
from pages.serving.streamlit_internals import came_by_back_or_forward

Word = TypeVar("Word", bound=str)

_DETAILS = ("at", "row", "job", "weight", "show", "order")  # of one step of one example
_KEYS = ("chapter", "problem", "step", "generation", "experiment", *_DETAILS)
_PLACE, _EXAMPLE, _PLAYING = "learn-place", "learn-example", "learn-playing"


def read_place(example: Hashable) -> None:
    """Only a link, Back and Forward are believed: after quick clicks, the browser's URL lags."""
    if _PLACE not in st.session_state or came_by_back_or_forward():
        st.session_state[_PLACE] = {k: st.query_params[k] for k in _KEYS if k in st.query_params}
    elif st.session_state[_EXAMPLE] != example:
        go()
    st.session_state[_EXAMPLE] = example


def write_place() -> None:
    query = {key: text for key, text in st.query_params.items() if key not in _KEYS} | _place()
    if query != st.query_params.to_dict():
        st.query_params.from_dict(query)


def put(**values: object) -> None:
    """Change some keys; None goes back to the default."""
    merged = _place() | values
    st.session_state[_PLACE] = {k: str(value) for k, value in merged.items() if value is not None}


def go(**values: object) -> None:
    """Move to another picture, leaving this one's details behind."""
    set_playing(False)
    if "step" in values:
        put(experiment=None)
    put(**dict.fromkeys(_DETAILS) | values)


def open_chapter(name: str | None) -> None:
    put(**dict.fromkeys(_KEYS) | {"chapter": name})


def given(key: str) -> str | None:
    return _place().get(key)


def refuse(key: str, allowed: str) -> None:
    notify(f"Part of the link was left out. {key} must be {allowed}, not {_place()[key][:40]!r}.")
    put(**{key: None})


def word(key: str, choices: Collection[Word], default: Word | None = None) -> Word:
    """One of `choices`; without a `default`, the first is that."""
    text = _place().get(key, "").strip().lower()
    for choice in choices:
        if choice == text:
            return choice
    if key in _place():
        refuse(key, "one of " + ", ".join(choices))
    return default or next(iter(choices))


def number(key: str, low: int, high: int, default: int) -> int:
    text = _place().get(key, "").strip()
    if re.fullmatch("[0-9]{1,9}", text) and low <= int(text) <= high:
        return int(text)
    if key in _place():
        refuse(key, f"a whole number from {low} to {high}")
    return default


def share(key: str, default: float) -> float:
    text = _place().get(key, "").strip()
    if re.fullmatch(r"[0-9]*\.?[0-9]+", text) and float(text) <= 1:
        return float(text)
    if key in _place():
        refuse(key, "a number from 0 to 1")
    return default


def playing() -> bool:
    return bool(st.session_state.get(_PLAYING))


def set_playing(on: bool) -> None:
    st.session_state[_PLAYING] = on


def _place() -> dict[str, str]:
    held: dict[str, str] = st.session_state[_PLACE]
    return held
