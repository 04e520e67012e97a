"""Messages that may hold users' text. It is escaped, as Streamlit renders Markdown in them."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import streamlit as st

from bbeda_core.errors import BBEDAError
from bbeda_core.user_code import user_failure
from pages.serving.session import hosting
from pages.serving.streamlit_internals import StopException
from pages.serving.work_queue import report_once

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds bare links, icons and arrows after it has undone the backslashes.
_SPOTTED_LATER = re.compile(r"(?<=[:@])(?=\S)|(?<=www)(?=\.)|(?<=[-<>~])(?=[->=])", re.IGNORECASE)
_WORD_JOINER = "\u2060"


def plain(text: object) -> str:
    """Escape text, so that Markdown shows exactly it, on one line."""
    line = _SPOTTED_LATER.sub(_WORD_JOINER, " ".join(str(text).split()))
    return _PUNCTUATION.sub(r"\\\g<0>", line)


def counted(count: int, noun: str) -> str:
    """Return a count with its noun: "1 job", "2 jobs"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def error(message: object) -> None:
    st.error(plain(message), icon=":material/error:")


def failure(cause: BaseException | str, traceback: str = "") -> None:
    """Show an error with the traceback of a plug-in's code, unless others may be looking."""
    if isinstance(cause, BaseException) and (own := user_failure(cause)):
        cause, traceback = cause if isinstance(cause, BBEDAError) else own.message, own.traceback
        report_once(traceback)
    hidden = traceback and hosting().shared
    error(f"{cause} The traceback is in the server's terminal." if hidden else cause)
    if traceback and not hidden:
        st.code(traceback, language=None)


def warning(message: object) -> None:
    st.warning(plain(message), icon=":material/warning:")


def notice(message: object) -> None:
    st.info(plain(message), icon=":material/info:")


@contextmanager
def errors_shown() -> Iterator[None]:
    """Show a BBEDAError, or an exception of a plug-in, in place, and go on with the page."""
    try:
        yield
    except Exception as problem:
        if not (isinstance(problem, BBEDAError) or user_failure(problem)):
            raise
        failure(problem)


def notify(message: object) -> None:
    """Queue a warning for the top of the page. Callbacks have no other place for one."""
    if str(message) not in _pending():
        _pending().append(str(message))


@contextmanager
def errors_notified(prefix: str = "") -> Iterator[None]:
    """Turn a BBEDAError into a warning at the top of the page, and go on."""
    try:
        yield
    except BBEDAError as problem:
        notify(f"{prefix}{problem}")


@contextmanager
def notices_above(errors: Iterable[BBEDAError] = ()) -> Iterator[None]:
    """Show these errors, and each queued warning once, above the page. A rerun carries it over."""
    place = st.container()  # Always there, so that a notice does not make the page remount.
    pending = _pending()
    early = len(pending)
    with place:
        for each in errors:
            failure(each)
        for message in pending:
            warning(message)
    try:
        yield
    except StopException:
        del pending[:early]
        raise
    with place:
        for message in pending[early:]:
            warning(message)
    pending.clear()


def _pending() -> list[str]:
    return st.session_state.setdefault("notices", [])
