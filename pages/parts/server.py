"""Runs Streamlit's server for the `bbeda` command."""

import gc
import logging
import os
import threading
from collections.abc import Callable, Mapping
from typing import NoReturn

from streamlit import net_util
from streamlit.web import cli

from bbeda_core.locations import APP_ROOT
from pages.parts.visitor import close_registry
from pages.parts.warm_up import warm_up


def keep_to_this_machine() -> None:
    """Streamlit asks the internet for our address when a page of another origin connects."""
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]


def serve(options: Mapping[str, object], thorough: bool, when_warm: Callable[[], None]) -> NoReturn:
    """Serve until Ctrl-C, with these Streamlit options on top of .streamlit/config.toml."""
    keep_to_this_machine()
    threading.Thread(None, _warm_up, "bbeda-warm-up", [thorough, when_warm], daemon=True).start()
    flags = [f"--{name}={value}" for name, value in options.items()]
    try:
        cli.main(["run", str(APP_ROOT / "app.py"), *flags], "streamlit", standalone_mode=False)
    finally:
        close_registry()
    logging.shutdown()
    os._exit(0)  # An ordinary exit would wait for a long generation, or crash a compiling thread.


def _warm_up(thorough: bool, when_warm: Callable[[], None]) -> None:
    warm_up(thorough)
    gc.collect()
    gc.freeze()  # Every later collection would walk the libraries' million objects again.
    when_warm()
