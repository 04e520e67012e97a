import asyncio
import re
import sys
from contextlib import nullcontext
from dataclasses import fields
from pathlib import Path
from types import SimpleNamespace

import streamlit as st
from streamlit import net_util
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.scriptrunner import ScriptRunContext
from streamlit.runtime.state.query_params import QueryParams
from streamlit.web import cli

from bbeda_core.environment import APP_ROOT
from pages.serving import streamlit_internals as internals

PUBLIC = {"components", "column_config", "delta_generator", "errors"}


def test_no_other_module_reaches_into_streamlit():
    reached = {
        (path.name, name)
        for path in (APP_ROOT / "pages").rglob("*.py")
        for name in re.findall(
            r"(?:from|import) streamlit(?:\.| import )(\w+)", path.read_text("utf-8")
        )
        if path != Path(internals.__file__) and name not in PUBLIC
    }
    assert not reached


def test_the_installed_streamlit_needs_no_fallback():
    context = {field.name for field in fields(ScriptRunContext)}
    assert {"is_history_navigation", "fragment_ids_this_run"} <= context
    assert callable(QueryParams.is_bound) and callable(AppSession._create_scriptrunner)
    assert "def get_external_ip" in Path(net_util.__file__).read_text("utf-8")
    assert st.get_option("logger.hideWelcomeMessage") is False


def test_pages_open_without_the_optional_internals(monkeypatch, open_app):
    state = SimpleNamespace(query_params=lambda: nullcontext(object()))
    bare = SimpleNamespace(session_id="tab", session_state=state, enqueue=lambda message: None)
    monkeypatch.setattr(internals, "get_script_run_ctx", lambda: bare)
    monkeypatch.setitem(sys.modules, "streamlit.net_util", None)
    internals.forbid_lookups()
    assert internals.only_fragments_run() and not internals.came_by_back_or_forward()
    assert not internals.browser_sent("setting-seed")
    app = open_app(instance="TA002", other="kept")
    assert "ta002" in app.query_params["instance"] and "kept" in app.query_params["other"]


def test_the_server_starts_without_the_hidden_option(monkeypatch):
    commands, run = [], cli.main.commands["run"]
    monkeypatch.setattr(cli.main, "main", lambda words, *_, **__: commands.append(words))
    internals.run_server(Path("app.py"), {"server.port": 1})
    monkeypatch.setattr(run, "params", [p for p in run.params if "Welcome" not in p.name])
    internals.run_server(Path("app.py"), {"server.port": 1})
    plain = ["run", "app.py", "--server.port=1"]
    assert commands == [[*plain, "--logger.hideWelcomeMessage=True"], plain]


def test_a_new_script_runner_waits_until_the_ended_ones_messages_are_handled(monkeypatch):
    order, loop = [], asyncio.new_event_loop()
    monkeypatch.setattr(AppSession, "_create_scriptrunner", lambda _, rerun: order.append(rerun))
    internals.keep_finished_pages.__wrapped__()
    session = SimpleNamespace(_scriptrunner=object(), _event_loop=loop)
    loop.call_soon(order.append, "the end of the page")
    AppSession._create_scriptrunner(session, "poll")
    loop.run_until_complete(asyncio.sleep(0))
    loop.close()
    session._scriptrunner = None
    AppSession._create_scriptrunner(session, "click")
    assert order == ["the end of the page", "poll", "click"]
