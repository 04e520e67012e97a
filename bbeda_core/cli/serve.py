"""`bbeda` without a command: open the app."""

import os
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

from bbeda_core.cli import listening
from bbeda_core.environment import APP_ROOT
from bbeda_core.errors import BBEDAError
from bbeda_core.hosting import Hosting, Limits

_NO_LOGIN = (
    "There is no login and no encryption: anyone who can reach this port can use the app.\n"
    "Serve it on a network that you trust."
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--port", type=int, metavar="N", help=f"default {listening.USUAL_PORT}, or the next free"
    )
    parser.add_argument(
        "--host",
        nargs="?",
        const=listening.EVERYWHERE,
        metavar="ADDRESS",
        help="serve a class, with no login, on this address or on all (default: only you)",
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run studies on this Dask cluster")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    group = parser.add_argument_group("limits (each also a variable, such as BBEDA_STUDY_RUNS)")
    for limit in fields(Limits):
        group.add_argument(
            f"--{limit.name.replace('_', '-')}",
            type=int,
            metavar="N",
            help=f"{limit.metadata['help']} (default {limit.default:,})",
        )


def run(arguments: Namespace) -> int:
    hosting = hosting_from(arguments)
    address = listening.LOOPBACK if arguments.host is None else listening.address_of(arguments.host)
    port = listening.free_port(address, arguments.port)
    os.environ.update(hosting.environment())
    options: dict[str, object] = {"server.address": address, "server.port": port}
    options["server.headless"] = True  # We open the browser.
    if hosting.shared:
        os.environ.setdefault("STREAMLIT_SERVER_ALLOWED_HOSTS", "*")

    url, greeted = listening.own_url(address, port), threading.Event()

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
    """The options, on top of the environment."""
    base = Hosting.from_environment()
    given = {name: getattr(arguments, name) for name in vars(base.limits)}
    limits = replace(base.limits, **{name: n for name, n in given.items() if n is not None})
    scheduler = arguments.scheduler or base.scheduler
    if scheduler and not find_spec("distributed"):
        raise BBEDAError('--scheduler needs Dask. Install it: pip install "dask[distributed]"')
    return Hosting(base.shared or arguments.host is not None, scheduler, limits)


def greeting(hosting: Hosting, address: str, port: int) -> str:
    lines = [f"BBEDA Explorer is at {listening.own_url(address, port)} (Ctrl-C ends it)."]
    if hosting.shared:
        urls, limits = listening.visitors_urls(address, port), hosting.limits
        lines += [
            f"Visitors open {' or '.join(urls)}"
            if urls
            else f"Only this machine can reach {address}. Give --host alone to serve others.",
            _NO_LOGIN,
            f"Limits: {limits.visitors} visitors, {limits.runs} runs and {limits.studies} studies "
            f"at once, on {limits.cores} cores. `bbeda --help` lists them all.",
        ]
    if hosting.scheduler:
        lines.append(f"Studies run on the Dask cluster at {hosting.scheduler}.")
    return "\n".join(lines)


def _wait_for(url: str) -> None:
    place = urlsplit(url)
    while True:
        try:
            return socket.create_connection((place.hostname, place.port or 0), timeout=1).close()
        except OSError:
            time.sleep(0.1)


def _has_screen() -> bool:
    """Without one, `webbrowser` would start a text browser in the terminal."""
    screen = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    return sys.platform in ("win32", "darwin") or bool(screen)
