"""Drives the app in Chromium as a user would."""

import os
import shutil
from contextlib import contextmanager
from urllib.parse import urlsplit

from playwright.sync_api import expect, sync_playwright

PATIENCE_MS = 60_000
QUIET_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
QUIET_FLAGS += ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


def find_chromium():
    names = [os.environ.get("CHROMIUM", ""), "chromium-headless-shell"]  # The lightest.
    names += ["chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def launch():
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET_FLAGS)
        yield browser
        browser.close()


class App:
    """One visitor. `faults` collects script errors and requests that would leave the machine."""

    def __init__(self, browser, url, width=1366, height=768, dark=False):
        self.url = url
        self.faults = []
        self.context = browser.new_context(
            viewport={"width": width, "height": height}, color_scheme="dark" if dark else "light"
        )
        self.context.set_default_timeout(PATIENCE_MS)
        self.context.on("request", self._note_if_foreign)
        self.page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.faults.append(f"JavaScript: {error}"))

    def open(self, path=""):
        self.page.goto(f"{self.url}/{path}")
        self.page.locator(".st-key-frame").wait_for(state="attached")
        self.settle()

    def settle(self):
        """Wait until the script has ended and the charts have been drawn."""
        self.page.wait_for_timeout(250)
        self.page.wait_for_function(
            """() => document.querySelector('[data-test-script-state="notRunning"]')
                && !document.querySelector('[data-testid="stSkeleton"]')
                && [...document.querySelectorAll('[data-testid="stBidiComponentRegular"]')]
                    .every(part => part.textContent || part.querySelector('.bbeda-chart'))
                && [...document.querySelectorAll('.bbeda-chart')].every(plot => !plot.pending)"""
        )

    def go(self, title):
        self.page.get_by_test_id("stTopNavLink").filter(has_text=title).first.click()
        self.settle()

    def button(self, label):
        label = self.page.get_by_text(label, exact=True)
        return self.page.locator("button:visible").filter(has=label).first

    def choose(self, label, option):
        box = self.page.get_by_test_id("stSelectbox").filter(has_text=label).first
        self.settle()  # A list closes when the page moves under it.
        box.scroll_into_view_if_needed()
        box.get_by_role("combobox").click()
        box.get_by_role("combobox").fill(option)
        self.page.get_by_role("option").filter(has_text=option).first.click()
        self.settle()

    def choose_pace(self, option):
        self.page.get_by_role("combobox", name="Pace").click()
        self.page.get_by_role("option", name=option).click()

    def rewind(self, generation):
        self.page.get_by_label("Rewind to generation").fill(str(generation))
        expect(self.page.locator('[data-metric="generation"]')).to_have_text(f"{generation:,}")
        self.settle()

    def chart(self, key):
        plot = self.page.locator(f".st-key-{key} .js-plotly-plot")
        plot.locator(".main-svg").first.wait_for()
        if plot.evaluate("plot => !!plot.behind"):  # Out of sight, a chart catches up slowly.
            plot.scroll_into_view_if_needed()
        self.page.wait_for_function("p => !p.behind && !p.pending", arg=plot.element_handle())
        return plot

    def traces(self, key):
        return self.chart(key).evaluate(
            """plot => {
                const list = v => v?.map ? Array.from(v, list) : v;
                const parts = ['type', 'name', 'x', 'y', 'z', 'base', 'text', 'customdata'];
                return plot._fullData.map(t => Object.fromEntries(parts.map(p => [p, list(t[p])])));
            }"""
        )

    def pixel(self, key, x, y):
        """Where a point of a chart's data is in the window."""
        self.chart(key).scroll_into_view_if_needed()
        return self.chart(key).evaluate(
            """(plot, [x, y]) => {
                const {xaxis, yaxis} = plot._fullLayout, {left, top} = plot.getBoundingClientRect();
                return [left + xaxis._offset + xaxis.d2p(x), top + yaxis._offset + yaxis.d2p(y)];
            }""",
            [x, y],
        )

    def click_point(self, key, x, y):
        place = self.pixel(key, x, y)
        self.page.mouse.move(*place)
        self.page.wait_for_timeout(150)
        self.page.mouse.click(*place)
        self.settle()

    def screenshot(self, path):
        self.settle()
        self.page.screenshot(path=path)

    def _note_if_foreign(self, request):
        address = urlsplit(request.url)
        if address.scheme in ("http", "https") and address.hostname != "127.0.0.1":
            self.faults.append(f"Request beyond loopback: {request.url}")
