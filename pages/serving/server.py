"""Runs Streamlit's server for the `bbeda` command."""

import gc
import logging
import os
import threading
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import NoReturn

from bbeda_core.environment import APP_ROOT
from bbeda_core.experiments.pool.worker import stop_workers
from pages.serving.session import close_registry, has_had_visitors
from pages.serving.streamlit_internals import forbid_lookups, run_server
from pages.serving.warm_up import warm_up

_OBJECTS_BETWEEN_COLLECTIONS = 10_000  # At 700, drawing one page sets off dozens.


def serve(options: Mapping[str, object], thorough: bool, when_warm: Callable[[], None]) -> NoReturn:
    """Serve until Ctrl-C, with these Streamlit options on top of .streamlit/config.toml.

    Kernels compile in the background, more of them if `thorough`; then `when_warm` is called.
    """
    forbid_lookups()
    _freeze_libraries()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    threading.Thread(None, _warm_up, "bbeda-warm-up", [thorough, when_warm], daemon=True).start()
    try:
        run_server(APP_ROOT / "app.py", options)
    finally:
        close_registry()
        stop_workers()
    logging.shutdown()
    os._exit(0)  # An ordinary exit would wait for a long generation, or crash a compiling thread.


def _warm_up(thorough: bool, when_warm: Callable[[], None]) -> None:
    warm_up(thorough)
    import_module("pandas")  # The first page needs it, and now it can still be frozen.
    _freeze_libraries()
    when_warm()


def _freeze_libraries() -> None:
    """Exempt the libraries' million objects from garbage collection, which would be slow."""
    gc.collect()
    if not has_had_visitors():  # A frozen session would never be freed, nor would its run.
        gc.freeze()
