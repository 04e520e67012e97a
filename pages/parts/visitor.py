"""The visitor and the tab that the running script belongs to."""

import asyncio
import gc
import re
import secrets
import threading
from dataclasses import replace

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from bbeda_core.hosting import Hosting, is_loopback
from pages.parts.no_lookups import forbid_lookups
from pages.parts.registry import Registry, Tab, Visitor

COOKIE = "bbeda_visitor"
_TIDY_SECONDS = 1

# Not in `st.cache_resource`, which any visitor's browser may clear for everyone.
_registry: Registry | None = None
_making = threading.Lock()


def registry() -> Registry:
    global _registry
    with _making:
        if _registry is None:
            forbid_lookups()  # `streamlit run` gives us no earlier chance.
            settings = Hosting.from_environment()
            if not is_loopback(st.get_option("server.address")):
                settings = replace(settings, shared=True)
            _registry = Registry(settings, _connected)
            threading.Thread(None, _keep_tidy, "bbeda-tidy", [_registry], daemon=True).start()
        return _registry


def close_registry() -> None:
    """End every visitor's work. Whoever comes next finds an empty server."""
    global _registry
    with _making:
        if _registry:
            _registry.close()
        _registry = None


def hosting() -> Hosting:
    return registry().hosting


def visitor() -> Visitor:
    return _enter()[0]


def tab() -> Tab:
    return _enter()[1]


def cookie_script() -> str:
    """JavaScript that lets this browser be known again after a reload."""
    return f'document.cookie = "{COOKIE}={_token()}; path=/; max-age=604800; samesite=lax";'


def _enter() -> tuple[Visitor, Tab]:
    context = get_script_run_ctx()
    return registry().enter(_token(), context.session_id if context else "")


def _token() -> str:
    if COOKIE not in st.session_state:
        sent = st.context.cookies.get(COOKIE)
        known = isinstance(sent, str) and re.fullmatch("[0-9a-f]{32}", sent)
        st.session_state[COOKIE] = sent if known else secrets.token_hex(16)
    return str(st.session_state[COOKIE])


def _connected(session: str) -> bool:
    return runtime.exists() and bool(runtime.get_instance().is_active_session(session))


def _keep_tidy(visitors: Registry) -> None:
    garbage = False
    while not visitors.closed.wait(_TIDY_SECONDS):
        if garbage:
            gc.collect()  # A closed session is full of cycles, and holds on to its run.
        released = visitors.tidy()
        garbage = bool(released)
        # Without a real server, as under AppTest, there are no sessions to close.
        server = runtime.get_instance() if runtime.exists() else None
        if server and server.state is runtime.RuntimeState.STOPPED:
            close_registry()
        elif server and isinstance(stopped := server.stopped, asyncio.Future):
            for session in released:
                stopped.get_loop().call_soon_threadsafe(_close_session, session)


def _close_session(session: str) -> None:
    if not _connected(session):
        runtime.get_instance().close_session(session)
