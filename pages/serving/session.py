"""Finds the visitor and the tab of the running Streamlit script, and whether it is the owner's.

Only the owner, who is really on this machine, may use the host's library and studies. A proxy
connects from this machine too, and passes on whatever headers a remote client sends. So a server
that is set up to be reached by others has no owner, and any other checks each connection.
"""

import gc
import re
import secrets
import threading
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import Any
from urllib.parse import parse_qs, unquote, urlsplit

import streamlit as st

from bbeda_core.hosting import Hosting, is_loopback
from pages.serving import streamlit_internals
from pages.serving.visitors import Tab, Visitor, VisitorRegistry

COOKIE = "bbeda_visitor"
_UNLOAD_COOKIE = "bbeda_left_"  # and a tab's key
_REMOTE = "is-remote"
_CLEAN_UP_SECONDS = 1
_PROXY_HEADERS = ("forwarded", "via", "real-ip", "client-ip", "connecting-ip")

# Not in `st.cache_resource`, which any visitor's browser may clear for everyone.
_registry: VisitorRegistry | None = None
_registry_lock = threading.Lock()


def visitor_registry() -> VisitorRegistry:
    """Return the server's one registry of visitors, which the first call creates."""
    global _registry
    with _registry_lock:
        if _registry is None:
            streamlit_internals.forbid_lookups()  # `streamlit run` gives us no earlier chance.
            streamlit_internals.keep_finished_pages()
            settings = Hosting.from_environment()
            if admits_others(st.get_option):
                settings = replace(settings, shared=True)
            _registry = VisitorRegistry(settings, streamlit_internals.is_connected)
            threading.Thread(None, _keep_clean, "bbeda-clean-up", [_registry], daemon=True).start()
        return _registry


def has_had_visitors() -> bool:
    """Return whether anyone has come, even if their page is still importing its modules."""
    return _registry is not None or streamlit_internals.anyone_is_connected()


def close_registry() -> None:
    """End every visitor's work. Whoever comes next finds an empty server."""
    global _registry
    with _registry_lock:
        if _registry:
            _registry.close()
        _registry = None


def hosting() -> Hosting:
    """Return the settings for this visitor. A remote one always gets those of a shared server."""
    return visitor_registry().hosting_for(_is_remote())


def visitor() -> Visitor:
    """Return the visitor of the running script."""
    return tab().visitor


def tab() -> Tab:
    """Return the browser tab of the running script."""
    registry, session = visitor_registry(), streamlit_internals.session_id()
    return registry.enter(_token(), session, _is_remote(), _is_reload_of)[1]


def drawing_page() -> AbstractContextManager[None]:
    """Return a context for drawing, in which previews make way."""
    return visitor_registry().queue.scheduler.drawing()


def cookie_script() -> str:
    """Return JavaScript that sets cookies, to recognise this browser and tab after a reload.

    Streamlit begins a new session at a reload, and a cookie is all that reaches its first run.
    """
    return (
        f'document.cookie = "{COOKIE}={_token()}; path=/; max-age=604800; samesite=lax";'
        f'window.onpagehide = () => document.cookie = "{_UNLOAD_COOKIE}{tab().key}="'
        '+ encodeURIComponent(location.search) + "; path=/; max-age=60; samesite=lax";'
    )


def _is_reload_of(tab_key: str) -> bool:
    """Return whether that tab has just unloaded a page with the query that this session opens."""
    left = st.context.cookies.get(_UNLOAD_COOKIE + tab_key)
    if not isinstance(left, str):
        return False
    query = parse_qs(unquote(left).removeprefix("?"), keep_blank_values=True)
    return query == {key: st.query_params.get_all(key) for key in st.query_params}


def _is_remote() -> bool:
    """Return whether this session may be from another machine.

    It is decided once, since the headers are gone when the connection drops.
    """
    if _REMOTE not in st.session_state:
        here = streamlit_internals.under_app_test() or (
            is_local_connection(st.context.headers, st.context.ip_address)
            and not admits_others(st.get_option)
        )
        st.session_state[_REMOTE] = not here
        if visitor_registry().hosting_for(not here).shared:
            st.set_option("client.showErrorDetails", "none")  # A traceback shows the host's paths.
    return bool(st.session_state[_REMOTE])


def _token() -> str:
    """Return the browser's random id, from its cookie or else new."""
    if COOKIE not in st.session_state:
        sent = st.context.cookies.get(COOKIE)
        known = isinstance(sent, str) and re.fullmatch("[0-9a-f]{32}", sent)
        st.session_state[COOKIE] = sent if known else secrets.token_hex(16)
    return str(st.session_state[COOKIE])


def _keep_clean(visitors: VisitorRegistry) -> None:
    garbage = False
    while not visitors.closed.wait(_CLEAN_UP_SECONDS):
        if garbage:
            gc.collect()  # A closed session is full of cycles, and holds on to its run.
        released = visitors.clean_up()
        garbage = bool(released)
        if streamlit_internals.server_has_stopped():
            close_registry()
        else:
            for session in released:
                streamlit_internals.close_session(session)


def admits_others(option: Callable[[str], Any]) -> bool:
    """Return whether Streamlit's options let in any address, name or origin but this machine's."""
    hosts = option("server.allowedHosts")
    names = [*hosts, *option("server.corsAllowedOrigins"), option("browser.serverAddress")]
    return not (
        is_loopback(option("server.address"))
        and hosts  # An empty list allows every name.
        and option("server.enableCORS")
        and all(map(_names_this_machine, names))
    )


def is_local_connection(headers: Mapping[str, str], address: str | None) -> bool:
    """Return whether a connection is from this machine and shows no sign of a proxy.

    Streamlit gives None as the address of the usual loopback connections.
    """
    sent = {name.lower(): value for name, value in headers.items()}
    return (
        (address is None or is_loopback(address))
        and not any(f"-{sign}-" in f"-{name}-" for name in sent for sign in _PROXY_HEADERS)
        and _names_this_machine(sent.get("host", ""))
        and _names_this_machine(sent.get("origin", "localhost"))
    )


def _names_this_machine(place: str) -> bool:
    """Return whether a name, an address or a URL, with or without a port, means loopback."""
    place = place.strip()
    url = place if "//" in place else f"//{place}"
    try:
        return is_loopback(place) or is_loopback(urlsplit(url).hostname)
    except ValueError:
        return False
