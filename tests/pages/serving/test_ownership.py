import asyncio
import sys

import pytest

from bbeda_core.environment import APP_ROOT
from bbeda_core.hosting import Hosting
from benchmarks.websocket_client import open_tab
from pages.serving.session import admits_others, is_local_connection
from pages.serving.visitors import VisitorRegistry
from tests.servers import PATIENCE_SECONDS, serving

PRIVATE = {
    "server.address": "127.0.0.1",
    "server.allowedHosts": ["localhost", "127.0.0.1", "::1"],
    "server.corsAllowedOrigins": [],
    "server.enableCORS": True,
    "browser.serverAddress": "localhost",
}
LOCAL = {"Host": "localhost:8501", "Origin": "http://localhost:8501"}


@pytest.mark.parametrize(
    "change",
    [
        {"server.address": None},
        {"server.address": "0.0.0.0"},
        {"server.allowedHosts": []},
        {"server.allowedHosts": ["*"]},
        {"server.allowedHosts": ["localhost", "proxy.example"]},
        {"server.corsAllowedOrigins": ["https://proxy.example"]},
        {"server.enableCORS": False},
        {"browser.serverAddress": "proxy.example"},
    ],
)
def test_each_way_of_letting_a_proxy_in_is_noticed(change):
    assert not admits_others(PRIVATE.get)
    assert admits_others((PRIVATE | change).get)


@pytest.mark.parametrize(
    "change",
    [
        {"Host": "proxy.example"},
        {"Host": "localhost.example:8501"},
        {"Host": "[broken"},
        {"Origin": "https://proxy.example"},
        {"Origin": "null"},
        *({name: "127.0.0.1"} for name in ("X-Forwarded-For", "Forwarded", "X-Real-Ip", "Via")),
    ],
)
def test_a_connection_through_a_proxy_is_not_local(change):
    assert is_local_connection(LOCAL, None) and is_local_connection(
        {"Host": "[::1]:8501"}, "127.0.1.1"
    )
    assert not is_local_connection(LOCAL | change, None)


def test_another_address_or_a_dropped_connection_is_not_local():
    assert not is_local_connection(LOCAL, "192.0.2.7")
    assert not is_local_connection({}, None)


def test_a_remote_visitor_with_the_owners_cookie_is_someone_else():
    registry = VisitorRegistry(Hosting(), lambda _: True)
    owner, _ = registry.enter("cookie", "first tab")
    remote, _ = registry.enter("cookie", "second tab", remote=True)
    registry.close()
    assert remote is not owner and remote.hosting.shared and not owner.hosting.shared


def is_owner(url, **headers):
    async def visit():
        async with open_tab(url, "", additional_headers=headers) as tab:
            return not any("shared server" in text for text in tab.texts)

    return asyncio.run(asyncio.wait_for(visit(), PATIENCE_SECONDS))


def started_from_app_py(folder, *options):
    command = [sys.executable, "-m", "streamlit", "run", APP_ROOT / "app.py", *options]
    return serving([*command, "--server.headless=true", "--server.port"], folder)


def test_a_private_server_tells_its_owner_from_a_proxys_visitor(tmp_path):
    with started_from_app_py(tmp_path) as url:
        assert not is_owner(url, **{"X-Forwarded-Host": "proxy.example"})
        assert is_owner(url)


def test_with_a_proxys_name_allowed_nobody_is_the_owner(tmp_path):
    names = [f"--server.allowedHosts={name}" for name in ("127.0.0.1", "proxy.example")]
    with started_from_app_py(tmp_path, *names) as url:
        assert not is_owner(url)
