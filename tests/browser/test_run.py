import pytest
from playwright.sync_api import expect

from bbeda_core import Instance, load_instance, solve
from bbeda_core.storage.run_file import save_run

VIEWS = ("curve", "dominance", "dependency", "archive", "gantt")
ODD_NAMES = ["=1+1", "<a href=x>", "![](x)"]


def metric(app, name):
    return app.page.locator(f"[data-metric={name}]")


def wait_for_state(app, state):
    expect(app.page.locator(".bbeda-metrics")).to_have_attribute("data-state", state)


def wait_for_curve(app, points):
    app.page.wait_for_function(
        """points => document.querySelector('.st-key-curve .js-plotly-plot')
            ?._fullData?.some(t => t.name == 'Best' && t.x?.length >= points)""",
        arg=points,
    )


def best_curve(app):
    return next(trace["y"] for trace in app.traces("curve") if trace["name"] == "Best")


def gantt_end(app):
    bars = app.traces("gantt")[0]
    return max(start + length for start, length in zip(bars["base"], bars["x"], strict=True))


def curve_range(app):
    return app.chart("curve").evaluate("plot => plot._fullLayout.xaxis.range")


def test_run_zoom_pause_rewind_and_come_back(app):
    app.open("run?seed=3&chromosomes=10000000&pace=2")
    app.choose("Instance", "ta011")
    app.button("Run").click()
    wait_for_curve(app, 2)
    for shown in (app.button("Pause"), *map(app.chart, VIEWS)):
        expect(shown).to_be_in_viewport(ratio=1)

    first_plot = app.chart("curve").element_handle()
    middle = sum(app.chart("curve").evaluate("plot => plot._fullLayout.yaxis.range")) / 2
    (left, y), (right, _) = app.pixel("curve", 100, middle), app.pixel("curve", 600, middle)
    app.page.mouse.move(left, y)
    app.page.mouse.down()
    app.page.mouse.move(right, y, steps=3)
    app.page.mouse.up()
    app.page.wait_for_function("plot => plot._fullLayout.xaxis.range[0] > 0", arg=first_plot)
    zoom = curve_range(app)
    wait_for_curve(app, len(best_curve(app)) + 3)
    expect(app.chart("gantt")).to_contain_text("Best schedule")
    app.button("Pause").click()
    wait_for_state(app, "paused")
    app.settle()
    assert curve_range(app) == zoom
    assert first_plot.evaluate("plot => plot.isConnected")  # It never flickered.

    alone = solve(load_instance("ta011"), seed=3, chromosomes=100).makespan
    curve, generation = best_curve(app), metric(app, "generation").inner_text()
    assert curve[0] == alone > curve[-1] == int(metric(app, "best").inner_text()) == gantt_end(app)

    app.page.get_by_label("Rewind to generation").fill("1")
    expect(metric(app, "generation")).to_have_text("1")
    app.settle()
    assert gantt_end(app) == int(metric(app, "best").inner_text()) == curve[1]
    app.page.get_by_label("Rewind to generation").press("End")
    expect(metric(app, "generation")).to_have_text(generation)

    app.go("Blocks")
    app.page.wait_for_url("**/blocks?*instance=ta011*")
    app.go("Run")
    expect(metric(app, "generation")).to_have_text(generation)


@pytest.mark.slow
def test_a_run_file_opens_with_its_decimals_and_odd_names_as_text(app, tmp_path):
    instance = Instance.from_times([["1.5", 2], [3, "1.25"], [2, 2]], "<b>shop", ODD_NAMES)
    save_run(solve(instance, chromosomes=500), tmp_path / "shop.bbeda")
    app.open("?block_size=![](x)")
    expect(app.page.get_by_test_id("stAlert")).to_contain_text("not '![](x)'")
    app.button("Files").click()
    app.page.locator("input[type=file]").set_input_files(tmp_path / "shop.bbeda")
    wait_for_state(app, "finished")
    expect(app.button("Step")).to_be_disabled()
    app.page.keyboard.press("Escape")
    expect(metric(app, "best")).to_have_text("7.75")
    app.settle()
    assert gantt_end(app) == 7.75
    for key in ("dominance", "dependency", "archive", "gantt"):
        assert set(ODD_NAMES) <= set(app.chart(key).locator("text").all_text_contents())
    assert not app.page.locator(".bbeda-chart svg a, img[src=x]").count()
