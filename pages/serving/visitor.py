"""The visitor and the tab that the running script belongs to."""

import gc
import re
import secrets
import threading
from dataclasses import replace
from urllib.parse import parse_qs, unquote

import streamlit as st

from bbeda_core.hosting import Hosting
from pages.serving import streamlit_internals as internals
from pages.serving.ownership import admits_others, comes_from_here
from pages.serving.registry import Registry, Tab, Visitor

COOKIE = "bbeda_visitor"
_LEFT_COOKIE = "bbeda_left_"  # and a tab's key
_STRANGER = "is-stranger"
_TIDY_SECONDS = 1

# Not in `st.cache_resource`, which any visitor's browser may clear for everyone.
_registry: Registry | None = None
_making = threading.Lock()


def registry() -> Registry:
    global _registry
    with _making:
        if _registry is None:
            internals.forbid_lookups()  # `streamlit run` gives us no earlier chance.
            settings = Hosting.from_environment()
            if admits_others(st.get_option):
                settings = replace(settings, shared=True)
            _registry = Registry(settings, internals.is_connected)
            threading.Thread(None, _keep_tidy, "bbeda-tidy", [_registry], daemon=True).start()
        return _registry


def has_had_visitors() -> bool:
    """Also while the first one's page is still importing its modules."""
    return _registry is not None or internals.anyone_is_connected()


def close_registry() -> None:
    """End every visitor's work. Whoever comes next finds an empty server."""
    global _registry
    with _making:
        if _registry:
            _registry.close()
        _registry = None


def hosting() -> Hosting:
    """The rules for this visitor. A stranger always gets those of a shared server."""
    return registry().rules_for(_is_stranger())


def visitor() -> Visitor:
    return _enter()[0]


def tab() -> Tab:
    return _enter()[1]


def cookie_script() -> str:
    """JavaScript that lets this browser be known again after a reload, and this very tab too.

    Streamlit begins a new session at a reload, and a cookie is all that reaches its first run.
    """
    return (
        f'document.cookie = "{COOKIE}={_token()}; path=/; max-age=604800; samesite=lax";'
        f'window.onpagehide = () => document.cookie = "{_LEFT_COOKIE}{tab().key}="'
        '+ encodeURIComponent(location.search) + "; path=/; max-age=60; samesite=lax";'
    )


def _reloads(tab_key: str) -> bool:
    """Whether that tab's page has just been left, at the address that this session opens."""
    left = st.context.cookies.get(_LEFT_COOKIE + tab_key)
    if not isinstance(left, str):
        return False
    query = parse_qs(unquote(left).removeprefix("?"), keep_blank_values=True)
    return query == {key: st.query_params.get_all(key) for key in st.query_params}


def _enter() -> tuple[Visitor, Tab]:
    return registry().enter(_token(), internals.session_id(), _is_stranger(), _reloads)


def _is_stranger() -> bool:
    """Decided once for a session: its headers are gone when its connection drops."""
    if _STRANGER not in st.session_state:
        here = internals.under_app_test() or (
            comes_from_here(st.context.headers, st.context.ip_address)
            and not admits_others(st.get_option)
        )
        st.session_state[_STRANGER] = not here
        if registry().rules_for(not here).shared:
            st.set_option("client.showErrorDetails", "none")  # A traceback shows the host's paths.
    return bool(st.session_state[_STRANGER])


def _token() -> str:
    if COOKIE not in st.session_state:
        sent = st.context.cookies.get(COOKIE)
        known = isinstance(sent, str) and re.fullmatch("[0-9a-f]{32}", sent)
        st.session_state[COOKIE] = sent if known else secrets.token_hex(16)
    return str(st.session_state[COOKIE])


def _keep_tidy(visitors: Registry) -> None:
    garbage = False
    while not visitors.closed.wait(_TIDY_SECONDS):
        if garbage:
            gc.collect()  # A closed session is full of cycles, and holds on to its run.
        released = visitors.tidy()
        garbage = bool(released)
        if internals.server_has_stopped():
            close_registry()
        else:
            for session in released:
                internals.close_session(session)
