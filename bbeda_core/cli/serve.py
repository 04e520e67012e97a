"""`bbeda` without a command: choose an address and a port, serve the app, and open it."""

import errno
import ipaddress
import os
import re
import socket
import sys
import threading
import time
import webbrowser
from argparse import ArgumentParser, Namespace
from dataclasses import fields, replace
from importlib import import_module
from importlib.util import find_spec
from urllib.parse import urlsplit

import psutil

from bbeda_core.environment import APP_ROOT
from bbeda_core.errors import BBEDAError
from bbeda_core.hosting import Hosting, Limits, is_loopback
from bbeda_core.plugin_files import algorithm_names

LOOPBACK, ALL_ADDRESSES = "127.0.0.1", "0.0.0.0"
DEFAULT_PORT, _PORTS_TRIED = 8501, 50
_NO_LOGIN = (
    "There is no login and no encryption: anyone who can reach this port can use the app.\n"
    "Serve it on a network that you trust."
)


def add_arguments(parser: ArgumentParser) -> None:
    """Add the options of the server to the parser."""
    parser.add_argument(
        "--port", type=int, metavar="N", help=f"default {DEFAULT_PORT}, or the next free port"
    )
    parser.add_argument(
        "--host",
        nargs="?",
        const=ALL_ADDRESSES,
        metavar="ADDRESS",
        help="let others in, with no login, on this address or on all (default: only you)",
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run studies on this Dask cluster")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    group = parser.add_argument_group(
        "limits (each also an environment variable, such as BBEDA_STUDY_RUNS)"
    )
    for limit in fields(Limits):
        group.add_argument(
            f"--{limit.name.replace('_', '-')}",
            type=int,
            metavar="N",
            help=f"{limit.metadata['help']} (default {limit.default:,})",
        )


def run(arguments: Namespace) -> int:
    """Serve the app until Ctrl-C."""
    hosting = hosting_from(arguments)
    address = LOOPBACK if arguments.host is None else address_of(arguments.host)
    port = free_port(address, arguments.port)
    os.environ.update(hosting.environment())
    options: dict[str, object] = {"server.address": address, "server.port": port}
    options["server.headless"] = True  # We open the browser.
    if hosting.shared:
        os.environ.setdefault("STREAMLIT_SERVER_ALLOWED_HOSTS", "*")

    url, greeted = own_url(address, port), threading.Event()

    def greet() -> None:
        _wait_for(url)
        print(greeting(hosting, address, port), flush=True)
        greeted.set()
        if not arguments.no_browser and _has_screen():
            webbrowser.open(url)

    def when_warm() -> None:
        greeted.wait()
        print("The kernels are compiled: runs start at once.", flush=True)

    threading.Thread(target=greet, daemon=True).start()
    # The app is a program of its own beside this package, and only it imports Streamlit.
    sys.path.insert(0, str(APP_ROOT))
    return import_module("pages.serving.server").serve(options, hosting.shared, when_warm)


def hosting_from(arguments: Namespace) -> Hosting:
    """Return the server's settings. An option overrides its environment variable."""
    base = Hosting.from_environment()
    given = {name: getattr(arguments, name) for name in vars(base.limits)}
    limits = replace(base.limits, **{name: n for name, n in given.items() if n is not None})
    scheduler = arguments.scheduler or base.scheduler
    if scheduler and not find_spec("distributed"):
        raise BBEDAError('--scheduler needs Dask. Install it: pip install "dask[distributed]"')
    return Hosting(base.shared or arguments.host is not None, scheduler, limits)


def greeting(hosting: Hosting, address: str, port: int) -> str:
    """Return the start-up message, which says where the app is and who can reach it."""
    lines = [f"BBEDA Explorer is at {own_url(address, port)} (Ctrl-C ends it)."]
    if hosting.shared:
        urls, limits = visitors_urls(address, port), hosting.limits
        lines += [
            f"Visitors open {' or '.join(urls)}"
            if urls
            else f"Only this machine can reach {address}. Give --host alone to serve others.",
            _NO_LOGIN,
            f"Limits: {limits.visitors} visitors, {limits.runs} runs and {limits.studies} studies "
            f"at once, on {limits.cores} cores. `bbeda --help` lists them all.",
        ]
    for name in algorithm_names():
        # Without local search, equal chromosomes are equal evaluations.
        race = f"{own_url(address, port)}/?algorithm={name}&pinned=ac1"
        lines.append(f"Race {name} against BBEDA without local search at {race}")
    if hosting.scheduler:
        lines.append(f"Studies run on the Dask cluster at {hosting.scheduler}.")
    return "\n".join(lines)


def _wait_for(url: str) -> None:
    """Wait until the server accepts connections."""
    place = urlsplit(url)
    while True:
        try:
            return socket.create_connection((place.hostname, place.port or 0), timeout=1).close()
        except OSError:
            time.sleep(0.1)


def _has_screen() -> bool:
    """Return whether there is a display. Without one, `webbrowser` would start a text browser."""
    screen = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    return sys.platform in ("win32", "darwin") or bool(screen)


def address_of(host: str) -> str:
    """Return the numeric address for `--host`."""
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
    """Return the wanted port if it is free, or with None, the first free one from the default."""
    if wanted is not None and not 1 <= wanted <= 65535:
        raise BBEDAError(f"--port must be from 1 to 65535, not {wanted}.")
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    for port in [wanted] if wanted else range(DEFAULT_PORT, DEFAULT_PORT + _PORTS_TRIED):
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
    """Return the URL for a browser on this machine."""
    return _url(LOOPBACK if ipaddress.ip_address(address).is_unspecified else address, port)


def visitors_urls(address: str, port: int) -> list[str]:
    """Return the URLs for other machines, from the network interfaces and without any look-up."""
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
