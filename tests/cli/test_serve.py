import asyncio
import errno
import os
import signal
import socket
from argparse import ArgumentParser
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from bbeda_core.cli import main, serve
from bbeda_core.hosting import Hosting
from benchmarks.load import press
from benchmarks.websocket_client import open_tab
from tests.servers import PATIENCE_SECONDS, eventually, server_process
from tests.watched_server import COMMAND, state_in


def hosting_of(*words):
    parser = ArgumentParser()
    serve.add_arguments(parser)
    return serve.hosting_from(parser.parse_args(words))


def admits(url, host, origin):
    """Whether a page from `origin`, which knows the server as `host`, may connect."""
    with socket.create_connection(("127.0.0.1", int(url.rpartition(":")[2]))) as line:
        stream, patience = f"ws://{host}/_stcore/stream", PATIENCE_SECONDS
        try:
            with connect(stream, sock=line, origin=f"http://{origin}", open_timeout=patience):
                return True
        except InvalidStatus:
            return False


def test_any_host_shares_the_server_and_options_beat_the_environment(monkeypatch):
    monkeypatch.setenv("BBEDA_RUNS", "5")
    monkeypatch.setenv("BBEDA_STUDIES", "6")
    assert not hosting_of().shared
    assert hosting_of("--host").shared and hosting_of("--host", "127.0.0.1").shared
    hosting = hosting_of("--runs", "7", "--scheduler", "tcp://127.0.0.1:8786")
    assert (hosting.limits.runs, hosting.limits.studies) == (7, 6)
    assert hosting.scheduler == "tcp://127.0.0.1:8786"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--port", "70000"], "--port must be from 1 to 65535"),
        (["--port", "0"], "--port must be from 1 to 65535"),
        (["--port", "abc"], "invalid int value"),
        (["--host", "http://127.0.0.1:8501"], "not a name or address"),
        (["--host", ""], "not a name or address"),
        (["--host", "8600"], "not a name or address"),
        (["--visitors", "0"], "visitors must be from 1"),
    ],
)
def test_bad_options_get_one_message(words, cause, capsys):
    assert main(words) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert cause in message


def test_a_name_or_address_of_another_machine_is_refused(monkeypatch, capsys):
    def failing(error):
        def fail(*arguments):
            raise error

        return fail

    monkeypatch.setattr(socket, "gethostbyname", failing(socket.gaierror()))
    monkeypatch.setattr(socket.socket, "bind", failing(OSError(errno.EADDRNOTAVAIL, "")))
    for host in ("no-such-pc", "192.0.2.1"):
        assert main(["--host", host]) == 2
        assert "address of this machine" in capsys.readouterr().err


def test_a_port_in_use_is_refused_if_asked_for_and_else_passed_over(monkeypatch, capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert main(["--port", str(port)]) == 2
        assert f"port {port} of 127.0.0.1: it is in use" in capsys.readouterr().err
        monkeypatch.setattr(serve, "DEFAULT_PORT", port)
        assert serve.free_port("127.0.0.1", None) > port


def test_the_greeting_tells_a_class_where_to_go(monkeypatch):
    cards = {"lo": "127.0.0.1", "wifi": "192.0.2.7", "unplugged": "192.0.2.8"}
    addresses = {n: [SimpleNamespace(family=socket.AF_INET, address=a)] for n, a in cards.items()}
    states = {name: SimpleNamespace(isup=name != "unplugged") for name in cards}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: addresses)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: states)
    monkeypatch.setattr(socket, "gethostname", lambda: "lectern")
    said = serve.greeting(Hosting(shared=True), "0.0.0.0", 80)
    assert "Visitors open http://192.0.2.7:80 or http://lectern:80\n" in said
    assert "is at http://127.0.0.1:80" in said and "no login" in said
    assert "login" not in serve.greeting(Hosting(), "127.0.0.1", 80)


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
def test_by_default_it_serves_this_machine_alone_until_ctrl_c(tmp_path):
    log = tmp_path / "server.log"

    async def run_until_ctrl_c(url, process):
        async with open_tab(url, "instance=ta001&seconds=1000") as tab:
            await press(tab, "Run", "running")
        process.send_signal(signal.SIGINT)

    with server_process([*COMMAND, "--port"], tmp_path) as (process, url):
        sockets = psutil.Process(process.pid).net_connections()
        assert {each.laddr.ip for each in sockets} == {"127.0.0.1"}
        assert admits(url, "localhost", "localhost")
        assert not admits(url, "localhost", "other.example")
        assert not admits(url, "other.example", "other.example")
        asyncio.run(asyncio.wait_for(run_until_ctrl_c(url, process), PATIENCE_SECONDS))
        assert process.wait(PATIENCE_SECONDS) == 0
    assert not Path(state_in(tmp_path)["scratch"]).exists()
    assert f"BBEDA Explorer is at {url}" in log.read_text()
    assert "restart" not in log.read_text()
    assert "BLOCKED" not in log.read_text() and "Traceback" not in log.read_text()


def test_a_class_reaches_it_by_any_name_and_it_reaches_nobody(tmp_path):
    log = tmp_path / "server.log"
    with server_process([*COMMAND, "--host", "127.0.0.1", "--port"], tmp_path) as (_, url):
        for name in ("lectern.school.example", "192.0.2.7:8501"):
            assert admits(url, name, name)
            assert not admits(url, name, "other.example")
        eventually(lambda: "no login" in log.read_text(), log.read_text)
    assert "BLOCKED" not in log.read_text()
