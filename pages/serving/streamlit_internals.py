"""All that we use of Streamlit beyond its public interface.

requirements.txt admits only releases that these were tried on. Should a host force another, the
conveniences fall back on plainer behaviour.
"""

from collections.abc import Mapping
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from streamlit import runtime
from streamlit.runtime.scriptrunner import StopException, get_script_run_ctx

__all__ = ["StopException"]

_HIDE_GREETING = "--logger.hideWelcomeMessage"


def session_id() -> str:
    context = get_script_run_ctx()
    return context.session_id if context else ""


def came_by_back_or_forward() -> bool:
    return bool(getattr(get_script_run_ctx(), "is_history_navigation", False))


def only_fragments_run() -> bool:
    """True where it cannot be told: a page then draws everything, as a poll does."""
    context = get_script_run_ctx()
    return bool(context and getattr(context, "fragment_ids_this_run", True))


def belongs_to_widget(key: str) -> bool:
    """Such a key stays in the URL by itself, and may not be set."""
    context = get_script_run_ctx()
    with suppress(AttributeError):
        if context:
            with context.session_state.query_params() as params:
                return bool(params.is_bound(key))
    return False


def forbid_lookups() -> None:
    """Streamlit would ask the internet for our address when a page of another origin connects."""
    with suppress(ImportError):
        module = vars(import_module("streamlit.net_util"))
        module["get_external_ip"] = module["get_internal_ip"] = lambda: None


def run_server(script: Path, options: Mapping[str, object]) -> None:
    """As `streamlit run`, but without its greeting."""
    from streamlit.web import cli

    flags = [f"--{name}={value}" for name, value in options.items()]
    # Not `st.get_option`: it would load the configuration without our flags, and Streamlit would
    # then take those for a change that needs a restart.
    if any(_HIDE_GREETING in option.opts for option in cli.main.commands["run"].params):
        flags.append(f"{_HIDE_GREETING}=True")
    cli.main(["run", str(script), *flags], "streamlit", standalone_mode=False)


def under_app_test() -> bool:
    """AppTest has no browsers, and a mock in place of the server."""
    return not runtime.exists() or type(runtime.get_instance()) is not runtime.Runtime


def server_has_stopped() -> bool:
    return _server_is(runtime.RuntimeState.STOPPED)


def anyone_is_connected() -> bool:
    return _server_is(runtime.RuntimeState.ONE_OR_MORE_SESSIONS_CONNECTED)


def _server_is(state: runtime.RuntimeState) -> bool:
    return not under_app_test() and runtime.get_instance().state is state


def is_connected(session: str) -> bool:
    return runtime.exists() and bool(runtime.get_instance().is_active_session(session))


def close_session(session: str) -> None:
    """From any thread. A session whose tab has come back by then stays."""

    def close() -> None:
        if not is_connected(session):
            runtime.get_instance().close_session(session)

    if not under_app_test():
        future: Any = runtime.get_instance().stopped
        future.get_loop().call_soon_threadsafe(close)
