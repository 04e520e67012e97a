"""Warnings that have no place of their own, such as those from a callback or the URL."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from bbeda_core.errors import BBEDAError
from pages.parts import text
from pages.serving.streamlit_internals import StopException


def notify(message: object) -> None:
    """Queue a warning for the top of the page. Callbacks have no other place for one."""
    if str(message) not in _pending():
        _pending().append(str(message))


@contextmanager
def errors_notified() -> Iterator[None]:
    """Turn a BBEDAError into a warning at the top of the page, and go on."""
    try:
        yield
    except BBEDAError as error:
        notify(error)


@contextmanager
def notices_above() -> Iterator[None]:
    """Show each queued warning once, above the page. A rerun carries them over."""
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
    return st.session_state.setdefault("notices", [])
