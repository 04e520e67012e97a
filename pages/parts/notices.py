"""Warnings raised before the page is drawn, in a callback or from the URL. The frame shows them."""

import streamlit as st

from pages.parts import text

_KEY = "notices"


def notify(message: object) -> None:
    st.session_state.setdefault(_KEY, []).append(str(message))


def show_notices() -> None:
    for message in dict.fromkeys(st.session_state.get(_KEY, ())):
        text.warning(message)


def clear_notices() -> None:
    st.session_state.pop(_KEY, None)
