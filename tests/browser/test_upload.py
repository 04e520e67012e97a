import re
from itertools import permutations

from playwright.sync_api import expect

from tests.reading.workbooks import xlsx

TIMES = {"Bed": (12, 35, 7), "Chair": (48, 9, 26), "Desk": (5, 61, 33), "Shelf": (27, 14, 52)}
DUE = {"Bed": 60, "Chair": 100, "Desk": 120, "Shelf": 400}


def lateness(order):
    ends, late = [0, 0, 0], {}
    for job in order:
        for machine, time in enumerate(TIMES[job]):
            ends[machine] = max(ends[machine], ends[machine - 1] if machine else 0) + time
        if ends[-1] > DUE[job]:
            late[job] = ends[-1] - DUE[job]
    return late


def test_a_workbook_is_corrected_by_clicks_and_its_run_shows_the_late_jobs(app, tmp_path):
    rows = [[job, *times, DUE[job]] for job, times in TIMES.items()]
    rows.insert(2, ["<img src=x>", 4, "ask", 5, 90])
    (tmp_path / "orders.xlsx").write_bytes(
        xlsx({"S": [["Job", "Cut", "Bore", "Coat", "Toimitus"], *rows]})
    )

    app.open("instances?tab=Upload&chromosomes=500&pace=max")
    app.page.locator("input[type=file]").set_input_files(tmp_path / "orders.xlsx")
    expect(app.page.locator(".bbeda-roles [data-error=true]")).to_have_text("ask")
    assert not app.page.locator("img[src=x]").count()
    app.page.get_by_label("Role of row 4").select_option("ignore")
    expect(app.page.get_by_text("4 jobs, 4 machines")).to_be_visible()
    app.choose("Minimise", "Total tardiness")
    expect(app.page.get_by_test_id("stAlert").filter(has_text="needs a due date")).to_be_visible()
    app.page.get_by_label("Role of column 5").select_option("due")
    expect(app.page.get_by_text(re.compile("4 jobs, 3 machines.*total tardiness"))).to_be_visible()

    app.button("Open on the Run page").click()
    app.button("Run").click()
    expect(app.page.locator(".bbeda-metrics")).to_have_attribute("data-state", "finished")
    best = min(map(lateness, permutations(TIMES)), key=lambda late: sum(late.values()))
    expect(app.chart("gantt")).to_contain_text(f"{len(best)} of 4")
    bars = next(trace for trace in app.traces("gantt") if trace["name"] == "Late by")
    assert dict(zip(bars["customdata"], bars["y"], strict=True)) == best
    assert float(app.page.locator("[data-metric=best]").inner_text()) == sum(best.values())
