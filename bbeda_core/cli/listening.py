"""Where the app listens, and the addresses under which others reach it."""

import errno
import ipaddress
import os
import re
import socket

import psutil

from bbeda_core.errors import BBEDAError
from bbeda_core.hosting import is_loopback

LOOPBACK, EVERYWHERE = "127.0.0.1", "0.0.0.0"
USUAL_PORT, _PORTS_TRIED = 8501, 50


def address_of(host: str) -> str:
    """The numeric address for `--host`."""
    try:
        return str(ipaddress.ip_address(host.strip("[]")))
    except ValueError:
        pass
    try:
        if re.fullmatch(r"[\w.-]+", host) and not host.replace(".", "").isdecimal():
            return socket.gethostbyname(host)
    except (OSError, UnicodeError):
        pass
    raise BBEDAError(
        f"--host {host!r} is not a name or address of this machine. "
        "Give --host alone to listen on all of its addresses, and the port with --port."
    )


def free_port(address: str, wanted: int | None) -> int:
    """The wanted port, or else the first free one from the usual port on."""
    if wanted is not None and not 1 <= wanted <= 65535:
        raise BBEDAError(f"--port must be from 1 to 65535, not {wanted}.")
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    for port in [wanted] if wanted else range(USUAL_PORT, USUAL_PORT + _PORTS_TRIED):
        try:
            with socket.socket(family) as probe:
                if os.name != "nt":  # There it would let us take a port that is in use.
                    probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
                probe.bind((address, port))
            return port
        except OSError as error:
            if error.errno == errno.EADDRNOTAVAIL:
                raise BBEDAError(
                    f"{address} is not an address of this machine. "
                    "Give --host alone to listen on all of its addresses."
                ) from None
            cause = "it is in use" if error.errno == errno.EADDRINUSE else error.strerror
    raise BBEDAError(f"Cannot listen on port {port} of {address}: {cause}. Try another --port.")


def own_url(address: str, port: int) -> str:
    """The URL for a browser on this machine."""
    return _url(LOOPBACK if ipaddress.ip_address(address).is_unspecified else address, port)


def visitors_urls(address: str, port: int) -> list[str]:
    """The URLs for other machines, read from the network cards without asking the network."""
    if is_loopback(address):
        return []
    if not ipaddress.ip_address(address).is_unspecified:
        return [_url(address, port)]
    up = {name for name, card in psutil.net_if_stats().items() if card.isup}
    addresses = [
        entry.address
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if name in up and entry.family == socket.AF_INET and not is_loopback(entry.address)
    ]
    return [_url(host, port) for host in (*addresses, socket.gethostname())]


def _url(host: str, port: int) -> str:
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
