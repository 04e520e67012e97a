import csv

import pytest
from playwright.sync_api import expect

from tests import oracles

NAMES = ["=1+1", "<a href=x>", "![](x)", "Größe"]
TIMES = [[1.5, 2, 4], [3, 1.25, 1], [2, 2, 6], [5, 1, 0]]


def open_tab(app, name):
    app.page.get_by_role("tab", name=name).click()
    app.settle()


def click_cell(app, x, row, height):
    """In the page's last grid. A negative `x` counts from its right edge."""
    grid = app.page.locator("canvas[data-testid=data-grid-canvas]").last
    grid.scroll_into_view_if_needed()
    box = grid.bounding_box()
    x %= box["width"]
    app.page.mouse.click(box["x"] + x, box["y"] + 35 + (row + 0.5) * height)


def type_into_cell(app, x, row, typed):
    click_cell(app, x, row, height=30)
    app.page.wait_for_timeout(300)
    app.page.keyboard.press("Enter")
    app.page.locator("textarea.gdg-input").fill(typed)
    app.page.keyboard.press("Enter")


def test_from_an_upload_to_a_downloaded_schedule(app, tmp_path):
    rows = [[name, *times, 99] for name, times in zip(NAMES, TIMES, strict=True)]
    lines = [["Auftrag", "Sägen", "Fräsen", "Lack", "Due date"], *rows]
    written = "\r\n".join(";".join(str(c).replace(".", ",") for c in line) for line in lines)
    (tmp_path / "Werk.csv").write_bytes(written.encode("cp1252"))

    app.open("instances?tab=Upload&chromosomes=500&pace=max")
    app.page.locator("input[type=file]").set_input_files(tmp_path / "Werk.csv")
    expect(app.page.get_by_test_id("stAlert").filter(has_text="Due date")).to_be_visible()
    assert app.traces("times")[0]["z"] == TIMES
    assert set(NAMES) <= set(app.chart("times").locator("text").all_text_contents())

    app.page.locator(".st-key-to-Try-a-sequence button").click()
    expect(app.chart("gantt-your")).to_contain_text(str(oracles.makespan(TIMES, range(4))))
    assert not app.page.locator(".bbeda-chart svg a, a[href=x], img[src=x]").count()
    open_tab(app, "Upload")
    app.button("Open on the Run page").click()
    app.button("Run").click()
    expect(app.page.locator(".bbeda-metrics")).to_have_attribute("data-state", "finished")
    app.button("Files").click()
    with app.page.expect_download() as download:
        app.button("Schedule").click()

    table = list(csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines()))
    order = [NAMES.index(row["job"].removeprefix("'")) for row in table[::3]]
    assert "'=1+1" in {row["job"] for row in table} and table[0]["machine"] == "Sägen"
    shown = float(app.page.locator("[data-metric=best]").inner_text())
    assert float(table[-1]["end"]) == oracles.makespan(TIMES, order) == shown


@pytest.mark.slow
def test_pick_from_the_catalog_and_edit_a_time(app):
    app.open("instances")
    click_cell(app, 40, row=1, height=31)
    expect(app.page.get_by_text("5 jobs, 2 machines, optimum 30")).to_be_visible()
    app.page.locator(".st-key-to-Edit button").click()
    expect(app.page.get_by_label("New name")).to_have_value("printshop-edited")
    app.settle()
    type_into_cell(app, -40, 0, "12,5")
    expect(app.chart("times")).to_contain_text("12.5")
    assert app.traces("times")[0]["z"][0][1] == 12.5

    app.page.get_by_text("Objective, due dates").click()
    app.choose("Set-ups", "One matrix")
    expect(app.page.locator("canvas[data-testid=data-grid-canvas]")).to_have_count(2)
    type_into_cell(app, -40, 1, "7")
    expect(app.page.get_by_text("2 machines, set-ups")).to_be_in_viewport()
    app.choose("Shown", "Set-ups")
    assert app.traces("setups")[0]["z"][1] == [0, 0, 0, 0, 7]
