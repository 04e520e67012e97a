from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from bbeda_core import Params, block_table, load_instance, load_run, solve
from bbeda_core.algorithms.bbeda.archive import archive_of
from bbeda_core.export.report import report
from tests.traced import AWKWARD_NAMES, awkward_instance

PARAMS = Params.preset("ac1", population=20)


def highlighted(app, key):
    """The middle of each box that is outlined as selected."""
    [boxes] = [trace for trace in app.traces(key) if trace["name"] == "Selected"]
    corners = range(0, len(boxes["x"]), 6)
    return [tuple((boxes[axis][k] + boxes[axis][k + 2]) / 2 for axis in "xy") for k in corners]


def downloaded(app, button):
    with app.page.expect_download() as download:
        button.click()
    return download.value.path()


def test_select_blocks_then_save_the_run_and_open_it_again(app):
    result = solve(load_instance("ta001"), PARAMS, chromosomes=800)
    table, heading = block_table(result), app.page.locator(".bbeda-block-card h3")
    app.open("blocks?instance=ta001&preset=ac1&population=20&chromosomes=800")
    app.button("Run BBEDA on ta001").click()
    expect(app.button("CSV")).to_be_visible()
    app.settle()

    block = next(row for row in table.itertuples() if f"Block {row.block}" != heading.inner_text())
    jobs = list(map(int, block.jobs.split(" → ")))
    app.click_point("block-map", block.born + 2, block.start + 1)
    expect(heading).to_have_text(f"Block {block.block}")
    for key in ("block-dominance", "block-dependency", "block-picture"):
        app.chart(key).scroll_into_view_if_needed()
    app.settle()
    assert highlighted(app, "block-dominance") == list(
        zip(range(block.start, 99), jobs, strict=False)
    )
    assert highlighted(app, "block-dependency") == list(zip(jobs[1:], jobs, strict=False))
    bright = app.chart("block-picture").evaluate(
        "({_fullData: [bars]}) => bars.text.filter((_, k) => bars.marker.opacity[k] === 1)"
    )
    assert set(map(int, bright)) == set(jobs)

    grid = app.page.locator(".st-key-blocks-table").get_by_test_id("stDataFrameResizable")
    grid.scroll_into_view_if_needed()
    grid.hover(position={"x": 140, "y": 140})
    grid.click(position={"x": 140, "y": 140}, delay=50)
    expect(heading).to_have_text("Block 4")

    app.chart("block-map").scroll_into_view_if_needed()
    app.chart("block-map").hover()
    png, svg = (
        downloaded(app, app.chart("block-map").locator(f'[data-title="Save as {kind}"]'))
        for kind in ("PNG", "SVG")
    )
    assert png.read_bytes().startswith(b"\x89PNG")
    assert "Generation" in "".join(ElementTree.parse(svg).getroot().itertext())

    app.button("Files").click()
    saved = downloaded(app, app.button("Run file"))
    assert block_table(load_run(saved)).equals(table)
    app.open("blocks")
    app.page.locator("input[type=file]").set_input_files(saved)
    app.chart("block-map")
    app.go("Run")
    expect(app.page.locator('[data-metric="best"]')).to_have_text(str(result.makespan))
    app.page.locator(".st-key-scrubber input").fill("7")
    expect(app.page.locator('[data-metric="best"]')).to_have_text(str(result.history.at(7).best))


def test_the_verdict_comes_unasked_and_shares_the_screen_with_the_map(app):
    verdict = app.page.locator(".st-key-blocks-verdict")
    app.open("blocks?instance=ta001&population=20&chromosomes=800")
    expect(verdict).to_contain_text("of 16 seeds")
    app.button("Run BBEDA on ta001").click()
    expect(app.button("CSV")).to_be_visible()
    expect(verdict).to_contain_text("of 16 seeds")
    app.settle()
    for part in (verdict, app.chart("block-map"), app.page.locator(".st-key-scrubber")):
        expect(part).to_be_in_viewport(ratio=0.99)
    verdict.get_by_text("Watch both").click()
    app.page.wait_for_url(lambda url: "/blocks" not in url and "archive_size%3D0" in url)


def test_the_report_opens_offline_with_its_charts_and_names_as_text(app, tmp_path):
    result = solve(awkward_instance(), PARAMS, chromosomes=400)
    (tmp_path / "report.html").write_bytes(report(result))
    app.context.set_offline(True)
    app.page.goto((tmp_path / "report.html").as_uri())
    expect(app.page.locator(".js-plotly-plot .cartesianlayer")).to_have_count(5)
    expect(app.page.locator("#gantt")).to_contain_text(f"Makespan {result.makespan}")
    assert set(app.page.locator("#dominance .ytick text").all_text_contents()) == {*AWKWARD_NAMES}
    expect(app.page.locator("a[href], svg a, img")).to_have_count(0)


@pytest.mark.slow
def test_a_floating_block_is_picked_in_the_archive_and_highlighted_on_the_map(app):
    island = load_instance("island")
    last = archive_of(solve(island, Params.preset("graft"), chromosomes=2000).history.latest).blocks
    app.open("blocks?instance=island&preset=graft&chromosomes=2000")
    app.button("Run BBEDA on island").click()
    expect(app.button("CSV")).to_be_visible()
    app.settle()
    [tiles] = [trace for trace in app.traces("block-archive") if trace["name"] == "Blocks"]
    block = int(tiles["customdata"][0][0])
    app.click_point("block-archive", tiles["x"][0], tiles["base"][0] + 0.4)
    expect(app.page.locator(".bbeda-block-card h3")).to_have_text(f"Block {block}")
    app.chart("block-picture").scroll_into_view_if_needed()
    app.settle()
    drawn = {trace["name"]: trace for trace in app.traces("block-picture")}
    cities = last.jobs_of(last.ids.tolist().index(block)).tolist()
    assert {drawn["Cities"]["x"][city] for city in cities} <= {*drawn["Selected"]["x"]}
    assert len(drawn["Selected"]["x"]) == 3 * (len(cities) - 1)


@pytest.mark.slow
def test_step_works_once_a_finished_run_is_rewound(app):
    app.open("blocks?instance=ta001&chromosomes=2000")
    app.button("Run BBEDA on ta001").click()
    rewind = app.page.get_by_label("Rewind to generation")
    expect(rewind).to_have_attribute("max", "19")
    for go_back in (lambda: rewind.fill("3"), app.button("Rewind to its birth").click):
        expect(app.button("Step")).to_be_disabled()
        go_back()
        expect(app.button("Step")).to_be_enabled()
        app.settle()
        rewind.press("End")
