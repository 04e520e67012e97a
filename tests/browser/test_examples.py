"""The Run page's one-click examples."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_run import metric, wait_for_curve, wait_for_state

# The widths of the map's edges in pixels, once for each edge, as the browser has drawn them.
EDGE_WIDTHS = """plot => [...plot.querySelectorAll('.scatterlayer .trace')]
    .filter(trace => trace.__data__[0].trace.name.startsWith('Edges'))
    .flatMap(trace => [...trace.querySelectorAll('.js-line')])
    .map(line => parseFloat(line.style.strokeWidth))"""


def start(app, title):
    app.button(title).click()
    wait_for_curve(app, 2)


def finish_at_full_speed(app):
    app.choose_pace("Fastest")
    wait_for_state(app, "finished")
    app.settle()


@pytest.mark.slow
def test_the_maps_many_faint_edges_converge_to_one_tour(app):
    app.open()
    start(app, "A map")
    app.page.wait_for_url("**/?instance=valleys*")
    expect(app.chart("map")).to_be_in_viewport(ratio=1)
    app.page.wait_for_function(  # Live, with no click.
        f"plot => ({EDGE_WIDTHS})(plot).filter(width => width > 6).length > 20",
        arg=app.chart("map").element_handle(),
    )
    finish_at_full_speed(app)
    late = app.chart("map").evaluate(EDGE_WIDTHS)
    expect(app.chart("map")).to_contain_text(f"Length {metric(app, 'best').inner_text()}")
    app.rewind(1)
    early = app.chart("map").evaluate(EDGE_WIDTHS)
    assert len(early) > 3 * len(late) and max(early) < 4
    assert sum(width > 6 for width in late) > 35


@pytest.mark.slow
def test_the_other_examples_run_at_a_click_and_reset_offers_them_again(app):
    def set_ups():
        return len(next(t["x"] for t in app.traces("gantt") if t["name"] == "Set-up"))

    app.open("?pace=max")
    start(app, "A paint shop")
    wait_for_state(app, "finished")
    app.settle()
    expect(app.chart("gantt")).to_be_in_viewport(ratio=1)
    last = set_ups()
    app.rewind(0)
    assert set_ups() > 2 * last

    gaps = []
    for title in ("Premature convergence", "The paper's run"):
        app.button("Reset").click()
        start(app, title)
        wait_for_state(app, "finished")
        gaps.append(float(metric(app, "gap").inner_text().removesuffix("%")))
    assert gaps[0] > 3 > 1 > gaps[1]
