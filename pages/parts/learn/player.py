"""Moves through one step's picture: by button, arrow key or slider, or on its own."""

from time import monotonic

import streamlit as st

from pages.parts.learn import place
from pages.parts.parameter_input import holding

SECONDS_A_MOVE = 1.6
_MOVED = "learn-moved"


def player(noun: str, first: int, last: int, default: int | None = None) -> int:
    """Draw the controls, and return the move to show: the last, unless there is a `default`."""
    at = place.number("at", first, last, last if default is None else default)
    # A timer may tick a little early.
    if place.playing() and monotonic() - st.session_state[_MOVED] > 0.7 * SECONDS_A_MOVE:
        at = min(at + 1, last)
        _move(at, playing=at < last)
    playing = place.playing()
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="player"):
        st.button(
            "Pause" if playing else "Replay" if at == last else "Play",
            key="learn-play",
            icon=":material/pause:" if playing else ":material/play_arrow:",
            on_click=_move,
            args=(first if at == last else at, not playing),
            width=108,
        )
        for label, icon, key, target in (
            ("Start", "first_page", None, first),
            ("Earlier", "chevron_left", "Left", max(at - 1, first)),
            ("Later", "chevron_right", "Right", min(at + 1, last)),
        ):
            st.button(
                label,
                key=f"learn-{label.lower()}",
                icon=f":material/{icon}:",
                on_click=_move,
                args=(target,),
                disabled=target == at,
                shortcut=key,
            )
        st.markdown(f"{noun} **{at}** of {last}", width=150, text_alignment="center")
        if first < last:
            # A browser that lags sends an earlier move back, which must not pass for a drag.
            moved = (lambda _: None) if playing else _move
            held = holding(f"learn-at-{noun}-{last}-{playing}", at, moved)
            st.slider(noun, first, last, label_visibility="collapsed", disabled=playing, **held)
    return at


def _move(at: int, playing: bool = False) -> None:
    place.put(at=at)
    place.set_playing(playing)
    st.session_state[_MOVED] = monotonic()
