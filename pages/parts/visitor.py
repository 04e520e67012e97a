"""The visitor and the tab that the running script belongs to."""

import re
import secrets
import threading
import time
from dataclasses import replace

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from bbeda_core.hosting import Hosting, is_loopback
from pages.parts.registry import Registry, Tab, Visitor

COOKIE = "bbeda_visitor"
_TIDY_SECONDS = 1


@st.cache_resource(show_spinner=False)
def registry() -> Registry:
    settings = Hosting.from_environment()
    if not is_loopback(st.get_option("server.address")):
        settings = replace(settings, shared=True)
    made = Registry(settings, _connected)
    threading.Thread(target=_keep_tidy, args=[made], name="bbeda-tidy", daemon=True).start()
    return made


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
    while True:
        time.sleep(_TIDY_SECONDS)
        visitors.tidy()
