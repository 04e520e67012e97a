"""Turning controls, pinned pairs and demonstrations on the Run page."""

import re

import pytest
from playwright.sync_api import expect

from bbeda_core.experiments.demonstrations import DEMONSTRATIONS
from tests.browser.driver import App
from tests.browser.test_run import VIEWS, metric, wait_for_state

# The pixels between the ends of the two medians, and the height of the plot.
END_GAP = """plot => {
    const {yaxis} = plot._fullLayout;
    const [a, b] = plot._fullData.filter(t => t.name.startsWith('Median')).map(t => t.y.at(-1));
    return [Math.abs(yaxis.d2p(a) - yaxis.d2p(b)), yaxis._length];
}"""


def verdict(app):
    return app.page.locator(".st-key-verdict")


def test_a_control_gets_a_verdict_without_run_and_a_pinned_pair_steps_and_rewinds_as_one(app):
    app.open("?instance=ta011&preset=ac1&chromosomes=5000")
    expect(verdict(app)).to_contain_text("16 seeds end with a gap of")
    expect(app.page.get_by_role("link", name="Learn how it works")).to_be_in_viewport()
    app.button("Pin").click()
    expect(verdict(app)).to_contain_text("is pinned")
    app.button("AC2").click()
    expect(verdict(app)).to_contain_text(re.compile(r"AC2 .* in \d+ of 16 seeds"))
    app.page.wait_for_url("**pinned=ac1*")

    app.button("Step").click()
    expect(metric(app, "generation")).to_have_text("0")
    first = metric(app, "pinned").inner_text()
    assert metric(app, "best").inner_text() == first  # One seed gives one first population.
    app.choose_pace("Fastest")
    app.button("Run").click()
    wait_for_state(app, "finished")
    for key, name in (("a-gantt", "pinned"), ("gantt", "best")):
        expect(app.chart(key)).to_contain_text(f"Makespan {metric(app, name).inner_text()}")
    app.rewind(0)
    for key in ("a-gantt", "gantt"):
        expect(app.chart(key)).to_contain_text(f"Makespan {first}")
    expect(app.button("Step")).to_be_enabled()


@pytest.mark.slow
@pytest.mark.parametrize("pause_ms", [0, 60, 150, 300])
def test_two_quick_changes_during_a_run_both_stay(app, pause_ms):
    app.open("?chromosomes=10000000&pace=20")
    app.button("Run").click()
    wait_for_state(app, "running")
    app.button("AC2").click()
    app.page.wait_for_timeout(pause_ms)
    app.page.get_by_label("Block size", exact=True).fill("5")
    app.page.keyboard.press("Enter")
    expect(app.chart("curve")).to_contain_text("Block size 5")
    app.button("Pause").click()
    wait_for_state(app, "paused")
    app.settle()
    assert "mode=ac2&block_size=5" in app.page.url


@pytest.mark.slow
def test_each_demonstration_opens_at_a_click_and_its_curves_end_far_apart(app):
    app.open()
    for name, demo in DEMONSTRATIONS.items():
        app.page.locator(f".st-key-demo-{name} button:visible").click()
        expect(app.page.locator(".st-key-demonstration")).to_contain_text(demo.title)
        expect(verdict(app)).to_contain_text(re.compile(r"worse than .* in 1[3-6] of 16 seeds"))
        app.settle()
        gap, height = app.chart("curve").evaluate(END_GAP)
        assert gap > height / 8, name


@pytest.mark.slow
@pytest.mark.parametrize("link", ["instance=paintshop", "instance=quartets", "preset=graft"])
def test_all_views_of_one_run_fit_a_small_projector(app, link):
    app.open(f"?{link}&chromosomes=2000&pace=max")
    app.button("Run").click()
    wait_for_state(app, "finished")
    app.settle()
    plots = app.page.get_by_test_id("stMain").locator(".bbeda-chart")
    expect(plots).to_have_count(len(VIEWS))
    for plot in plots.all():
        expect(plot).to_be_in_viewport(ratio=1)


@pytest.mark.slow
@pytest.mark.parametrize("path", ["?chromosomes=2000", "instances"])
def test_on_a_phone_no_toolbar_covers_a_chart(browser, server, path):
    app = App(browser, server, 390, 844)
    app.open(path)
    toolbars = app.page.locator(".bbeda-chart .modebar")
    expect(toolbars.first).to_be_attached()
    for toolbar in toolbars.all():
        top, bottom, chart_end, room_end = toolbar.evaluate(
            """bar => {
                const around = ['.modebar', '.bbeda-chart', '[data-testid=stElementContainer]'];
                const boxes = around.map(part => bar.closest(part).getBoundingClientRect());
                return [boxes[0].top, ...boxes.map(box => box.bottom)];
            }"""
        )
        assert chart_end - 1 <= top and bottom <= room_end + 1
    app.context.close()


def test_both_schedules_follow_a_pinned_run_while_it_plays(app):
    app.open("?mode=ac2&pinned=paper&pace=5&chromosomes=1000000")
    app.button("Run").click()
    for key in ("a-gantt", "gantt"):  # The first population's best is 2480.
        expect(app.chart(key)).to_contain_text(re.compile("Makespan 2[12]"))
    wait_for_state(app, "running")
