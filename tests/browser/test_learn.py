import re

import pytest
from playwright.sync_api import expect

from bbeda_core import load_instance
from pages.parts.learn.neighbours.chapter import NEIGHBOURS_CHAPTER
from pages.parts.learn.paper.chapter import PAPER_CHAPTER
from tests.oracles import cost, makespan

OUT_OF_SIGHT = """() => [...document.querySelectorAll(
    '.st-key-learn :is(.bbeda-chart, .learn-explanation, .learn-narration, button)'
)].filter(part => {
    const {bottom, right} = part.getBoundingClientRect();
    return bottom > innerHeight || right > innerWidth;
}).map(part => part.outerHTML.slice(0, 200))"""
TILES_AT_REST = "!document.querySelector('.learn-strip').getAnimations({subtree: true}).length"
TILES_IN_READING_ORDER = """tiles => tiles
    .sort((a, b) => a.offsetTop - b.offsetTop || a.offsetLeft - b.offsetLeft)
    .map(tile => tile.textContent)"""
PICTURES = ".bbeda-chart, .learn-tiles, .learn-strip, .st-key-learn-guess"
PARTS_IN_DOCUMENT_ORDER = f"""() => [...document.querySelectorAll('.learn-explanation, {PICTURES}')]
    .map(el => ({{...el.getBoundingClientRect().toJSON(), picture: el.matches('{PICTURES}')}}))"""


@pytest.mark.slow
def test_instructions_come_before_the_picture_on_a_phone_and_beside_it_on_a_projector(app):
    def parts_at(width, height):
        app.page.set_viewport_size({"width": width, "height": height})
        app.settle()
        first, *others = app.page.evaluate(PARTS_IN_DOCUMENT_ORDER)
        assert not first["picture"] and first["height"]
        return first, [part for part in others if part["picture"]]

    titles = []
    for chapter in (PAPER_CHAPTER, NEIGHBOURS_CHAPTER):
        titles += [step.title for step in chapter.steps.values()]
        titles += [experiment.question for experiment in chapter.experiments.values()]
    app.open("learn")
    for title in titles:
        expect(app.page.get_by_role("heading", level=1)).to_have_text(title)
        text, pictures = parts_at(390, 844)
        assert text["bottom"] <= min(picture["top"] for picture in pictures), title
        text, pictures = parts_at(1366, 768)
        assert pictures[-1]["right"] <= text["left"] and text["top"] < pictures[-1]["bottom"], title
        app.page.keyboard.press("PageDown")


def test_a_teacher_walks_through_the_whole_lesson(app):
    page, times = app.page, load_instance("workshop").times.tolist()
    now = page.locator(".learn-narration")

    def on_screen(title, chart):
        expect(page.get_by_role("heading", level=1)).to_contain_text(title)
        app.chart(chart)
        app.settle()
        assert not page.evaluate(OUT_OF_SIGHT)

    def turn_to(title, chart):
        app.button("Next").click()
        on_screen(title, chart)

    app.open("learn")
    on_screen("Find the order", "learn-gantt")
    tile, shown = page.locator(".learn-tiles button"), page.get_by_test_id("stMetricValue").first
    tile.filter(has_text="Door").drag_to(tile.filter(has_text="Bed"))
    expect(shown).to_have_text(str(makespan(times, [4, 0, 1, 2, 3, 5, 6, 7])))
    tile.filter(has_text="Bed").press("ArrowRight")
    expect(page).to_have_url(re.compile("order=5-2-1-3-4-6-7-8"))
    app.button("Show an optimum").click()
    expect(now).to_contain_text("That is optimal")

    page.keyboard.press("PageDown")
    on_screen("learn from the best", "learn-board")

    turn_to("Count", "learn-dependency")
    app.button("Start").click()
    expect(now).to_contain_text("Both matrices are empty")
    page.keyboard.press("ArrowRight")
    expect(now).to_contain_text("Elite 1 adds")
    app.settle()
    assert sum(map(sum, app.traces("learn-dominance")[0]["z"])) == 8
    page.go_back()
    expect(now).to_contain_text("Both matrices are empty")

    turn_to("roulette wheel", "learn-wheel")
    page.locator(".st-key-learn-weight").get_by_role("slider").press("End")
    expect(now).to_contain_text(re.compile(r"= 0 × \d/5 \+ 1 × \d/5"))
    app.settle()
    bars = app.traces("learn-slices")[0]
    assert not any(bars["x"])
    names = [load_instance("workshop").job_names[job] for job in bars["customdata"]]
    other = next(row for row, name in enumerate(names) if name not in now.inner_text())
    app.click_point("learn-slices", 0.005, other)
    expect(now).to_contain_text(f"{names[other]} at position")

    turn_to("Mine blocks", "learn-board")
    turn_to("Build new sequences", "learn-ac2")
    turn_to("swap by swap", "learn-board")
    app.open("learn?step=7&at=10")
    app.button("Play").click()
    expect(now).to_contain_text("The segment is back as it began")
    expect(app.button("Replay")).to_be_visible()
    turn_to("next population", "learn-next")

    app.button("Next").click()
    page.get_by_text("Fill order", exact=True).click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("order of filling")
    app.button("Run the experiment").click()
    on_screen("order of filling", "learn-finals")
    assert len(app.traces("learn-finals")) == 2
    for box in app.traces("learn-finals"):
        expect(now).to_contain_text(f"{sum(box['x']) / 20:.2f}%")
    app.button("Watch on the Run page").click()
    page.get_by_role("menuitem", name="Left to right").click()
    expect(page).to_have_url(re.compile(r"\d/\?.*fill_order=left-to-right.*pinned=ac1"))


@pytest.mark.slow
def test_a_teacher_walks_through_the_second_chapter(app):
    page, island = app.page, load_instance("island")
    now = page.locator(".learn-narration")

    def check_child():
        """Where the tiles have come to rest on the screen, against the cost that is told."""
        expect(now).to_contain_text("The child is")
        app.chart("learn-change")
        app.settle()
        page.wait_for_function(TILES_AT_REST)
        names = page.locator(".learn-tile").evaluate_all(TILES_IN_READING_ORDER)
        order = [island.job_names.index(name) for name in names]
        before, after = (island.format_cost(cost(island, o)) for o in (order[:24], order[24:]))
        expect(now).to_contain_text(f"from {before} to {after}")
        assert not page.evaluate(OUT_OF_SIGHT)

    app.open("learn")
    app.button("Chapter 1").click()
    page.get_by_role("button", name="When do neighbours matter?").click()
    expect(page).to_have_url(re.compile("chapter=neighbours"))
    expect(now).to_contain_text("This optimal order")
    app.settle()
    page.keyboard.press("ArrowRight")
    expect(now).to_contain_text("all 24 edges")

    app.button("Next").click()
    expect(now).to_contain_text("The archive offers")
    app.button("Play").click()
    check_child()
    app.open("learn?chapter=neighbours&step=3&at=3")
    check_child()
    app.button("Paint shop").click()
    expect(now).to_contain_text("The makespan goes")

    app.button("Next").click()
    app.button("Run the experiment").click()
    expect(now).to_contain_text("of 20 seeds")
    for case in range(3):
        for box in app.traces(f"learn-gaps-{case}"):
            mean = f"{sum(box['x']) / 20:.2f}%"
            expect(app.chart(f"learn-gaps-{case}")).to_contain_text(f"{box['name']} {mean}")
    assert not page.evaluate(OUT_OF_SIGHT)
