"""All that we use of Streamlit beyond its public interface.

requirements.txt admits only the releases that this was tested on. On any other, the optional
features fall back on plainer behaviour.
"""

from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from streamlit import runtime
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.scriptrunner import StopException, get_script_run_ctx
from streamlit.runtime.scriptrunner_utils.script_run_context import ThreadState

__all__ = ["StopException"]

_HIDE_GREETING = "--logger.hideWelcomeMessage"


def session_id() -> str:
    """Return the id of the running script's session, or "" outside a script."""
    context = get_script_run_ctx()
    return context.session_id if context else ""


def came_by_back_or_forward() -> bool:
    """Return whether the browser's Back or Forward button caused this run of the script."""
    return bool(getattr(get_script_run_ctx(), "is_history_navigation", False))


def only_fragments_run() -> bool:
    """Return whether this run of the script is limited to fragments, as a poll is.

    Where Streamlit does not say, return True: a page then draws everything.
    """
    context = get_script_run_ctx()
    return bool(context and getattr(context, "fragment_ids_this_run", True))


def rerun_fragment_every(seconds: float | None) -> None:
    """From within a fragment, set its timer in the browser, or stop it with None.

    `run_every` is fixed until the whole page runs again, which costs several times a fragment.
    """
    context, fragment, message = get_script_run_ctx(), ThreadState.get().fragment_id, ForwardMsg()
    assert context and fragment
    if seconds is None:
        message.stop_auto_rerun.fragment_ids.append(fragment)
    else:
        message.auto_rerun.fragment_id, message.auto_rerun.interval = fragment, seconds
    context.enqueue(message)


def browser_sent(key: str) -> bool:
    """Return whether the browser sent a value for the widget with this run, and so has it.

    Where Streamlit does not say, return False: the value is then sent to the browser again.
    """
    with suppress(AttributeError):
        if context := get_script_run_ctx():
            state = context.session_state._state
            return state._get_widget_id(key) in state._new_widget_state.states
    return False


def belongs_to_widget(key: str) -> bool:
    """Return whether a URL key is bound to a widget. Streamlit forbids setting such a key."""
    context = get_script_run_ctx()
    with suppress(AttributeError):
        if context:
            with context.session_state.query_params() as params:
                return bool(params.is_bound(key))
    return False


def forbid_lookups() -> None:
    """Stop Streamlit from asking the internet for our address when another origin connects."""
    with suppress(ImportError):
        module = vars(import_module("streamlit.net_util"))
        module["get_external_ip"] = module["get_internal_ip"] = lambda: None


@cache
def keep_finished_pages() -> None:
    """Stop Streamlit from dropping the end of a page that it has drawn but not yet sent.

    A poll that arrives just as a script ends gets a new script runner, and from then on the
    session ignores what the old one has queued. On a busy server that is much of a page. So the
    new runner is made to wait its turn in the event loop.
    """
    create = getattr(AppSession, "_create_scriptrunner", None)
    if create is None:
        return

    def create_in_turn(session: Any, rerun: Any, ended: Any = None) -> None:
        runner = session._scriptrunner
        if runner is None or runner is ended:
            create(session, rerun)
        elif ended and (rerun.is_auto_rerun or runner.request_rerun(rerun)):
            return  # A click has started another runner meanwhile, and outdated a poll.
        else:
            session._event_loop.call_soon_threadsafe(create_in_turn, session, rerun, runner)

    AppSession._create_scriptrunner = create_in_turn  # type: ignore[assignment]


def run_server(script: Path, options: Mapping[str, object]) -> None:
    """Run a script as `streamlit run` does, but without its greeting."""
    from streamlit.web import cli

    flags = [f"--{name}={value}" for name, value in options.items()]
    # Not `st.get_option`: it would load the configuration without our flags, and Streamlit would
    # then take those for a change that needs a restart.
    if any(_HIDE_GREETING in option.opts for option in cli.main.commands["run"].params):
        flags.append(f"{_HIDE_GREETING}=True")
    cli.main(["run", str(script), *flags], "streamlit", standalone_mode=False)


def under_app_test() -> bool:
    """Return whether this is Streamlit's AppTest, which has no browser and a mock server."""
    return not runtime.exists() or type(runtime.get_instance()) is not runtime.Runtime


def server_has_stopped() -> bool:
    return _server_is(runtime.RuntimeState.STOPPED)


def anyone_is_connected() -> bool:
    return _server_is(runtime.RuntimeState.ONE_OR_MORE_SESSIONS_CONNECTED)


def _server_is(state: runtime.RuntimeState) -> bool:
    return not under_app_test() and runtime.get_instance().state is state


def is_connected(session: str) -> bool:
    """Return whether the session's browser tab is connected now."""
    return runtime.exists() and bool(runtime.get_instance().is_active_session(session))


def close_session(session: str) -> None:
    """Close a session, from any thread, unless its tab has reconnected by then."""

    def close() -> None:
        if not is_connected(session):
            runtime.get_instance().close_session(session)

    if not under_app_test():
        future: Any = runtime.get_instance().stopped
        future.get_loop().call_soon_threadsafe(close)
