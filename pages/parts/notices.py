"""Warnings that have no place of their own, such as those from a callback or the URL."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from bbeda_core.errors import BBEDAError
from pages.parts import text
from pages.serving.streamlit_internals import StopException


def notify(message: object) -> None:
    if str(message) not in _pending():
        _pending().append(str(message))


@contextmanager
def errors_notified() -> Iterator[None]:
    """For callbacks, which have no place on the page: bad input becomes a notice."""
    try:
        yield
    except BBEDAError as problem:
        notify(problem)


@contextmanager
def notices_above() -> Iterator[None]:
    """Show each notice once, above the page. Those of a page that reruns itself are carried on."""
    place = st.container()  # Always there, so that a notice does not make the page remount.
    pending = _pending()
    early = len(pending)
    with place:
        for message in pending:
            text.warning(message)
    try:
        yield
    except StopException:
        del pending[:early]
        raise
    with place:
        for message in pending[early:]:
            text.warning(message)
    pending.clear()


def _pending() -> list[str]:
    messages: list[str] = st.session_state.setdefault("notices", [])
    return messages
