"""Who may use the host's library and studies: only someone who is really on this machine.

A proxy connects from this machine too, and passes on whatever headers a stranger sends. So a server
that is set up to be reached by others has no owner, and any other is wary of each connection.
"""

from collections.abc import Callable, Mapping
from typing import Any
from urllib.parse import urlsplit

from bbeda_core.hosting import is_loopback

_SIGNS_OF_A_PROXY = ("forwarded", "via", "real-ip", "client-ip", "connecting-ip")


def admits_others(option: Callable[[str], Any]) -> bool:
    """Whether Streamlit's options let in any address, name or origin but this machine's."""
    hosts = option("server.allowedHosts")
    names = [*hosts, *option("server.corsAllowedOrigins"), option("browser.serverAddress")]
    return not (
        is_loopback(option("server.address"))
        and hosts  # An empty list allows every name.
        and option("server.enableCORS")
        and all(map(_names_this_machine, names))
    )


def comes_from_here(headers: Mapping[str, str], address: str | None) -> bool:
    """For one connection. Streamlit gives no address for the usual loopback ones."""
    sent = {name.lower(): value for name, value in headers.items()}
    return (
        (address is None or is_loopback(address))
        and not any(f"-{sign}-" in f"-{name}-" for name in sent for sign in _SIGNS_OF_A_PROXY)
        and _names_this_machine(sent.get("host", ""))
        and _names_this_machine(sent.get("origin", "localhost"))
    )


def _names_this_machine(place: str) -> bool:
    """A name, an address or a URL, with or without a port."""
    place = place.strip()
    try:
        return is_loopback(place) or is_loopback(
            urlsplit(place if "//" in place else f"//{place}").hostname
        )
    except ValueError:
        return False
