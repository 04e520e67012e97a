import csv
import re
from statistics import mean

import pytest
from playwright.sync_api import expect

from bbeda_core import Params, load_instance, solve


def type_values(app, parameter, values):
    field = app.page.locator(f".st-key-sweep-{parameter} input")
    field.fill(values)
    field.press("Enter")
    app.settle()


def download(app, label, path):
    with app.page.expect_download() as started:
        app.button(label).click()
    started.value.save_as(path)
    return path


def test_a_two_parameter_sweep_opens_a_cell_on_the_run_page(app, tmp_path):
    page, params = app.page, Params.preset("ac1", elite_share=0.4, refresh_threshold=None)
    alone = [solve(load_instance("ta011"), params, seed=s, chromosomes=600) for s in range(3, 8)]
    app.open("tune?instance=ta011&preset=ac1&chromosomes=600&seed=3")
    app.button("Add a second parameter").click()
    app.choose("Second parameter", "Refresh threshold")
    type_values(app, "seeds", "5")
    type_values(app, "elite_share", "0.1, 0.2, 0.4")
    type_values(app, "refresh_threshold", "1, never")
    expect(page.locator(".st-key-estimate-sweep")).to_contain_text(
        re.compile("30 runs, (about|under)")
    )
    app.button("Start the sweep").click()
    study_file = download(app, "Study file", tmp_path / "study.sqlite")

    page.reload()
    expect(page.locator(".st-key-sweep-elite_share input")).to_have_value("0.1, 0.2, 0.4")
    cells = app.traces("sweep")[0]["z"]
    assert [len(row) for row in cells] == [3, 3]
    assert cells[1][2] == pytest.approx(mean(result.gap for result in alone))
    dots = [trace for trace in app.traces("sweep-every-seed") if trace["name"] == "Seed"]
    assert dots[1]["y"][-5:] == pytest.approx([result.gap for result in alone])
    with download(app, "Runs (CSV)", tmp_path / "runs.csv").open(encoding="utf-8-sig") as file:
        assert len(list(csv.DictReader(file))) == 30

    page.get_by_text("Your studies").click()
    page.locator(".st-key-study-list-sweep").get_by_role("button", name="Delete").first.click()
    app.button("Delete permanently").click()
    expect(page.locator(".st-key-sweep .js-plotly-plot")).to_have_count(0)
    page.locator(".st-key-study-list-sweep input[type=file]").set_input_files(study_file)
    assert app.traces("sweep")[0]["z"] == cells

    app.click_point("sweep", 3, 2)
    expect(page.locator(".st-key-selection")).to_contain_text(
        "Elite share 0.4, Refresh threshold never"
    )
    *_, median = app.traces("sweep-convergence")
    assert median["y"][-1] == pytest.approx(sorted(result.gap for result in alone)[2])

    app.button("Open on the Run page").click()
    expect(page.locator(".bbeda-metrics")).to_have_attribute("data-state", "ready")
    expect(page).to_have_url(re.compile("(?=.*elite_share=0.4)(?=.*refresh_threshold=never)"))
    app.button("Run").click()
    expect(page.locator("[data-metric=chromosomes]")).to_have_text("600")
    expect(page.locator("[data-metric=best]")).to_have_text(str(alone[0].makespan))
