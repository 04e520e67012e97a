import html
import json
import re
import time
from statistics import fmean

import pytest

from bbeda_core import Params, block_table, load_instance, solve
from bbeda_core.search.ledger import Ledger
from bbeda_core.search.run_file import run_to_bytes
from pages.parts.blocks.story import story_card
from tests.traced import awkward_instance, traced_run

LINK = {"instance": "ta001", "preset": "ac1", "population": 20, "chromosomes": 800}


def expected_table(seed=1):
    params = Params.preset("ac1", population=20)
    return block_table(solve(load_instance("ta001"), params, chromosomes=800, seed=seed))


def words(app):
    shown = [*app.caption, *app.markdown, *app.info, *app.warning, *app.error]
    return re.sub(r"[\\*\u2060]", "", " ".join(element.value for element in shown))


def as_text(card):
    return html.unescape(re.sub(r"<style>.*</style>|<[^>]*>", "", card, flags=re.DOTALL))


def story(app):
    return as_text(next(e.proto.body for e in app.get("html") if "bbeda-story" in e.proto.body))


def charts(app):
    sent = (json.loads(element.proto.json) for element in app.get("bidi_component"))
    return {data["id"] for data in sent if "figure" in data}


def press(app, label, until):
    next(button for button in app.button if button.label.startswith(label)).click().run()
    deadline = time.monotonic() + 120
    while not until(app):
        assert not app.exception and time.monotonic() < deadline
        time.sleep(0.1)
        app.run()
    assert not app.exception
    return app


def run_on(app):
    def finished(app):
        return "block-map" in charts(app) and any(b.key == "run-start" for b in app.button)

    return press(app, "Run BBEDA", finished).run()


def opened(app, data):
    if not app.file_uploader:
        app.session_state["files"] = True
        app.run()
        app.session_state["files"] = True
    app.file_uploader[0].set_value(("saved.bbeda", data, "application/octet-stream")).run()
    assert not app.exception
    return app


def test_one_click_makes_a_run_whose_table_can_be_filtered(open_app):
    table, app = expected_table(), run_on(open_app("blocks", **LINK, block=3))
    assert story(app).startswith("Block 3")
    assert app.dataframe[0].value.drop(columns="in_best").equals(table.drop(columns="in_best"))

    def listed():
        return app.run().dataframe[0].value["block"].tolist()

    job = table["jobs"][0].split()[0]
    app.selectbox("blocks-job").set_value(int(job) - 1)
    own = [row.block for row in table.itertuples() if job in row.jobs.split()]
    assert listed() == own and f"Job {job} is in" in words(app)
    assert "".join(app.query_params["job"]) == job and "block" not in app.query_params
    app.selectbox("blocks-job").set_value(None)
    app.selectbox("blocks-position").set_value(2)
    assert listed() == table.query("start <= 2")["block"].tolist()
    app.selectbox("blocks-position").set_value(None)
    app.pills("blocks-filter").set_value("Displaced")
    assert listed() == table.query("fate == 'displaced'")["block"].tolist()


def test_bad_values_in_a_link_do_no_harm(open_app):
    app = run_on(open_app("blocks", **LINK, block=99999, job="²", view="nowhere"))
    assert "no block 99999" in words(app) and len(app.dataframe) == 1


@pytest.mark.parametrize("without", [{"algorithm": "ga"}, {"archive_size": 0}])
def test_a_setting_without_blocks_says_so_and_offers_a_run_with_them(open_app, without):
    app = open_app("blocks", **LINK, **without)
    assert "no blocks" in words(app)
    assert len(run_on(app).dataframe[0].value) == len(expected_table())


def test_other_seeds_are_the_runs_that_python_gives(open_app):
    app = run_on(open_app("blocks", **LINK, view="seeds"))
    app.selectbox("blocks-seed-count").set_value(4)
    press(app, "Run them", lambda app: "5 seeds" in words(app))
    tables = map(expected_table, range(1, 6))
    distinct = {(row.jobs, row.start) for table in tables for row in table.itertuples()}
    assert re.search(rf"[Oo]f (the )?{len(distinct)} ", words(app))


def test_a_pasted_reference_is_compared_or_refused(open_app):
    app = run_on(open_app("blocks", **LINK, view="reference"))
    assert f"it has {expected_table()['in_best'].sum()} in place" in words(app)
    for typed, answer in {
        " ".join(map(str, range(1, 21))): "makespan 1448",
        "1 1": "twice",
    }.items():
        app.text_area[0].set_value(typed)
        assert answer in words(press(app, "Compare", lambda app: True))


@pytest.mark.parametrize(
    ("view", "chart"), [("turnover", "coverage"), ("generations", "second-archive")]
)
def test_a_thinned_run_opens_from_its_file_and_says_what_it_lacks(open_app, view, chart):
    result = traced_run(awkward_instance(), generations=75, memory_limit=30_000).result
    app = opened(open_app("blocks", view=view), run_to_bytes(result))
    assert f"keeps one generation in {result.history.stride}" in words(app)
    assert {"block-map", "block-life", "block-gantt", chart} <= charts(app)
    table = block_table(result)
    assert story(app).startswith(f"Block {table['block'][table['lifetime'].idxmax()]}")

    before = story(app)
    assert "saved.bbeda was not opened" in words(opened(app, run_to_bytes(result)[:-9]))
    assert story(app) == before


def test_the_story_tells_what_the_trace_says():
    run = traced_run(awkward_instance())
    ledger = Ledger.of(run.result)
    for row, life in enumerate(run.lives.values()):
        told = as_text(story_card(ledger, row))
        names = "".join(run.result.instance.job_names[job] for job in life.jobs)
        assert f"{names}at positions {life.start + 1}–" in told
        assert f"Mined in generation {life.born}" in told
        ending = f"{life.fate.capitalize()} in generation {life.retired}"
        assert (ending if life.retired else "Still in the archive") in told
        assert ("not in the best" in told) != life.held_by(run.result.sequence)
        if life.makespans_with and life.makespans_without:
            mean, gain, word = re.search(r"averaged ([\d.]+), ([\d.]+) (\w+)", told).groups()
            with_it, without = fmean(life.makespans_with), fmean(life.makespans_without)
            signed = float(gain) * {"shorter": 1, "longer": -1}[word]
            assert (float(mean), signed) == pytest.approx((with_it, without - with_it), abs=1e-3)
        else:
            assert "nothing to compare" in told
