import html
import json
import re
import time
from statistics import fmean, stdev

import pytest
from scipy.stats import t, ttest_1samp

from bbeda_core import Params, Problem, block_table, load_instance, solve
from bbeda_core.errors import BBEDAError
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.effect import measure_effect
from bbeda_core.inspection.structure import structure_named
from bbeda_core.problems import exact
from bbeda_core.storage.run_file import run_to_bytes
from pages.parts.blocks.card import block_card
from tests import oracles
from tests.grafted import cost_with, has_run
from tests.traced import awkward_instance, traced_run

LINK = {"instance": "ta001", "preset": "ac1", "population": 20, "chromosomes": 800}


def expected_table():
    params = Params.preset("ac1", population=20)
    return block_table(solve(load_instance("ta001"), params, chromosomes=800))


def words(app):
    shown = [*app.caption, *app.markdown, *app.info, *app.warning, *app.error]
    return re.sub(r"[\\*\u2060]", "", " ".join(element.value for element in shown))


def as_text(card):
    return html.unescape(re.sub(r"<style>.*</style>|<[^>]*>", "", card, flags=re.DOTALL))


def card_text(app):
    return as_text(
        next(e.proto.body for e in app.get("html") if "bbeda-block-card" in e.proto.body)
    )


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
    assert card_text(app).startswith("Block 3")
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


def test_a_live_table_has_no_highlight_that_a_browser_could_send_back(open_app):
    app = open_app("blocks", **LINK | {"chromosomes": 10**7})
    press(app, "Run BBEDA", lambda app: app.dataframe)
    live = app.session_state["blocks-table"]["selection"]["rows"]
    press(app, "Pause", lambda app: not app.button("run-step").disabled)
    assert not live and app.session_state["blocks-table"]["selection"]["rows"]


def test_bad_values_in_a_link_do_no_harm(open_app):
    app = run_on(open_app("blocks", **LINK, block=99999, job="²", view="nowhere"))
    assert "no block 99999" in words(app) and len(app.dataframe) == 1


@pytest.mark.parametrize("without", [{"algorithm": "ga"}, {"archive_size": 0}])
def test_a_setting_without_blocks_says_so_and_offers_a_run_with_them(open_app, without):
    app = open_app("blocks", **LINK, **without)
    assert "no blocks" in words(app)
    assert len(run_on(app).dataframe[0].value) == len(expected_table())


def test_other_seeds_are_the_runs_that_python_gives_from_the_same_start(open_app):
    shop, params = load_instance("ta001"), Params.preset("ac1", population=20)
    start = [[*range(k, 20), *range(k)] for k in range(10)]
    results = [solve(shop, params, chromosomes=800, seed=k, start=start) for k in range(1, 6)]
    app = opened(open_app("blocks", view="seeds"), run_to_bytes(results[0]))
    app.selectbox("blocks-seed-count").set_value(4)
    press(app, "Run them", lambda app: "5 seeds" in words(app))
    tables = map(block_table, results)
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
    assert {"block-map", "block-life", "block-picture", chart} <= charts(app)
    table = block_table(result)
    assert card_text(app).startswith(f"Block {table['block'][table['lifetime'].idxmax()]}")

    before = card_text(app)
    assert "saved.bbeda was not opened" in words(opened(app, run_to_bytes(result)[:-9]))
    assert card_text(app) == before


def test_the_card_tells_what_the_trace_says():
    run = traced_run(awkward_instance())
    history = BlockHistory.of(run.result)
    for row, life in enumerate(run.lives.values()):
        told = as_text(block_card(history, row, ""))
        names = "".join(run.result.instance.job_names[job] for job in life.jobs)
        assert f"{names}at positions {life.start + 1}–" in told
        assert f"Mined in generation {life.born}" in told
        ending = f"{life.fate.capitalize()} in generation {life.retired}"
        assert (ending if life.retired else "Still in the archive") in told
        assert ("not in the best" in told) != life.held_by(run.result.sequence)
        offered = len(life.costs_with) + len(life.costs_without)
        assert f"Of {offered} built, {len(life.costs_with)} had it; {life.used} took it" in told


def with_interval(values):
    margin = t.ppf(0.975, len(values) - 1) * stdev(values) / len(values) ** 0.5
    return pytest.approx((fmean(values), margin), abs=0.05 * margin)


def outcome(changes):
    if not any(changes) or ttest_1samp(changes, 0).pvalue >= 0.05:
        return "made no clear difference"
    return "helped" if fmean(changes) < 0 else "did harm"


def numbers(pattern, shown):
    found = re.search(pattern.replace("#", r"([−+\d,.]+)\s±\s([\d,.]*\d)"), shown)
    return tuple(float(word.replace("−", "-").replace(",", "")) for word in found.groups())


@pytest.mark.parametrize(("name", "preset"), [("island", "graft"), ("cannery", "ac1")])
def test_the_effects_shown_are_those_that_plain_python_gives(open_app, name, preset):
    problem, params = load_instance(name), Params.preset(preset, population=20)
    history = BlockHistory.of(
        solve(problem, params, chromosomes=3000 if preset == "graft" else 1000)
    )

    def effects(row):
        found, block = measure_effect(history, row), history.blocks.jobs_of(row).tolist()
        start, own, better = history.blocks.starts[row], [], []
        for parent, others in zip(
            found.parents.tolist(), found.random_blocks.tolist(), strict=True
        ):
            after = cost_with(problem, parent, block, start)
            own.append(after - oracles.cost(problem, parent))
            better.append(
                fmean(cost_with(problem, parent, other, start) for other in others) - after
            )
        return [[problem.cost_in_units(float(x)) for x in values] for values in (own, better)]

    sample = {round(k * (len(history) - 1) / 29) for k in range(30)}
    measured = {row: effects(row) for row in sample if measure_effect(history, row)}
    row = max(measured, key=lambda row: fmean(measured[row][1]))
    app = open_app("blocks", view="effects", block=history.blocks.ids[row])
    opened(app, run_to_bytes(history.result))
    own, better = measured[row]
    assert f"Inserted into {len(own)} sequences" in card_text(app)
    assert numbers("by #", card_text(app)) == with_interval(own)
    assert numbers("Random blocks did worse, by #", card_text(app)) == with_interval(better)
    assert f"these {len(measured)} blocks" in words(app)
    means = [fmean(own) for own, _ in measured.values()]
    assert numbers("by # on average", words(app)) == with_interval(means)

    outcomes = {row: outcome(own) for row, (own, _) in measured.items()}
    helped, harmed = (list(outcomes.values()).count(word) for word in ("helped", "did harm"))
    assert f"On average, inserting a block {outcome(means)}. Of these" in words(app)
    assert f"{helped or 'none'} clearly helped and {harmed or 'none'} clearly did" in words(app)
    assert len(set(outcomes.values())) > 1
    for word, row in {word: row for row, word in outcomes.items()}.items():
        app.session_state["blocks-selection"].pick_block(history.blocks.ids[row])
        assert f"EffectIt {word}. Inserted" in card_text(app.run())


@pytest.mark.parametrize("first", ["graft", "ac1"])
def test_floating_blocks_have_every_view_also_after_a_change_of_rule(open_app, first):
    shop, graft = load_instance("paintshop"), Params.preset("graft")
    result = solve(shop, graft.changed({"mode": first}), chromosomes=600, changes={9: graft})
    app = opened(open_app("blocks"), run_to_bytes(result))
    for view, chart in {
        "Known structure": "found-families",
        "Turnover and coverage": "coverage",
        "Two generations": "second-dependency",
        "Reference sequence": "agreement",
    }.items():
        app.session_state["blocks-view"] = view
        assert {"block-wins", "block-archive", "block-picture", chart} <= charts(app.run())
        assert not app.exception
    assert ("both kinds" in words(app)) == (first == "ac1")
    table = block_table(result)
    kept = table["in_best"] & (table["won"] > 0)
    best = table.loc[table[kept.fillna(False)]["won"].idxmax()]
    jobs = [shop.job_names.index(name) for name in best["jobs"].split(" → ")]
    assert card_text(app).startswith(f"Block {best['block']}")
    assert f"{best['won']} of its {best['used']} beat the parent" in card_text(app)
    assert "is in the best" in card_text(app) and has_run(shop, result.sequence.tolist(), jobs)


def test_an_optimum_is_solved_for_only_when_the_matrices_are_ordered_by_it(open_app, monkeypatch):
    asked = []

    def give_up(distances, seconds):
        asked.append(len(distances))
        raise BBEDAError("Out of time.")

    monkeypatch.setattr(exact, "shortest_tour", give_up)
    params = Params.preset("graft", block_source="random")
    result = solve(load_instance("ta002", no_wait=True), params, chromosomes=200)
    app = opened(open_app("blocks"), run_to_bytes(result))
    assert not asked and "The control" in words(app)
    app.segmented_control("blocks-order-Optimum").set_value("Optimum").run()
    assert len(asked) == 1 and "found no optimum in time" in words(app)
    assert "block-dependency" in charts(app)
    structure_named.cache_clear()


def test_a_saved_run_on_a_function_says_why_it_has_no_effects(open_app):
    problem = Problem.from_function(lambda order: float(abs(order[1:] - order[:-1]).sum()), 9)
    result = solve(problem, Params.preset("graft"), chromosomes=300)
    app = opened(open_app("blocks", view="effects"), run_to_bytes(result))
    assert "does not hold the cost function" in card_text(app)
    assert "does not hold the cost function" in app.error[0].value
