import csv

from playwright.sync_api import expect

from bbeda_core import load_instance, solve


def test_a_comparison_runs_survives_a_reload_and_leads_on_to_the_paper(app):
    page = app.page
    app.open("compare?instance=ta011&evaluations=3000")
    page.locator(".st-key-start-compare button").click()
    expect(page.locator(".st-key-download-compare")).to_be_visible()
    page.reload()
    expect(page.locator(".st-key-verdict")).to_contain_text("worse than Iterated greedy")
    expect(page.get_by_text("Iterated greedy leads")).to_be_visible()
    app.settle()

    instance = load_instance("ta011")
    gaps = [solve(instance, algorithm="ig", seed=s, evaluations=3000).gap for s in range(1, 11)]
    boxes = {trace["name"]: trace["x"] for trace in app.traces("compare-final-gaps")}
    assert boxes["Iterated greedy"] == gaps
    with page.expect_download() as download:
        page.locator(".st-key-csv-summary button").click()
    best, *_ = csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())
    assert float(best["Worst"]) == max(gaps)

    page.get_by_role("tab", name="The paper's tables").click()
    page.get_by_text("Table 1", exact=True).click()
    page.locator(".st-key-paper-jobs-best").get_by_role("combobox").click()
    page.get_by_role("option", name="Up to 20 jobs").click()
    expect(page.locator(".st-key-estimate-reproduce")).to_contain_text("36 runs")
    app.button("Reproduce").click()
    expect(page.locator(".st-key-download-reproduce")).to_be_visible()
    app.settle()
    measured, _, _, published, *_ = app.traces("reproduced")  # Three algorithms' bars come first.
    assert published["y"] == [0, 0, 0.25, 0.05]
    ta005 = [solve(load_instance("ta005"), seed=s, chromosomes=3600).gap for s in (1, 2, 3)]
    assert measured["y"][0] == min(ta005)
    assert "table=1" in page.url
