import os
import sys

import pytest

from bbeda_core.environment import APP_ROOT
from tests.browser.driver import App, find_chromium, launch
from tests.servers import serving


@pytest.fixture(scope="session")
def chromium():
    if not find_chromium():
        reason = "Chromium is not on the PATH: install it, or set CHROMIUM to its program"
        (pytest.fail if os.environ.get("BBEDA_REQUIRE_BROWSER") else pytest.skip)(reason)


# Not for the session: while Playwright is open, no other test in its process can use asyncio.
@pytest.fixture(scope="module")
def browser(chromium):
    with launch() as launched:
        yield launched


@pytest.fixture(scope="session")
def server(chromium, tmp_path_factory):
    command = [sys.executable, "-m", "streamlit", "run", str(APP_ROOT / "app.py")]
    command += ["--server.headless=true", "--server.port"]
    with serving(command, tmp_path_factory.mktemp("server")) as url:
        yield url


@pytest.fixture
def app(browser, server):
    visitor = App(browser, server)
    yield visitor
    tracebacks = visitor.page.get_by_test_id("stException").all_inner_texts()
    visitor.context.close()
    assert not tracebacks + visitor.faults
