"""Reading the manual in the app."""

import re
import sys

from playwright.sync_api import expect

from bbeda_core.environment import APP_ROOT
from tests.browser.driver import App
from tests.browser.test_run import metric, wait_for_state
from tests.servers import serving


def follow(app, name):
    app.page.locator("article").get_by_role("link", name=name, exact=True).first.click()


def expect_heading(app, name):
    expect(app.page.get_by_role("heading", name=name, exact=True)).to_be_in_viewport()
    app.settle()


def test_a_reader_follows_links_and_finds_the_run_as_it_was(app):
    page = app.page
    app.open("?instance=ta001&block_size=4")
    app.button("Step").click()
    wait_for_state(app, "paused")
    generation = metric(app, "generation").inner_text()

    page.locator(".st-key-manual-link a").click()
    expect_heading(app, "BBEDA Explorer")
    page.wait_for_function("document.querySelector('article img').naturalWidth > 0")
    follow(app, "one file from OR-Library")
    expect_heading(app, "Benchmarks")
    expect(page).to_have_url(re.compile("block_size=4.*page=formats&section=benchmarks"))
    page.go_back()
    expect_heading(app, "BBEDA Explorer")

    follow(app, "MIT licence")
    with page.expect_download() as download:
        app.button("Download").click()
    assert download.value.path().read_bytes() == (APP_ROOT / "LICENSE").read_bytes()

    page.get_by_role("navigation").get_by_role("link", name="Teaching").click()
    for _ in range(2):  # The second time, the URL does not change.
        follow(app, "when neighbours matter")
        expect_heading(app, "When do neighbours matter?")
    with app.context.expect_page() as example:
        follow(app, "5 Mining")
    expect(example.value.get_by_role("heading", level=1)).to_contain_text("Mine blocks")

    page.bring_to_front()
    app.go("Run")
    wait_for_state(app, "paused")
    expect(metric(app, "generation")).to_have_text(generation)
    expect(page).to_have_url(re.compile("instance=ta001&block_size=4"))


def test_a_deep_link_works_on_a_fresh_server_and_fits_a_phone(browser, tmp_path):
    command = [sys.executable, "-m", "streamlit", "run", str(APP_ROOT / "app.py")]
    with serving([*command, "--server.headless=true", "--server.port"], tmp_path) as url:
        app = App(browser, url, 390, 844)
        app.open("manual?page=app&section=links")
        expect_heading(app, "Links")
        assert app.page.get_by_test_id("stMain").evaluate("e => e.scrollWidth <= e.clientWidth")
        assert not app.faults
        app.context.close()
