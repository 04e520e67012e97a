"""Runs Streamlit's server for the `bbeda` command."""

import gc
import logging
import os
import threading
from collections.abc import Callable, Mapping
from typing import NoReturn

from streamlit.web import cli

from bbeda_core.locations import APP_ROOT
from pages.parts.no_lookups import forbid_lookups
from pages.parts.visitor import close_registry
from pages.parts.warm_up import warm_up

_OBJECTS_BETWEEN_COLLECTIONS = 10_000  # At 700, drawing one page sets off dozens.


def serve(options: Mapping[str, object], thorough: bool, when_warm: Callable[[], None]) -> NoReturn:
    """Serve until Ctrl-C, with these Streamlit options on top of .streamlit/config.toml."""
    forbid_lookups()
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
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    when_warm()
