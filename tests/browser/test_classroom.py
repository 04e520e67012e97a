"""Two students on a shared server that has room for one run."""

from contextlib import closing

import pytest
from playwright.sync_api import expect

from bbeda_core import load_instance, solve
from tests.browser.driver import App
from tests.browser.relay import Relay
from tests.servers import eventually, serving
from tests.watched_server import COMMAND, FAILING_SEED, state_in

GRACE_SECONDS = 1000  # Only the test's own clock passes it.


def metric(app, name):
    return app.page.locator(f'[data-metric="{name}"]')


def generation(app):
    text = metric(app, "generation").inner_text()
    return int(text) if text.isdecimal() else -1


def wait_for_state(app, state):
    expect(app.page.locator(".bbeda-metrics")).to_have_attribute("data-state", state)


@pytest.mark.slow
def test_visitors_queue_survive_failures_and_leave_nothing_behind(browser, tmp_path):
    limits = ["--runs", "1", "--grace-seconds", str(GRACE_SECONDS)]
    command = [*COMMAND, *limits, "--host", "127.0.0.1", "--port"]
    with serving(command, tmp_path) as url, closing(Relay(url)) as relay:
        ann, bob = App(browser, relay.url), App(browser, url)

        def inside():
            return state_in(tmp_path)

        ann.open("?instance=ta001&seed=107&chromosomes=100000000&pace=1")
        expect(ann.page.get_by_text("no login")).to_be_visible()
        ann.button("Run").click()
        eventually(lambda: generation(ann) > 0)

        bob.open(f"?instance=ta001&seed={FAILING_SEED}&pace=max")
        wait_for_state(bob, "ready")
        assert generation(bob) == -1
        bob.button("Run").click()
        expect(bob.page.get_by_text("number 1 in the queue")).to_be_visible()

        before = generation(ann)
        relay.disconnect()
        eventually(lambda: inside()["away"] == 1)
        relay.connected = True
        eventually(lambda: inside()["away"] == 0)
        back = generation(ann)
        eventually(lambda: generation(ann) > back + 1)
        assert back >= before
        wait_for_state(ann, "running")
        eventually(lambda: inside()["seeds"] == [107])

        ann.context.close()
        eventually(lambda: inside()["away"] == 1)
        (tmp_path / "later").write_text(str(GRACE_SECONDS + 1))
        expect(bob.page.get_by_text("The run failed unexpectedly (MemoryError)")).to_be_visible()
        expect(bob.page.get_by_text("secret")).to_have_count(0)
        eventually(lambda: inside()["seeds"] == [FAILING_SEED])
        eventually(lambda: inside()["threads"] == 0)

        seed = bob.page.get_by_role("spinbutton", name="Seed")
        seed.fill("2")
        seed.press("Enter")
        wait_for_state(bob, "ready")
        bob.button("Run").click()
        wait_for_state(bob, "finished")
        alone = solve(load_instance("ta001"), seed=2)
        expect(metric(bob, "best")).to_have_text(
            alone.instance.format_time(alone.history.latest.best)
        )
        bob.context.close()
    assert not ann.faults + bob.faults
    assert "BLOCKED" not in (tmp_path / "server.log").read_text()
