"""What a browser keeps from one load of the page to the next."""

import pytest
from playwright.sync_api import expect

from tests.browser.driver import PATIENCE_MS
from tests.browser.test_run import metric, wait_for_curve, wait_for_state

LIBRARY_BYTES = """performance.getEntriesByType('resource')
    .filter(entry => entry.name.includes('plotly.min.js')).map(entry => entry.transferSize)"""


@pytest.mark.slow
def test_a_reload_keeps_the_run_going_and_another_link_does_not_inherit_it(app):
    app.open("?instance=ta001&chromosomes=10000000&pace=2")
    app.button("Run").click()
    wait_for_curve(app, 3)
    app.page.reload()
    wait_for_state(app, "running")
    before = int(metric(app, "generation").inner_text())
    assert before >= 2
    wait_for_curve(app, before + 2)
    app.button("Pause").click()
    wait_for_state(app, "paused")
    app.open("?instance=ta001&block_size=4&chromosomes=10000000&pace=2")
    wait_for_state(app, "ready")


@pytest.mark.slow
def test_a_placeholder_stands_in_for_plotly_which_is_fetched_only_once(browser, server):
    with browser.new_context() as context:
        context.set_default_timeout(PATIENCE_MS)
        page = context.new_page()
        page.add_init_script(
            """performance.setResourceTimingBufferSize(5000);
            const real = fetch, held = new Promise(go => window.letThrough = go);
            window.fetch = async (url, how) => {
                if (`${url}`.includes('plotly')) await held;
                return real(url, how);
            };"""
        )
        loads = []
        for _ in range(2):
            page.goto(server)
            curve = page.locator(".st-key-curve .bbeda-chart")
            expect(curve).to_have_attribute("data-placeholder", "Loading the chart…")
            page.evaluate("letThrough()")
            curve.locator(".main-svg").first.wait_for()
            assert curve.get_attribute("data-placeholder") is None
            loads.append(page.evaluate(LIBRARY_BYTES))
    [first], [second] = loads
    assert first > 1_000_000 and second == 0
